// What a clock is, and the one that follows real time.
// Invariant: a timer fires on a later turn of the event loop, never early, and in the order of deadlines.
import { nextTurn } from './next-turn.js';
import { TimerHeap, type HeapTimer } from './timer-heap.js';

/** What `setTimerAt` returns. It means something only to the clock that made it. */
export type ClockTimer = unknown;

/** All times are in seconds. */
export interface Clock {
  /** Never goes back. Its origin is arbitrary. */
  now(): number;
  /** Calls back once, on a later turn, when `now() >= deadline`. For a delay, pass `now() + delay`. */
  setTimerAt(deadline: number, callback: () => void): ClockTimer;
  /** Ignores `undefined`, and a timer that has fired or was cleared. */
  clearTimer(timer: ClockTimer): void;
  /** Only on a clock that jumps: keeps it still until the returned function is called. */
  hold?(): () => void;
}

/** `setTimeout` fires at once when given more. */
export const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

// One `setTimeout` serves all timers: separate ones can fire a millisecond early, and out of order.
class SystemClock implements Clock {
  readonly #heap = new TimerHeap();
  #timeout: ReturnType<typeof setTimeout> | undefined;
  #isTurnComing = false;

  now(): number {
    return performance.now() / 1000;
  }

  setTimerAt(deadline: number, callback: () => void): ClockTimer {
    const timer = this.#heap.add(deadline, callback);
    if (timer === this.#heap.first) this.#arm();
    return timer;
  }

  clearTimer(timer: ClockTimer): void {
    this.#heap.remove(timer as HeapTimer | undefined);
    // With other timers left, the timeout merely comes early and is set again.
    if (this.#heap.size === 0) clearTimeout(this.#timeout);
  }

  #arm(): void {
    clearTimeout(this.#timeout);
    const { first } = this.#heap;
    if (!first || this.#isTurnComing) return;
    const delayMs = Math.ceil((first.deadline - this.now()) * 1000);
    if (delayMs > 0) {
      this.#timeout = setTimeout(() => this.#fire(), Math.min(delayMs, LONGEST_TIMEOUT_MS));
    } else {
      this.#isTurnComing = true;
      nextTurn(() => this.#fire());
    }
  }

  #fire(): void {
    const heap = this.#heap;
    // Timers set from here on wait for another turn, so that a late periodic one cannot starve the host.
    const { nextSerial } = heap;
    const now = this.now();
    this.#isTurnComing = true;
    try {
      for (let timer = heap.first; timer && timer.deadline <= now; timer = heap.first) {
        if (timer.serial >= nextSerial) break;
        heap.remove(timer);
        timer.callback();
      }
    } finally {
      this.#isTurnComing = false;
      this.#arm();
    }
  }
}

export const systemClock: Clock = new SystemClock();
