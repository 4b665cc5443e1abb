// Runs a job again after it has failed, with a growing pause, since what it needs may be back by then.
import { setTimeout as sleep } from 'node:timers/promises';
import { stoppedResult, type JobResult } from './job.js';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;

export async function withRetries(
  attempt: () => Promise<JobResult>,
  retries: number,
  signal: AbortSignal,
): Promise<JobResult> {
  for (let failures = 0; ; failures++) {
    const result = await attempt();
    if (result.ok || failures === retries || result.kind === 'syntax') return result;
    const pause = Math.min(FIRST_PAUSE_MS * 2 ** failures, LONGEST_PAUSE_MS);
    await sleep(pause, undefined, { signal }).catch(() => {});
    if (signal.aborted) return stoppedResult(result.name);
  }
}
