// The primitives on threads that the scheduler in lib-scripts/ is built from.
// Invariant: only built-in modules can reach them, so none checks its arguments.
import { forAll, forTail, returnList, returnNone, returnPrefixed, returnTwo, UNWIND } from '../../vm/call.js';
import { resultList, type Call, type Result } from '../../vm/call.js';
import { makeResumer, MAX_NESTING, Outcome } from '../../vm/driver.js';
import { LuauError } from '../../vm/errors.js';
import { Metamethod } from '../../vm/meta.js';
import { findMetamethod, toFunction } from '../../vm/metamethods.js';
import { running } from '../../vm/running.js';
import { Table } from '../../vm/table.js';
import { Link, Status, Thread } from '../../vm/thread.js';
import { addFrame, Frame, keep, NativeRoutine, raise, raiseThrown } from '../../vm/unwind.js';
import { Reason, unwind, unwinding, type Input } from '../../vm/unwind.js';
import type { LuauFunction, Value } from '../../vm/value.js';
import type { Instance } from '../instance.js';
import { findBlockedFrame, placeOf, withCaller } from '../positions.js';
import type { Errand } from './errands.js';
import { CANCELLATION, CANCELLED, Failure } from './failures.js';

const ALL: Call = 1;
const UNSEEN = { levels: 0, isBoundary: false };
const SUPPLY = new NativeRoutine('', {
  ...UNSEEN,
  resume: (call, frame) => returnList(call, frame.saved as Value[]),
});
const INJECT = new NativeRoutine('', {
  ...UNSEEN,
  resume: (_call, frame) => raise((frame.saved[0] as Failure).toLuauError()),
});
const ATTEMPT = new NativeRoutine('', {
  isBoundary: false,
  resume: (call, _frame, input) => returnPrefixed(call, false, input),
  recover: (_call, frame, error, thread) => {
    const failure = Failure.of(error, thread);
    thread.popThrough(frame);
    return failure;
  },
});
const WAIT = new NativeRoutine('', { isBoundary: false });

/** A function's results, nils and all, as a value. The first is also at index 1. */
class Results extends Table {
  constructor(readonly values: readonly Value[]) {
    super(undefined, values[0] === undefined ? undefined : [undefined, values[0]]);
  }
}
const NO_RESULTS = new Results([]);

export function packResults(values: readonly Value[]): Table {
  return values.length === 0 ? NO_RESULTS : new Results(values);
}

export function unpackResults(results: Value): readonly Value[] {
  return results instanceof Results ? results.values : [];
}

/** The errand of the `BlockFiber` unwinding that is under way. */
let awaited: Errand | undefined;

/** Whether the `Block` unwinding that is under way is that of a `fiber.yield`. */
let isGivingWay = false;

export function takeAwaitedErrand(): Errand | undefined {
  const errand = awaited;
  awaited = undefined;
  return errand;
}

/** Blocks the whole fiber until `errand` is done, however often the fiber is woken before. */
export function blockOn(errand: Errand, next: (call: Call) => Result): typeof UNWIND {
  awaited = errand;
  unwind(Reason.BlockFiber);
  return keep(WAIT, (call) => (errand.isDone ? next(call) : blockOn(errand, next)));
}

/** Lets the host's loop turn, or at least saves the frames of all running threads. */
export function pause(next: (call: Call) => Result): typeof UNWIND {
  unwind(Reason.Pause);
  return keep(WAIT, next);
}

/** The thread that a blocking call in `thread` suspends. */
function ownerOf(thread: Thread): Thread {
  while (thread.link === Link.Wrap && thread.status === Status.Active) thread = thread.resumer as Thread;
  return thread;
}

/** The thread that the scheduler, or the host, has resumed. */
export function currentBase(): Thread {
  let thread = running.thread;
  while (thread.link < Link.Fiber) thread = thread.resumer as Thread;
  return thread;
}

function innermost(thread: Thread): Thread {
  while (thread.child !== undefined) thread = thread.child;
  return thread;
}

function close(thread: Thread): void {
  thread.close();
  (running.vm.host as Instance).modules.forgetClosed();
}

export function outcomeName(outcome: Outcome): string | undefined {
  if (outcome === Outcome.Returned) return 'returned';
  if (outcome === Outcome.Failed) return 'failed';
  return outcome === Outcome.Yielded ? 'yielded' : undefined;
}

const resumeFiber = makeResumer('', Link.Fiber, (call, _thread, outcome) => {
  if (isGivingWay) {
    isGivingWay = false;
    return 'gave way';
  }
  if (outcome === Outcome.Blocked) {
    return awaited === undefined ? undefined : returnTwo(call, 'host', takeAwaitedErrand());
  }
  if (outcome !== Outcome.Returned) return outcomeName(outcome);
  return returnTwo(call, 'returned', packResults(resultList(unwinding.values)));
});

export function newThread(fn: Value, args: readonly Value[]): Thread {
  const thread = new Thread(toFunction(fn), running.vm.globals);
  if (args.length > 0) thread.push(new Frame(SUPPLY, 0, args as Value[]));
  return thread;
}

export const threadPrimitives = {
  cancelled: CANCELLED,

  /** Suspends the current fiber. */
  block: (): Result => unwind(Reason.Block),
  /**
   * Makes `fiber.yield`. It leaves the work to whoever gave the fiber its turn, so that it has no frame
   * of its own to save and resume. Where that was not the scheduler, it calls `otherwise`.
   */
  makeYield(_call: Call, otherwise: LuauFunction): LuauFunction {
    return (call) => {
      if (running.thread.link !== Link.Fiber) return otherwise(forTail(call));
      isGivingWay = true;
      return unwind(Reason.Block);
    };
  },
  /** Gives a thread its turn. Returns nothing if it blocks, or else an outcome and its detail. */
  resume: (call: Call, thread: Thread): Result => resumeFiber(call, thread, returnNone(ALL) as Input),
  resumeWithOne: (call: Call, thread: Thread, value: Value): Result => resumeFiber(call, thread, value),
  resumeWith: (call: Call, thread: Thread, ...args: Value[]): Result =>
    resumeFiber(call, thread, returnList(ALL, args) as Input),
  checkNesting(): undefined {
    if (running.thread.nesting >= MAX_NESTING) throw new LuauError('C stack overflow');
  },

  newThread: (_call: Call, fn: Value, ...args: Value[]): Thread => newThread(fn, args),
  close: (_call: Call, thread: Thread): undefined => void close(thread),
  bind: (_call: Call, thread: Thread, fiber: Value): undefined => void (thread.fiber = fiber),
  bindMain(_call: Call, thread: Thread, fiber: Value): undefined {
    thread.fiber = fiber;
    running.vm.mainThread = thread;
  },
  mainThread: (): Value => running.vm.mainThread,
  currentThread: (): Thread => ownerOf(running.thread),
  currentFiber: (): Value => ownerOf(running.thread).fiber,
  fiberOf: (_call: Call, thread: Thread): Value => ownerOf(thread).fiber,
  isBody: (_call: Call, fn: Value): boolean => running.thread.body === fn,
  isCallable: (_call: Call, value: Value): boolean =>
    typeof value === 'function' || findMetamethod(value, Metamethod.call) !== undefined,
  unpack: (call: Call, results: Value): Result => returnList(call, unpackResults(results)),

  /** The script's `FILE:LINE` that led to this call, or false. */
  callSite: (): Result => withCaller((_call, caller) => caller !== undefined && placeOf(caller)),
  /** Makes a function that calls `fn` with that before its arguments, which saves `fn`'s frame an unwinding. */
  withCallSite(_call: Call, fn: LuauFunction): LuauFunction {
    return (_call, ...args) =>
      withCaller((call, caller) => fn(call, caller !== undefined && placeOf(caller), ...args));
  },
  saveFrames: (): Result => pause(returnNone),
  where(_call: Call, thread: Thread): Value {
    const frame = findBlockedFrame(thread);
    return frame && placeOf(frame);
  },
  isInWrap: (_call: Call, thread: Thread): boolean => thread.child?.link === Link.Wrap,

  /** The failure of a thread that has failed, or false if it was only cancelled. */
  blame(_call: Call, thread: Thread, fiber: string, launchedAt: string | false): Failure | false {
    const error = thread.error as LuauError;
    if (error.value === CANCELLED) return false;
    const failure = Failure.of(error, thread);
    if (failure.fiber === undefined) Object.assign(failure, { fiber, launchedAt: launchedAt || undefined });
    return failure;
  },
  /** Like `pcall`, but returns a failure, or else false and the results. */
  attempt(call: Call, fn: Value, ...args: Value[]): Result {
    let result: Result;
    try {
      result = toFunction(fn)(forAll(call), ...args);
    } catch (thrown) {
      result = raiseThrown(thrown);
    }
    return result === UNWIND ? addFrame(new Frame(ATTEMPT, 0, [])) : returnPrefixed(call, false, result);
  },
  raise: (_call: Call, failure: Failure): Result => raise(failure.toLuauError()),
  /** Has a suspended thread raise, from the call that it is in, when it is next resumed. */
  inject: (_call: Call, thread: Thread, failure: Failure): undefined =>
    void innermost(thread).push(new Frame(INJECT, 0, [failure])),
  /** With `isFinal`, no `pcall` is left to catch it. */
  injectCancellation(_call: Call, thread: Thread, isFinal: boolean): undefined {
    if (isFinal) {
      close(thread);
      thread.status = Status.Suspended;
    }
    innermost(thread).push(new Frame(INJECT, 0, [CANCELLATION]));
  },
};
