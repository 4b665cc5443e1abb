// What a host can ask of a pool, and the checks on it.
import { check, checkOptional, checkOptions, isNameList } from '../../events/checks.js';
import type { Logger } from '../../events/logger.js';
import { checkRuntimeOptions, type Limits } from '../../script/options.js';
import { checkPermissions, type Permissions } from '../system/permissions.js';

export interface PoolOptions {
  /** How many threads share the jobs. @default one for each core */
  threads?: number;
  /** How many jobs run at once, on all threads together. @default 32 for each thread */
  jobs?: number;
  /** How many times more a job that fails is run. @default 0 */
  retries?: number;
  /** For each job. `wallMs` leaves out the time for which other jobs kept it waiting. */
  limits?: Limits;
  /** The folders in which `require` looks, after the script's own. */
  path?: readonly string[];
  /** JavaScript files whose default export gets the `Runtime` of each thread. */
  hosts?: readonly string[];
  /** Gives scripts `fs`, `http` and `process`, for as much as it allows. */
  permissions?: Permissions;
  /** Gives each thread a `VirtualClock`. */
  virtualTime?: boolean;
  /** @default the console, without debug messages */
  logger?: Logger;
}

const POOL_OPTIONS = [
  ...['threads', 'jobs', 'retries', 'limits', 'path'],
  ...['hosts', 'permissions', 'virtualTime', 'logger'],
];

export function checkPoolOptions(place: string, options: PoolOptions, others: string[] = []): void {
  checkOptions(place, 'the options', options, [...others, ...POOL_OPTIONS]);
  for (const name of ['threads', 'jobs', 'retries'] as const) {
    const least = name === 'retries' ? 0 : 1;
    const { [name]: count = least } = options;
    check(Number.isInteger(count) && count >= least, place, name, `a whole number from ${least} up`, count);
  }
  const { path = [], hosts = [], permissions = {}, limits, virtualTime } = options;
  check(isNameList(path), place, 'path', 'an array of folders', path);
  check(isNameList(hosts), place, 'hosts', 'an array of files', hosts);
  checkOptional(place, 'virtualTime', 'boolean', virtualTime);
  checkPermissions(place, permissions);
  checkRuntimeOptions({ limits });
}
