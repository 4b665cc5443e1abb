// What `raffia batch` and `raffia worker` have in common: the options of a pool, and how a failure is shown.
import type { Logger } from '../../events/logger.js';
import type { JobFailure } from '../../node/batch/job.js';
import type { PoolOptions } from '../../node/batch/options.js';
import { checkFolder } from '../../node/usage.js';
import type { SharedOptions } from '../options.js';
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

export function describeFailure({ name, error, traceback = '' }: JobFailure): string {
  const calls = traceback.split('\n').filter((call) => call !== '');
  // Control characters could rewrite what the terminal already shows.
  return [`failed ${name}: ${error}`, ...calls].join('\n  ').replace(/(?![\t\n])\p{Cc}/gu, '?');
}
