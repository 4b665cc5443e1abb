// What a script's fibers wait for outside the script: timers, host calls and the like.
// Invariant: the scheduler hears of a finished errand once, between two fibers' turns, unless it was closed.
import type { Clock, ClockTimer } from '../../events/clock.js';
import { TimerHeap, type HeapTimer } from '../../events/timer-heap.js';
import { Userdata, type Value } from '../../vm/value.js';
import { Fifo, IdTable } from './collections.js';

export const enum ErrandKind {
  Timer,
  /** Keeps a virtual clock still. */
  HostCall,
  /** Something of the host's that may take any time. */
  Signal,
  /** Only another fiber can finish it, so it is no way out of a deadlock. */
  Internal,
}

export class Errand extends Userdata {
  /** The fiber that waits for it, or the function to call once it is done. */
  receiver: Value = undefined;
  isDone = false;
  isClosed = false;
  timer: HeapTimer | undefined = undefined;

  constructor(
    private readonly errands: Errands,
    readonly id: number,
    readonly kind: ErrandKind,
    /** What reports say that a fiber waits in. Bytes. */
    readonly what: string,
    readonly onAbort: (() => void) | undefined,
  ) {
    super(undefined);
  }

  withdraw(): void {
    this.errands.abort(this);
  }
}

export class Errands {
  hostCallCount = 0;
  /** All that are under way, but for the internal ones. */
  readonly #pending = new IdTable<Errand>();
  readonly #arrivals = new Fifo<Errand>();
  #lastId = 0;
  readonly #timers = new TimerHeap();
  /** One timer on the clock serves all of the script's, so that equal deadlines arrive together. */
  #clockTimer: ClockTimer;
  #armedFor: number | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly onArrival: () => void,
  ) {}

  get hasArrivals(): boolean {
    return this.#arrivals.size > 0;
  }

  /** Whether one of them could yet wake a fiber. */
  get hasAny(): boolean {
    return this.#pending.size > 0 || this.hasArrivals;
  }

  open(kind: ErrandKind, what = '', onAbort?: () => void): Errand {
    const errand = new Errand(this, ++this.#lastId, kind, what, onAbort);
    if (kind !== ErrandKind.Internal) this.#pending.add(errand);
    if (kind === ErrandKind.HostCall) this.hostCallCount++;
    return errand;
  }

  setTimer(seconds: number, what: string): Errand {
    const errand = this.open(ErrandKind.Timer, what);
    errand.timer = this.#timers.add(this.clock.now() + seconds, () => this.finish(errand));
    this.#arm();
    return errand;
  }

  finish(errand: Errand): void {
    if (errand.isDone || errand.isClosed) return;
    errand.isDone = true;
    this.#forget(errand);
    this.#arrivals.push(errand);
    this.onArrival();
  }

  /** Nobody wants its outcome any more. */
  abort(errand: Errand): void {
    if (errand.isClosed) return;
    errand.isClosed = true;
    this.#forget(errand);
    this.#arm();
    errand.onAbort?.();
  }

  close(): void {
    for (const errand of this.#pending.list()) this.abort(errand);
    this.#arrivals.clear();
  }

  /** The next errand that has finished. */
  takeArrival(): Errand | undefined {
    for (let errand = this.#arrivals.shift(); errand !== undefined; errand = this.#arrivals.shift()) {
      if (!errand.isClosed) return errand;
    }
    return undefined;
  }

  #forget(errand: Errand): void {
    if (this.#pending.delete(errand) && errand.kind === ErrandKind.HostCall) this.hostCallCount--;
    this.#timers.remove(errand.timer);
  }

  #arm(): void {
    const deadline = this.#timers.first?.deadline;
    if (deadline === this.#armedFor) return;
    if (this.#armedFor !== undefined) this.clock.clearTimer(this.#clockTimer);
    this.#armedFor = deadline;
    if (deadline !== undefined) this.#clockTimer = this.clock.setTimerAt(deadline, () => this.#fire());
  }

  #fire(): void {
    const now = this.clock.now();
    this.#armedFor = undefined;
    for (let timer = this.#timers.first; timer && timer.deadline <= now; timer = this.#timers.first) {
      timer.callback();
    }
    this.#arm();
  }
}
