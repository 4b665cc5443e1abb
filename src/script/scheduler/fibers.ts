// The fibers of one script: the ready queue, waiting, waking and interrupting.
// Invariant: a fiber is in the ready queue exactly while its status is 'ready'.
import { running } from '../../vm/running.js';
import { Table } from '../../vm/table.js';
import { Thread } from '../../vm/thread.js';
import { NativeRecord, type Value } from '../../vm/value.js';
import type { Instance } from '../instance.js';
import { Fifo } from './collections.js';
import type { Failure } from './failures.js';
import { callBack, Fiber, Waiters } from './fiber.js';
import type { Blocker, FiberKind, FiberStatus, StandIn } from './fiber.js';
import { Names } from './names.js';
import { ownerOf } from './threads.js';

/** What `main` waits in while it is in `run`. */
export const RUN = new Waiters('fiber.run');

export function currentFibers(): Fibers {
  return (running.vm.host as Instance).fibers;
}

export function currentFiber(): Fiber | undefined {
  return ownerOf(running.thread).fiber as Fiber | undefined;
}

export class Fibers extends NativeRecord {
  readonly ready = new Waiters('');
  readonly names = new Names();
  /** The errors that `main` has yet to get. */
  readonly mainFailures = new Fifo<Failure>();
  /** The live fibers but for `main` and the hooks, and those that `run` waits for. */
  liveCount = 0;
  awaitedCount = 0;
  readonly main: Fiber;
  /** The live fibers follow `main` through `newer`. */
  #newest: Fiber;

  constructor(readonly instance: Instance) {
    super();
    // Its thread never runs: `restartMain` brings the first that does.
    const main = new Fiber(new Thread(() => undefined), 'main', 'main', false);
    main.ownRare().handle = 'main';
    main.status = 'ready';
    this.ready.append((this.main = this.#newest = main));
  }

  /** Whether anything is left to do once the thread of `main` has ended. */
  get hasLeftovers(): boolean {
    return this.#newest !== this.main || this.mainFailures.size > 0 || !!this.main.rare.cleanups?.length;
  }

  read(key: Value): Value {
    if (key === 'hasReady') return this.ready.first !== undefined;
    if (key === 'hasAny') return this.#newest !== this.main;
    return key === 'liveCount' || key === 'awaitedCount' ? this[key] : undefined;
  }

  /** The live fibers, oldest first. */
  list(): Fiber[] {
    const fibers: Fiber[] = [];
    for (let fiber: Fiber | undefined = this.main; fiber !== undefined; fiber = fiber.newer)
      fibers.push(fiber);
    return fibers;
  }

  setStatus(fiber: Fiber, status: FiberStatus): void {
    fiber.status = status;
    this.instance.tracer?.note(fiber);
  }

  makeReady(fiber: Fiber): void {
    fiber.unlink();
    this.ready.append(fiber);
    this.setStatus(fiber, 'ready');
  }

  makeFirst(fiber: Fiber): void {
    fiber.unlink();
    this.ready.prepend(fiber);
    this.setStatus(fiber, 'ready');
  }

  makeRunning(fiber: Fiber): void {
    fiber.unlink();
    fiber.blocker = undefined;
    fiber.switches++;
    this.setStatus(fiber, 'running');
  }

  suspend(fiber: Fiber, blocker: Blocker): void {
    fiber.blocker = blocker;
    this.setStatus(fiber, 'waiting');
  }

  /** For a wait that began with the host's code, which may have called back into the script and cancelled it. */
  suspendUnlessTroubled(fiber: Fiber, blocker: Blocker): void {
    this.suspend(fiber, blocker);
    if (fiber.rare.trouble !== undefined) this.#interrupt(fiber, true);
  }

  /** Wakes `fiber` only if it still waits in `blocker`. */
  release(fiber: Fiber, blocker: Blocker): void {
    if (fiber.blocker === blocker && fiber.status === 'waiting') this.makeReady(fiber);
  }

  /** Returns the waiter, if there was one. */
  wakeFirst(waiters: Waiters): Fiber | StandIn | undefined {
    const waiter = waiters.first as Fiber | StandIn | undefined;
    if (waiter instanceof Fiber) this.makeReady(waiter);
    else if (waiter !== undefined) callBack(waiter.wake);
    return waiter;
  }

  /** Returns how many there were. */
  wakeAll(waiters: Waiters): number {
    let count = 0;
    while (this.wakeFirst(waiters) !== undefined) count++;
    return count;
  }

  /** In `run`, `main` only waits for the others to end, so `while fiber.yield() do end` must not count it. */
  hasOthers(fiber: Fiber): boolean {
    return this.liveCount > 1 || (fiber === this.main ? this.liveCount > 0 : this.main.blocker !== RUN);
  }

  setAwaited(fiber: Fiber, isAwaited: boolean): void {
    if (fiber.isAwaited === isAwaited) return;
    fiber.isAwaited = isAwaited;
    if ((this.awaitedCount += isAwaited ? 1 : -1) === 0) this.release(this.main, RUN);
  }

  /** Makes a ready fiber that `run` does not wait for. */
  spawn(thread: Thread, kind: FiberKind, name: string, launchedAt: string | false): Fiber {
    const fiber = new Fiber(thread, kind, name, launchedAt);
    if (kind === 'launched' || kind === 'child') this.names.claim(fiber);
    this.#addLive(fiber);
    this.makeReady(fiber);
    return fiber;
  }

  /** Gives `main` a new thread: the chunk, and later each of the steps after it. */
  restartMain(thread: Thread): void {
    this.main.bind((this.instance.vm.mainThread = thread));
    this.main.ownRare().isCancelled = false;
  }

  /** Makes a running fiber of a coroutine. */
  adopt(thread: Thread, name: string, launchedAt: string | false): Fiber {
    const fiber = new Fiber(thread, 'adopted', name, launchedAt);
    this.#addLive(fiber);
    this.setAwaited(fiber, true);
    return fiber;
  }

  current(): Fiber {
    return currentFiber() ?? this.adopt(ownerOf(running.thread), 'unknown', false);
  }

  /** A parked thread may never be resumed, so it keeps neither the script nor itself alive. */
  park(fiber: Fiber): void {
    this.setAwaited(fiber, false);
    if (fiber.rare.cleanups === undefined) this.removeLive(fiber);
    this.setStatus(fiber, 'parked');
  }

  unpark(fiber: Fiber): void {
    if (fiber.status !== 'parked') return;
    if (fiber.older === undefined) this.#addLive(fiber);
    this.setAwaited(fiber, true);
  }

  /**
   * Takes a fiber out of what it waits in; with `isFinal`, it will never run again. Its status still tells
   * the blocker whether it had been woken.
   */
  withdraw(fiber: Fiber, isFinal: boolean): void {
    const { blocker } = fiber;
    if (fiber.status === 'waiting') fiber.unlink();
    if (isFinal || !fiber.isPatient) fiber.blocker = undefined;
    if (blocker instanceof Table) callBack(blocker.getString('withdraw'), blocker, isFinal);
    else blocker?.withdraw(fiber);
  }

  /** Cleanups are never cancelled. */
  cancel(fiber: Fiber): void {
    if (fiber.rare.isCancelled || fiber.isEnding) return;
    fiber.ownRare().isCancelled = true;
    this.#interrupt(fiber, false);
  }

  failMain(failure: Failure): void {
    this.mainFailures.push(failure);
    this.#interrupt(this.main, true);
  }

  removeLive(fiber: Fiber): void {
    const { older, newer } = fiber;
    if (older === undefined) return;
    older.newer = newer;
    if (newer === undefined) this.#newest = older;
    else newer.older = older;
    fiber.older = fiber.newer = undefined;
    if (fiber.kind !== 'hook') this.liveCount--;
  }

  #addLive(fiber: Fiber): void {
    fiber.older = this.#newest;
    this.#newest = this.#newest.newer = fiber;
    const limit = this.instance.settings.limits.fibers ?? Infinity;
    if (fiber.kind !== 'hook' && ++this.liveCount > limit) {
      this.instance.stop('limit', `the script has more than its limit of ${limit} fibers`);
    }
  }

  /** Has the call that `fiber` is blocked in raise, or if it is running, its next one. */
  #interrupt(fiber: Fiber, isUrgent: boolean): void {
    fiber.ownRare().trouble ??= 0;
    if (fiber.status === 'running') return;
    this.unpark(fiber);
    this.withdraw(fiber, false);
    if (fiber.blocker !== undefined) return;
    if (isUrgent) this.makeFirst(fiber);
    else if (fiber.status !== 'ready') this.makeReady(fiber);
  }
}
