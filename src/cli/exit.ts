// How the command ends.
import { messageOf } from '../events/errors.js';
import { UsageError } from '../node/usage.js';
import { printError } from './output.js';

export const Exit = {
  success: 0,
  failure: 1,
  usage: 2,
  limit: 124,
  interrupted: 130,
  terminated: 143,
} as const;

/** How long a host module's unfinished work, or a server that it left open, may delay the exit. */
const LINGER_MS = 1000;

export function finish(status: number): void {
  process.exitCode = status;
  // Output may still be on its way to a slow reader. Only a limit or a signal does not wait for that.
  const exit = () => (status >= Exit.limit ? process.exit() : process.stdout.write('', () => process.exit()));
  setTimeout(exit, LINGER_MS).unref();
}

/** For an exception that is no script's. */
export function fail(error: unknown): void {
  printError(`raffia: ${messageOf(error)}`);
  finish(error instanceof UsageError ? Exit.usage : Exit.failure);
}
