// What a pool and its threads tell each other. Jobs and results go in groups, since a message costs more
// than a small script does.
import type { Logger } from '../../../events/logger.js';
import type { Job, JobResult } from '../job.js';
import type { PoolOptions } from '../options.js';

export type ThreadSettings = Pick<PoolOptions, 'limits' | 'path' | 'hosts' | 'permissions' | 'virtualTime'>;

export interface Order extends Omit<Job, 'source'> {
  readonly id: number;
  /** Left out if it is that of the order before it in the group. */
  readonly source: Job['source'] | undefined;
}

/** A task for piscina. `start` is answered with what is wrong with the settings, if anything. */
export type Request = { start: ThreadSettings } | { run: Order[] } | { stop: true } | { finish: true };

export interface Outcome {
  readonly result: JobResult;
  /** Whether the failure may have been another job's doing. */
  readonly isInDoubt: boolean;
}

/** Also a sign of life, so it may be empty. */
export interface Report {
  readonly outcomes: [id: number, outcome: Outcome][];
  readonly logs: [level: keyof Logger, message: string][];
}

/** How often a thread with jobs reports at the least. */
export const PULSE_MS = 250;
