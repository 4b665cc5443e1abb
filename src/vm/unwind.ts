// Saves the JavaScript stack as a list of frames, so that it can be looked at or continued later.
//
// Whoever wants that states a reason and returns UNWIND. Each caller sees it, adds a frame and returns
// UNWIND too, down to the loop that runs the thread (`driver.ts`), which acts on the reason. Yields,
// blocking calls, errors, time slices, deep recursion and tracebacks all go this one way.
// Invariant: no script code runs between stating a reason and the driver taking the frames.
import { UNWIND, type Call, type MULTI, type Result } from './call.js';
import { LuauError, OperatorError, toLuauError } from './errors.js';
import type { Thread } from './thread.js';
import type { LuauFunction, Value } from './value.js';

export const enum Reason {
  /** The room on the JavaScript stack ran out. The default, so that a function's entry need not state it. */
  Depth,
  Error,
  /** `coroutine.yield`: stops at the current thread. */
  Yield,
  /** A blocking call: passes through threads that were resumed by a `coroutine.wrap` function. */
  Block,
  /** Waits for the host: passes through every thread down to the fiber. */
  BlockFiber,
  /** Gives the host a turn: passes through every thread. */
  Pause,
  /** Wants to see the current thread's frames, and then goes on at once. */
  Inspect,
}

/** What a frame is continued with: the results of the call that it was in. */
export type Input = Value | typeof MULTI;

/** More than any depth. */
export const BOUNDARY_WEIGHT = 1 << 16;

/** What the frames of one function, or of one kind of native call, have in common. */
export interface Routine {
  readonly name: string;
  /** The chunk's name as messages show it; `undefined` for native code. */
  readonly source: string | undefined;
  /** 1, or 0 for a step of the VM that a script cannot count among its callers. */
  readonly levels: number;
  /** `levels`, and `BOUNDARY_WEIGHT` more if `coroutine.yield` is refused while such a frame is on the stack. */
  readonly weight: number;
  /** Goes on from `frame`. It always returns all its results. */
  resume(call: Call, frame: Frame, input: Input): Result;
  /** What `resume` would pass a frame on to, by its `at`, as far as that is known. It saves a switch a call. */
  readonly resumers?: readonly (Routine['resume'] | undefined)[];
  /** If present, errors above such a frame stop here. It is called with all the frames still in place. */
  readonly recover: ((call: Call, frame: Frame, error: LuauError, thread: Thread) => Result) | undefined;
  lineAt(at: number): number;
}

export class Frame {
  parent: Frame | undefined = undefined;

  constructor(
    readonly routine: Routine,
    /** Where to go on. */
    public at: number,
    /** For compiled code, the closure and then its variables. */
    readonly saved: unknown[],
  ) {}

  get closure(): LuauFunction | undefined {
    return this.routine.source === undefined ? undefined : (this.saved[0] as LuauFunction);
  }

  get line(): number {
    return this.routine.lineAt(this.at);
  }
}

export const unwinding = {
  reason: Reason.Depth,
  /** The frame that was added last. Until the thread takes them, each frame's `parent` is the one before. */
  outermost: undefined as Frame | undefined,
  error: undefined as LuauError | undefined,
  /** What is being yielded. */
  values: undefined as Input,
};

export function addFrame(frame: Frame): typeof UNWIND {
  // One store to a long-lived object and no more, since the garbage collector has to note each.
  frame.parent = unwinding.outermost;
  unwinding.outermost = frame;
  return UNWIND;
}

/** The innermost call of an unwinding. Its caller later gets whatever the thread is resumed with. */
export function unwind(reason: Reason, values?: Input): typeof UNWIND {
  unwinding.reason = reason;
  unwinding.values = values;
  return UNWIND;
}

/** How a native function goes on once the call that it was in has returned `input`. */
export type Continuation = (call: Call, input: Input) => Result;

export interface NativeRoutineOptions {
  /** @default 1 */
  levels?: number;
  /**
   * Whether `coroutine.yield` is refused above it.
   * @default true, as for the reference's C functions
   */
  isBoundary?: boolean;
  /** @default calls the continuation that `keep` saved */
  resume?: Routine['resume'];
  recover?: Routine['recover'];
}

const callContinuation: Routine['resume'] = (call, frame, input) =>
  (frame.saved[0] as Continuation)(call, input);

/** Describes the frames of a native function that calls back into the script. */
export class NativeRoutine implements Routine {
  readonly name: string;
  readonly source = undefined;
  readonly levels: number;
  readonly weight: number;
  readonly resume: Routine['resume'];
  readonly recover: Routine['recover'];

  constructor(name: string, options: NativeRoutineOptions = {}) {
    this.name = name;
    this.levels = options.levels ?? 1;
    this.weight = this.levels + (options.isBoundary === false ? 0 : BOUNDARY_WEIGHT);
    this.resume = options.resume ?? callContinuation;
    this.recover = options.recover;
  }

  lineAt(): number {
    return -1;
  }
}

/**
 * What a native function returns when a call of its own returned UNWIND, or `isSliceOver` said yes.
 * A call for one result may come back as MULTI here, so `next` reads it with `firstResult`.
 */
export function keep(routine: NativeRoutine, next: Continuation): typeof UNWIND {
  return addFrame(new Frame(routine, 0, [next]));
}

/** Stands for the native function that raised an error, which counts as a level. */
const RAISER = new NativeRoutine('');
const NOTHING_SAVED: unknown[] = [];

/** Raises without the cost of a JavaScript `throw`; the native function returns what this returns. */
export function raise(error: LuauError): typeof UNWIND {
  unwinding.reason = Reason.Error;
  unwinding.error = error;
  return error instanceof OperatorError ? UNWIND : addFrame(new Frame(RAISER, 0, NOTHING_SAVED));
}

/** Turns an exception into an error unwinding. Frames that were added on its way here are of no use. */
export function raiseThrown(thrown: unknown): typeof UNWIND {
  dropFrames();
  return raise(toLuauError(thrown));
}

export function dropFrames(): void {
  unwinding.reason = Reason.Depth;
  unwinding.outermost = undefined;
}
