// Runs one script's root thread whenever it has something to do, a time slice at a time.
// Invariant: a clock that jumps is held from the moment the script is woken until it rests again.
import type { Clock } from '../../events/clock.js';
import { nextTurn } from '../../events/next-turn.js';
import { endSlice } from '../../vm/budget.js';
import { running } from '../../vm/running.js';
import type { Thread } from '../../vm/thread.js';
import type { RunResult, Vm } from '../../vm/vm.js';
import { schedule, type Task } from './turns.js';

export interface RunnerOwner {
  readonly vm: Vm;
  /** Whether the script waits for something of the host's that virtual time must wait for too. */
  readonly isWaitingForHost: boolean;
  /** Runs `thread` once, within the script's limits. */
  runMetered(thread: Thread, deadline: number): RunResult;
  /** The root thread has come to its end, or the engine has thrown. */
  onRootEnd(problem?: unknown): void;
}

/** Is told when a script waits for the thread, and when it has it. */
export interface TurnWatcher {
  onWake(): void;
  onTurnStart(): void;
  onTurnEnd(isResting: boolean): void;
}

const enum State {
  Resting,
  Scheduled,
  Running,
  Closed,
}

/** Something that keeps the whole script from running. */
interface Pause {
  readonly holdsClock: boolean;
  cancel?(): void;
}

export class Runner implements Task {
  root: Thread | undefined;
  #state = State.Resting;
  /** Makes the thread that is to take the place of the root, given that. */
  #successor: ((root: Thread | undefined) => Thread | undefined) | undefined;
  readonly #pauses = new Set<Pause>();
  #isRestBrief = false;
  #releaseClock: (() => void) | undefined;

  constructor(
    private readonly owner: RunnerOwner,
    private readonly clock: Clock,
    private readonly watcher?: TurnWatcher,
  ) {}

  get isRunning(): boolean {
    return this.#state === State.Running;
  }

  /** Whether it should get out of the VM at the next check. */
  get isInterrupted(): boolean {
    return this.#successor !== undefined || this.#pauses.size > 0;
  }

  start(root: Thread): void {
    this.root = root;
    this.wake();
  }

  /** Harmless at any time, since the scheduler looks for itself what there is to do. */
  wake(): void {
    if (this.#state !== State.Resting || this.#pauses.size > 0) return;
    this.#state = State.Scheduled;
    this.watcher?.onWake();
    this.updateHold();
    schedule(this);
  }

  /** Abandons the root thread, wherever it is. The script ends if `successor` returns no other. */
  replaceRoot(successor: (root: Thread | undefined) => Thread | undefined): void {
    if (this.#state === State.Closed) return;
    this.#successor = successor;
    this.#cancelPauses();
    if (this.isRunning) return this.leaveVmSoon();
    this.#state = State.Scheduled;
    this.updateHold();
    schedule(this, true);
  }

  pauseUntil(promise: PromiseLike<unknown>): void {
    const resume = this.#pause({ holdsClock: true });
    promise.then(resume, resume);
  }

  pauseFor(seconds: number): void {
    const resume = this.#pause({ holdsClock: false, cancel: () => this.clock.clearTimer(timer) });
    const timer = this.clock.setTimerAt(this.clock.now() + seconds, resume);
  }

  /** Has the rest that is about to begin last only one turn of the event loop. */
  restBriefly(): void {
    this.#isRestBrief = true;
  }

  leaveVmSoon(): void {
    if (running.vm === this.owner.vm) endSlice();
  }

  close(): void {
    this.#state = State.Closed;
    this.#cancelPauses();
    this.updateHold();
    this.root?.close();
    this.root = this.#successor = undefined;
  }

  runUntil(deadline: number): void {
    if (this.#state !== State.Scheduled) return;
    this.#state = State.Running;
    this.watcher?.onTurnStart();
    try {
      this.#afterRun(this.#pauses.size > 0 ? { kind: 'paused' } : this.#run(deadline));
    } catch (thrown) {
      this.owner.onRootEnd(thrown);
    }
    this.watcher?.onTurnEnd((this.#state as State) === State.Resting);
  }

  updateHold(): void {
    if (this.clock.hold === undefined) return;
    const isBusy = this.#state !== State.Resting || [...this.#pauses].some((pause) => pause.holdsClock);
    if (this.#state !== State.Closed && (isBusy || this.owner.isWaitingForHost)) {
      this.#releaseClock ??= this.clock.hold();
    } else {
      this.#releaseClock?.();
      this.#releaseClock = undefined;
    }
  }

  #run(deadline: number): RunResult {
    const [successor, root] = [this.#successor, this.root];
    if (successor !== undefined) {
      this.#successor = undefined;
      this.root = successor(root);
      root?.close();
    }
    return this.root === undefined
      ? { kind: 'returned', values: [] }
      : this.owner.runMetered(this.root, deadline);
  }

  #afterRun(result: RunResult): void {
    if (result.kind === 'failed') return this.owner.onRootEnd(result.error);
    if (result.kind === 'returned') return this.owner.onRootEnd();
    // The engine lets go of what weak references point to only when the event loop turns.
    if (result.kind === 'paused' && this.owner.vm.wantsCollection && this.#successor === undefined) {
      this.pauseUntil(new Promise<void>((resolve) => nextTurn(resolve)));
    }
    if (this.#successor !== undefined || (result.kind === 'paused' && this.#pauses.size === 0)) {
      this.#state = State.Scheduled;
      return schedule(this, this.#successor !== undefined);
    }
    this.#state = State.Resting;
    this.updateHold();
    if (this.#isRestBrief) nextTurn(() => this.wake());
    this.#isRestBrief = false;
  }

  #pause(pause: Pause): () => void {
    if (this.#successor === undefined && this.#state !== State.Closed) this.#pauses.add(pause);
    else queueMicrotask(() => pause.cancel?.());
    this.leaveVmSoon();
    return () => {
      if (this.#pauses.delete(pause)) this.wake();
      this.updateHold();
    };
  }

  #cancelPauses(): void {
    for (const pause of this.#pauses) pause.cancel?.();
    this.#pauses.clear();
  }
}
