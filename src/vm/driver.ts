// Runs a thread: continues its innermost frame, and a parent when its child returns, so a switch costs
// the same at any depth. Acts on the reason whenever the stack has been unwound.
import { copyNow } from './budget.js';
import { forAll, FRESH_CALL, UNWIND, type Call, type Result } from './call.js';
import { LuauError, OperatorError } from './errors.js';
import { running } from './running.js';
import { Link, type Thread } from './thread.js';
import { isBuiltInFrame, positionOf } from './traceback.js';
import { addFrame, Frame, NativeRoutine, raiseThrown, Reason, unwinding, type Input } from './unwind.js';

/** Luau's limit on threads that resume one another. */
export const MAX_NESTING = 200;
/** With less room than this, deep recursion would unwind too often, so the threads below unwind too. */
const COMFORTABLE_CALL = FRESH_CALL / 2;

const BUILT_IN_HEADROOM = 50;

/** From `Returned` on, the thread is dead. */
export const enum Outcome {
  /** The unwinding goes on through the resumer, which must add the frame of a `resumingRoutine`. */
  Passing,
  /** What it yielded is in `unwinding.values`. */
  Yielded,
  /** It made a blocking call that stops here. */
  Blocked,
  /** The results are in `unwinding.values`. */
  Returned,
  /** The error is in `thread.error`. */
  Failed,
}

/** Resumes a suspended thread, which receives `input` as its arguments or as the results of its yield. */
export function resumeThread(call: Call, thread: Thread, link: Link, input: Input): Outcome {
  const resumer = link === Link.Root ? undefined : running.thread;
  thread.link = link;
  thread.resumer = resumer;
  if (resumer !== undefined) resumer.child = thread;
  return continueThread(call, thread, input);
}

/**
 * Goes on with a thread that an unwinding has passed through. It is one function, since V8 would compile each
 * of a chain anew together with all that it calls, and a switch is slow until then.
 */
export function continueThread(outerCall: Call, thread: Thread, input: Input): Outcome {
  const call = forAll(outerCall);
  const { thread: previous, nesting } = running;
  running.thread = thread;
  running.nesting = thread.link === Link.Root ? 0 : nesting + 1;
  let outcome: Outcome | undefined;
  for (let result: Result = input; outcome === undefined;) {
    if (result !== UNWIND) {
      const frame = thread.top;
      if (frame === undefined) {
        unwinding.values = result;
        outcome = Outcome.Returned;
        break;
      }
      thread.pop(frame);
      try {
        const room = limitRoom(call, thread);
        const resume = frame.routine.resumers?.[frame.at];
        result =
          resume === undefined ? frame.routine.resume(room, frame, result) : resume(room, frame, result);
      } catch (thrown) {
        result = raiseThrown(thrown);
      }
      continue;
    }

    const reason = unwinding.reason;
    thread.takeFrames();
    if (reason === Reason.Block) outcome = thread.link === Link.Wrap ? pass(reason) : Outcome.Blocked;
    else if (reason === Reason.Yield && thread.isYieldable) outcome = Outcome.Yielded;
    else if (reason === Reason.BlockFiber)
      outcome = thread.link < Link.Fiber ? pass(reason) : Outcome.Blocked;
    else if (reason === Reason.Pause) outcome = pass(reason);
    else {
      const error = errorFor(reason, thread);
      if (error !== undefined) {
        const catcher = findCatcher(thread, error);
        if (catcher === undefined) outcome = Outcome.Failed;
        else result = recover(limitRoom(call, thread), catcher, error, thread);
      } else if (reason === Reason.Depth && call < COMFORTABLE_CALL && thread.link !== Link.Root) {
        outcome = pass(reason);
      } else {
        result = undefined;
      }
    }
  }
  running.thread = previous;
  running.nesting = nesting;
  if (outcome !== Outcome.Passing) {
    thread.link = outcome >= Outcome.Returned ? Link.Dead : Link.Suspended;
    if (thread.resumer !== undefined) thread.resumer.child = undefined;
    thread.resumer = undefined;
  }
  return outcome;
}

/** Never lets the JavaScript stack hold calls past the thread's limit, so that the limit is exact. */
function limitRoom(call: Call, thread: Thread): Call {
  return Math.min(call, Math.max(thread.maxDepth - thread.depth, 0) * 2 + 1);
}

function pass(reason: Reason): Outcome {
  unwinding.reason = reason;
  return Outcome.Passing;
}

function errorFor(reason: Reason, thread: Thread): LuauError | undefined {
  if (reason === Reason.Yield) return new LuauError('attempt to yield across metamethod/C-call boundary', 0);
  if (reason === Reason.Error) {
    const error = unwinding.error;
    unwinding.error = undefined;
    return error;
  }
  return thread.depth <= thread.maxDepth ? undefined : overflow(thread);
}

/** A built-in module may go a little past the limit, so that no step of the scheduler is left half done. */
function overflow(thread: Thread): LuauError | undefined {
  let frame = thread.top;
  while (frame !== undefined && frame.routine.source === undefined) frame = frame.parent;
  const isSpared = frame !== undefined && isBuiltInFrame(frame);
  if (isSpared && thread.depth <= thread.maxDepth + BUILT_IN_HEADROOM) return undefined;
  while (thread.depth > thread.maxDepth) {
    const top = thread.top as Frame;
    // Such a module may have something to release.
    if (top.routine.recover !== undefined && top.parent !== undefined && isBuiltInFrame(top.parent)) break;
    thread.pop(top);
  }
  return new OperatorError('stack overflow');
}

/** Gives the error its position, and finds the frame that catches it. Without one, the thread has failed. */
function findCatcher(thread: Thread, error: LuauError): Frame | undefined {
  if (error.level > 0 && typeof error.value === 'string') {
    const position = positionOf(thread.frameAt(error instanceof OperatorError ? 0 : error.level));
    error.value = copyNow(position + error.value);
  }
  error.level = 0;
  let frame = thread.top;
  while (frame !== undefined && frame.routine.recover === undefined) frame = frame.parent;
  if (frame === undefined) thread.error = error;
  return frame;
}

function recover(call: Call, catcher: Frame, error: LuauError, thread: Thread): Result {
  try {
    return catcher.routine.recover?.(call, catcher, error, thread);
  } catch (thrown) {
    return raiseThrown(thrown);
  }
}

/**
 * Describes the frame of a native function that has resumed a thread. `finish` turns each outcome into that
 * function's result, and for `Passing` returns `passThrough` with this routine.
 */
export function resumingRoutine(
  name: string,
  finish: (call: Call, thread: Thread, outcome: Outcome) => Result,
): NativeRoutine {
  return new NativeRoutine(name, {
    isBoundary: false,
    resume: (call, frame, input) => {
      const thread = frame.saved[0] as Thread;
      return finish(call, thread, continueThread(call, thread, input));
    },
  });
}

export function passThrough(routine: NativeRoutine, thread: Thread): typeof UNWIND {
  return addFrame(new Frame(routine, 0, [thread]));
}
