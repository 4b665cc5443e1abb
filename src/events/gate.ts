// Admits calls in order, within one `concurrency` and one `rate`.
// p-queue keeps the line and counts the running calls. Its own rate limit reads real time, so the rate is
// kept here instead, by pausing the queue on the hub's clock.
// Invariant: a gate that nobody waits at has no timer.
import PQueue from 'p-queue';
import type { Clock, ClockTimer } from './clock.js';
import type { ApiLimits } from './definition.js';

/** One call's way through one gate. */
export interface Ticket {
  readonly clock: Clock;
  /** An admitted call has not started if it still waits at a second gate. */
  state: 'new' | 'waiting' | 'admitted' | 'started' | 'left';
  freeSlot?: () => void;
}

export class Gate {
  readonly #queue: PQueue;
  #waiting = 0;
  #admitted = 0;
  /** When each recent start stops counting against the rate, earliest first. */
  readonly #expiries: number[] = [];
  #timer: ClockTimer;

  constructor(
    concurrency: number,
    private readonly rate: ApiLimits['rate'],
  ) {
    this.#queue = new PQueue({ concurrency });
  }

  /** Calls `admit` when there is room, which may be at once. */
  enter(ticket: Ticket, admit: () => void): void {
    this.#move(ticket, 'waiting');
    void this.#queue.add(() => {
      // Skipped here because p-queue takes linear time to remove a task.
      if (ticket.state === 'left') return Promise.resolve();
      return new Promise<void>((resolve) => {
        ticket.freeSlot = resolve;
        this.#move(ticket, 'admitted');
        admit();
      });
    });
    this.#pace(ticket.clock);
  }

  start(ticket: Ticket): void {
    if (this.rate) this.#expiries.push(ticket.clock.now() + this.rate.perMs / 1000);
    this.#move(ticket, 'started');
  }

  leave(ticket: Ticket): void {
    this.#move(ticket, 'left');
    ticket.freeSlot?.();
    if (this.#waiting === 0 && this.#queue.size > 0) this.#queue.clear();
    this.#pace(ticket.clock);
  }

  #move(ticket: Ticket, state: Ticket['state']): void {
    this.#waiting += Number(state === 'waiting') - Number(ticket.state === 'waiting');
    this.#admitted += Number(state === 'admitted') - Number(ticket.state === 'admitted');
    ticket.state = state;
    this.#pauseIfSpent(ticket.clock);
  }

  #pace(clock: Clock): void {
    if (!this.#pauseIfSpent(clock)) this.#queue.start();
  }

  /** Returns whether the rate allows no further call just now. */
  #pauseIfSpent(clock: Clock): boolean {
    if (!this.rate) return false;
    const expiries = this.#expiries;
    const now = clock.now();
    while (expiries[0] <= now) expiries.shift();
    const isSpent = expiries.length + this.#admitted >= this.rate.count;
    if (isSpent) this.#queue.pause();
    clock.clearTimer(this.#timer);
    // With every allowance held by an admitted call there is no expiry yet; its start brings one.
    const resumeAt = isSpent ? expiries[0] : now;
    if (this.#queue.isPaused && this.#waiting > 0 && resumeAt !== undefined) {
      this.#timer = clock.setTimerAt(resumeAt, () => this.#pace(clock));
    }
    return isSpent;
  }
}
