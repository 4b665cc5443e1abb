// The requests that a script has sent to its host, for telling which answer belongs to which.
// Invariant: memory follows the unanswered requests; of the answered ones only the latest are remembered.

import type { Clock } from '../events/clock.js';
import type { EventMap } from '../events/values.js';
import { reqidKey } from './messages.js';

/** Completes the first answer to a request. */
export type Amend = (answer: EventMap) => EventMap;

const REMEMBERED = 10_000;

export class SentRequests {
  private readonly unanswered = new Map<string, { reqid: unknown; amend: Amend | undefined }>();
  // A request may get more answers after its first. Two generations make forgetting cheap.
  private recent = new Set<string>();
  private older = new Set<string>();
  private releaseClock: (() => void) | undefined;

  constructor(private readonly clock: Clock) {}

  get unansweredCount(): number {
    return this.unanswered.size;
  }

  unansweredReqids(): unknown[] {
    return Array.from(this.unanswered.values(), ({ reqid }) => reqid);
  }

  add(reqid: unknown, amend?: Amend): void {
    this.unanswered.set(reqidKey(reqid), { reqid, amend });
    // A virtual clock must not run ahead of the host.
    this.releaseClock ??= this.clock.hold?.();
  }

  includes(reqid: unknown): boolean {
    const key = reqidKey(reqid);
    return this.unanswered.has(key) || this.recent.has(key) || this.older.has(key);
  }

  /** Ends the wait for a request. Returns it, if it was unanswered. */
  settle(reqid: unknown): { amend: Amend | undefined } | undefined {
    const key = reqidKey(reqid);
    const request = this.unanswered.get(key);
    if (!request) return undefined;
    this.unanswered.delete(key);
    if (this.recent.add(key).size === REMEMBERED) [this.older, this.recent] = [this.recent, new Set()];
    if (this.unanswered.size === 0) {
      this.releaseClock?.();
      this.releaseClock = undefined;
    }
    return request;
  }
}
