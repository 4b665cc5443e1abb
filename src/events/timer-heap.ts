// Holds the pending timers of one clock, earliest first.
// Invariant: timers with the same deadline come out in the order they were added.
import { check } from './checks.js';

export interface HeapTimer {
  readonly deadline: number;
  readonly callback: () => void;
  /** How many timers the heap had been given before this one. */
  readonly serial: number;
  index: number;
}

function isEarlier(left: HeapTimer, right: HeapTimer): boolean {
  return left.deadline === right.deadline ? left.serial < right.serial : left.deadline < right.deadline;
}

export class TimerHeap {
  nextSerial = 0;
  readonly #timers: HeapTimer[] = [];

  get size(): number {
    return this.#timers.length;
  }

  get first(): HeapTimer | undefined {
    return this.#timers[0];
  }

  add(deadline: number, callback: () => void): HeapTimer {
    // A NaN has no place in the order, and would disorder the other timers.
    check(typeof deadline === 'number' && !Number.isNaN(deadline), 'clock', 'deadline', 'a number', deadline);
    const timer = { deadline, callback, serial: this.nextSerial++, index: this.#timers.length };
    this.#timers.push(timer);
    this.#settle(timer);
    return timer;
  }

  /** Ignores a timer that is not in the heap. */
  remove(timer: HeapTimer | undefined): void {
    if (!timer || this.#timers[timer.index] !== timer) return;
    const last = this.#timers.pop()!;
    if (last === timer) return;
    last.index = timer.index;
    this.#timers[last.index] = last;
    this.#settle(last);
  }

  /** Moves a timer up or down to where it belongs. */
  #settle(timer: HeapTimer): void {
    const timers = this.#timers;
    while (timer.index > 0 && isEarlier(timer, timers[(timer.index - 1) >> 1])) {
      this.#swap(timer, timers[(timer.index - 1) >> 1]);
    }
    for (let child = 2 * timer.index + 1; child < timers.length; child = 2 * timer.index + 1) {
      if (child + 1 < timers.length && isEarlier(timers[child + 1], timers[child])) child++;
      if (!isEarlier(timers[child], timer)) return;
      this.#swap(timer, timers[child]);
    }
  }

  #swap(one: HeapTimer, other: HeapTimer): void {
    const { index } = one;
    one.index = other.index;
    other.index = index;
    this.#timers[one.index] = one;
    this.#timers[other.index] = other;
  }
}
