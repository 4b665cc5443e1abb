// A coroutine: a stack of saved frames, and its place among the threads that are running.
// Invariant: while a thread runs, its newest calls are on the JavaScript stack and only the rest are here.
import { registers, resultList, type Call, type Result } from './call.js';
import type { LuauError } from './errors.js';
import { running } from './running.js';
import type { Table } from './table.js';
import { dropFrames, Frame, NativeRoutine, unwinding, type Input } from './unwind.js';
import type { LuauFunction, Value } from './value.js';

/** Luau's limit of 20,000 counts one frame that is not a call. */
export const MAX_DEPTH = 19_999;

export const enum Status {
  Suspended,
  /** Running, or waiting for a thread that it resumed. It stays so when a block or a pause passes through. */
  Active,
  Dead,
}

/** How a thread was last resumed, which decides the reasons for unwinding that pass through it. */
export const enum Link {
  /** By a `coroutine.wrap` function. */
  Wrap,
  /** By `coroutine.resume`. */
  Resume,
  /** By the scheduler. */
  Fiber,
  /** By the host. */
  Root,
}

function callBody(call: Call, _frame: Frame, input: Input): Result {
  const { body } = running.thread;
  if (typeof input !== 'symbol') return body(call, input);
  return registers.count === 0 ? body(call) : body(call, ...resultList(input));
}

/** The one frame of every thread that has yet to start. */
const START = new Frame(new NativeRoutine('', { levels: 0, isBoundary: false, resume: callBody }), 0, []);

export class Thread {
  status = Status.Suspended;
  link = Link.Resume;
  /** While it is active, the thread that resumed it. */
  resumer: Thread | undefined = undefined;
  /** The thread that it resumed and that has not yet come back, if any. */
  child: Thread | undefined = undefined;
  /** How many threads are under it while it is active. */
  nesting = 0;
  top: Frame | undefined = START;
  /** The levels and the yield boundaries among its saved frames. */
  depth = 0;
  boundaries = 0;
  maxDepth = MAX_DEPTH;
  /** The error that killed it. Its frames stay, for a traceback. */
  error: LuauError | undefined = undefined;
  /** The scheduler's record for it. The VM only keeps it. */
  fiber: Value = undefined;

  constructor(
    readonly body: LuauFunction,
    /** What `getfenv(0)` returns and `loadstring` uses. */
    public globals: Table,
  ) {}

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
      this.depth += frame.routine.levels;
      if (frame.routine.isBoundary) this.boundaries++;
      frame = inner;
    }
    this.top = top;
    dropFrames();
  }

  push(frame: Frame): void {
    frame.parent = this.top;
    this.top = frame;
    this.depth += frame.routine.levels;
    if (frame.routine.isBoundary) this.boundaries++;
  }

  pop(frame: Frame): void {
    this.top = frame.parent;
    this.depth -= frame.routine.levels;
    if (frame.routine.isBoundary) this.boundaries--;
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
    this.status = Status.Dead;
    this.top = this.child = this.resumer = this.error = undefined;
    this.depth = this.boundaries = 0;
  }
}
