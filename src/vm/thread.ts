// A coroutine: a stack of saved frames, and its place among the threads that are running.
// Invariant: while a thread runs, its newest calls are on the JavaScript stack and only the rest are here.
import { registers, resultList, type Call, type Result } from './call.js';
import type { LuauError } from './errors.js';
import { running } from './running.js';
import type { Table } from './table.js';
import { BOUNDARY_WEIGHT, dropFrames, Frame, NativeRoutine, unwinding, type Input } from './unwind.js';
import type { LuauFunction, Value } from './value.js';

/** Luau's limit of 20,000 counts one frame that is not a call. */
export const MAX_DEPTH = 19_999;

export const enum Status {
  Suspended,
  /** Running, or waiting for a thread that it resumed. It stays so when a block or a pause passes through. */
  Active,
  Dead,
}

/** How an active thread was resumed, which decides the reasons for unwinding that pass through it. */
export const enum Link {
  /** By a `coroutine.wrap` function. */
  Wrap,
  /** By `coroutine.resume`. */
  Resume,
  /** By the scheduler. */
  Fiber,
  /** By the host. */
  Root,
  /** It is not active. */
  Suspended,
  Dead,
}

function callBody(call: Call, _frame: Frame, input: Input): Result {
  const { body } = running.thread;
  if (typeof input !== 'symbol') return body(call, input);
  return registers.count === 0 ? body(call) : body(call, ...resultList(input));
}

/** The one frame of every thread that has yet to start. */
const START = new Frame(new NativeRoutine('', { levels: 0, isBoundary: false, resume: callBody }), 0, []);

/** What few threads have a value of their own for. */
class Rare {
  globals: Table | undefined = undefined;
  maxDepth = MAX_DEPTH;
  error: LuauError | undefined = undefined;
}

const NOTHING_RARE: Readonly<Rare> = new Rare();

/** It has few fields, since collecting them is most of what it costs to have many threads. */
export class Thread {
  link = Link.Suspended;
  /** While it is active, the thread that resumed it. */
  resumer: Thread | undefined = undefined;
  /** The thread that it resumed and that has not yet come back, if any. */
  child: Thread | undefined = undefined;
  top: Frame | undefined = START;
  /** The scheduler's record for it. The VM only keeps it. */
  fiber: Value = undefined;
  /** The sum over its saved frames. */
  private weight = 0;
  private rare = NOTHING_RARE;

  constructor(
    readonly body: LuauFunction,
    /** The thread whose globals it starts with, if not the script's. */
    creator?: Thread,
  ) {
    if (creator?.rare.globals !== undefined) this.globals = creator.rare.globals;
  }

  get status(): Status {
    return this.link < Link.Suspended
      ? Status.Active
      : this.link === Link.Dead
        ? Status.Dead
        : Status.Suspended;
  }

  /** How many levels are among its saved frames. */
  get depth(): number {
    return this.weight & (BOUNDARY_WEIGHT - 1);
  }

  /** Whether no yield boundary is among them. */
  get isYieldable(): boolean {
    return this.weight < BOUNDARY_WEIGHT;
  }

  /** What `getfenv(0)` returns and `loadstring` uses. */
  get globals(): Table {
    return this.rare.globals ?? running.vm.globals;
  }

  set globals(globals: Table) {
    this.ownRare().globals = globals;
  }

  get maxDepth(): number {
    return this.rare.maxDepth;
  }

  set maxDepth(maxDepth: number) {
    this.ownRare().maxDepth = maxDepth;
  }

  /** The error that killed it. Its frames stay, for a traceback. */
  get error(): LuauError | undefined {
    return this.rare.error;
  }

  set error(error: LuauError | undefined) {
    this.ownRare().error = error;
  }

  get type(): 'thread' {
    return 'thread';
  }

  get hasStarted(): boolean {
    return this.top !== START;
  }

  /** Puts the frames of the unwinding that has just ended on top of its own. */
  takeFrames(): void {
    let top = this.top;
    for (let frame = unwinding.outermost; frame !== undefined;) {
      const inner = frame.parent;
      frame.parent = top;
      top = frame;
      this.weight += frame.routine.weight;
      frame = inner;
    }
    this.top = top;
    dropFrames();
  }

  push(frame: Frame): void {
    frame.parent = this.top;
    this.top = frame;
    this.weight += frame.routine.weight;
  }

  pop(frame: Frame): void {
    this.top = frame.parent;
    this.weight -= frame.routine.weight;
  }

  /** Drops `frame` and all that are above it. */
  popThrough(frame: Frame): void {
    while (this.top !== frame) this.pop(this.top as Frame);
    this.pop(frame);
  }

  /** The frames that a script can see, innermost first. */
  *levels(): Generator<Frame> {
    for (let frame = this.top; frame !== undefined; frame = frame.parent) {
      if (frame.routine.levels > 0) yield frame;
    }
  }

  /** The frame at `level`, where 0 is the innermost. */
  frameAt(level: number): Frame | undefined {
    let frame = this.top;
    while (frame !== undefined && (level -= frame.routine.levels) >= 0) frame = frame.parent;
    return frame;
  }

  /** Ends it where it is, along with the threads that it was in the middle of resuming. */
  close(): void {
    this.child?.close();
    this.link = Link.Dead;
    this.top = this.child = this.resumer = undefined;
    this.weight = 0;
    this.rare = NOTHING_RARE;
  }

  private ownRare(): Rare {
    return this.rare === NOTHING_RARE ? (this.rare = new Rare()) : this.rare;
  }
}
