// A clock that jumps to the next deadline instead of waiting for it.
// Invariant: time moves only while nothing holds the clock, and only at the start of a turn.
import type { Clock, ClockTimer } from './clock.js';
import { nextTurn } from './next-turn.js';
import { TimerHeap, type HeapTimer } from './timer-heap.js';

/** Starts at 0. Running scripts and pending host calls hold it, so any number of runtimes can share one. */
export class VirtualClock implements Clock {
  readonly #heap = new TimerHeap();
  #time = 0;
  #holds = 0;
  #isTurnComing = false;

  /** How many timers are waiting to fire. */
  get timerCount(): number {
    return this.#heap.size;
  }

  now(): number {
    return this.#time;
  }

  setTimerAt(deadline: number, callback: () => void): ClockTimer {
    const timer = this.#heap.add(deadline, callback);
    this.#arm();
    return timer;
  }

  clearTimer(timer: ClockTimer): void {
    this.#heap.remove(timer as HeapTimer | undefined);
  }

  /** Keeps time still until the returned function is called. Timers that are already due still fire. */
  hold(): () => void {
    let isHeld = true;
    this.#holds++;
    return () => {
      if (!isHeld) return;
      isHeld = false;
      this.#holds--;
      this.#arm();
    };
  }

  #nextToFire(): HeapTimer | undefined {
    const { first } = this.#heap;
    if (!first || first.deadline === Infinity) return undefined;
    return this.#holds === 0 || first.deadline <= this.#time ? first : undefined;
  }

  #arm(): void {
    if (this.#isTurnComing || !this.#nextToFire()) return;
    this.#isTurnComing = true;
    nextTurn(this.#fire);
  }

  // One timer a turn: the promises that it resolves get to take a hold, or set a timer, before the next jump.
  readonly #fire = (): void => {
    this.#isTurnComing = false;
    const timer = this.#nextToFire();
    if (!timer) return;
    this.#heap.remove(timer);
    this.#time = Math.max(this.#time, timer.deadline);
    try {
      timer.callback();
    } finally {
      this.#arm();
    }
  };
}
