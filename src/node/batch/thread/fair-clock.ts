// Measures how long a job would have taken if it had had its thread to itself.
// Invariant: its own running and its own waiting count. Waiting for the thread does not.
import type { TurnWatcher } from '../../../script/scheduler/runner.js';
import { SLICE_MS } from '../../../script/scheduler/turns.js';

/** The thread calls `tick` this often while it has jobs. */
export const TICK_MS = 25;
/** A longer time without a tick is not the scripts' sharing: something has blocked the thread. */
const BLOCKED_AFTER_MS = TICK_MS + 2 * SLICE_MS;
/** Without this, a script that polls would never time out beside one that computes. */
const LEAST_SHARE_OF_WAIT = 0.05;

/** The time on one thread, as its jobs share it. */
export class ThreadTime {
  /** How long scripts have run. */
  busyMs = 0;
  private blockedMs = 0;
  private tickedAt = performance.now();

  tick(): void {
    const now = performance.now();
    this.blockedMs = now - this.unblocked(now);
    this.tickedAt = now;
  }

  /** `now`, on a clock that stands still while the thread is blocked. */
  unblocked(now: number): number {
    return Math.min(now, this.tickedAt + BLOCKED_AFTER_MS) - this.blockedMs;
  }
}

export class FairClock implements TurnWatcher {
  private countedMs = 0;
  private turnStartedAt = 0;
  private restStartedAt: number | undefined;
  private busyMsAtRest = 0;

  constructor(private readonly thread: ThreadTime) {}

  get elapsedMs(): number {
    if (this.restStartedAt === undefined) return this.countedMs;
    const restMs = this.thread.unblocked(performance.now()) - this.restStartedAt;
    // What it waits for is noticed only between slices, so up to one slice of the wait is the others' doing.
    const delayMs = Math.min(this.thread.busyMs - this.busyMsAtRest, SLICE_MS);
    return this.countedMs + Math.max(restMs - delayMs, restMs * LEAST_SHARE_OF_WAIT);
  }

  onWake(): void {
    this.countedMs = this.elapsedMs;
    this.restStartedAt = undefined;
  }

  onTurnStart(): void {
    this.turnStartedAt = performance.now();
  }

  onTurnEnd(isResting: boolean): void {
    const now = performance.now();
    this.countedMs += now - this.turnStartedAt;
    this.busyMsAtRest = this.thread.busyMs += now - this.turnStartedAt;
    this.restStartedAt = isResting ? this.thread.unblocked(now) : undefined;
  }
}
