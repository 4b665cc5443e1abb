// What `raffia batch` and `raffia worker` have in common: the options of a pool, and how they are stopped.
import type { Logger } from '../../events/logger.js';
import type { JobFailure } from '../../node/batch/job.js';
import type { PoolOptions } from '../../node/batch/options.js';
import { checkFolder } from '../../node/usage.js';
import { Exit } from '../exit.js';
import type { SharedOptions } from '../options.js';
import { stopWaitingForReaders } from '../output.js';
import { limitsOf, loggerOf, permissionsOf } from '../setup.js';

export interface PoolFlags extends SharedOptions, Pick<PoolOptions, 'jobs' | 'threads' | 'retries'> {
  queue?: string;
}

export function poolOptionsOf(
  flags: PoolFlags,
  print: (text: string) => void,
): PoolOptions & { logger: Logger } {
  const { jobs, threads, retries, path, host: hosts, virtualTime } = flags;
  path?.forEach(checkFolder);
  const [limits, permissions, logger] = [limitsOf(flags), permissionsOf(flags), loggerOf(flags, print)];
  return { jobs, threads, retries, path, hosts, virtualTime, limits, permissions, logger };
}

/** The first signal calls `stop` with the exit status that it stands for. A second one ends the process. */
export function onSignals(stop: (status: number) => void): void {
  let isSignalled = false;
  const listener = (status: number) => () => {
    if (isSignalled) process.exit(status);
    isSignalled = true;
    stopWaitingForReaders(status);
    stop(status);
  };
  process.on('SIGINT', listener(Exit.interrupted)).on('SIGTERM', listener(Exit.terminated));
}

export function describeFailure({ name, error, traceback = '' }: JobFailure): string {
  const calls = traceback.split('\n').filter((call) => call !== '');
  // Control characters could rewrite what the terminal already shows.
  return [`failed ${name}: ${error}`, ...calls].join('\n  ').replace(/(?![\t\n])\p{Cc}/gu, '?');
}
