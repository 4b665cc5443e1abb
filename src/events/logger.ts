// Where the event system reports what it has nobody to throw at.
import { check } from './checks.js';
import { isThenable } from './values.js';

export interface Logger {
  debug(message: string): void;
  info(message: string): void;
  warning(message: string): void;
}

const ignore = (): void => {};

export const consoleLogger: Logger = {
  debug: ignore,
  info: (message) => console.info(message),
  warning: (message) => console.warn(message),
};

/** A logger that neither throws nor rejects. A failure of the log itself has nowhere to be reported. */
export function guardLogger(logger: Logger): Logger {
  const guard = (level: keyof Logger) => {
    check(typeof logger?.[level] === 'function', 'logger', level, 'a function', logger?.[level]);
    return (message: string): void => {
      try {
        const result: unknown = logger[level](message);
        if (isThenable(result)) result.then(undefined, ignore);
      } catch {
        // See above.
      }
    };
  };
  return { debug: guard('debug'), info: guard('info'), warning: guard('warning') };
}
