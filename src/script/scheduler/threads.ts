// What the scheduler does with threads, and the primitives on them that lib-scripts/ uses.
// Invariant: only built-in modules can reach them, so none checks its arguments.
import {
  forAll,
  registers,
  resultList,
  returnList,
  returnPrefixed,
  UNWIND,
  type Call,
  type Result,
} from '../../vm/call.js';
import { Metamethod } from '../../vm/meta.js';
import { findMetamethod, toFunction } from '../../vm/metamethods.js';
import { running } from '../../vm/running.js';
import { Table } from '../../vm/table.js';
import { Link, Thread } from '../../vm/thread.js';
import { addFrame, Frame, keep, NativeRoutine, raise, raiseThrown } from '../../vm/unwind.js';
import { Reason, unwind, type Input } from '../../vm/unwind.js';
import type { Value } from '../../vm/value.js';
import type { Instance } from '../instance.js';
import { callerPlace, withCaller } from '../positions.js';
import type { Errand } from './errands.js';
import { CANCELLED, Failure } from './failures.js';

export const ALL: Call = 1;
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
/** For a native function that waits. */
export const WAIT = new NativeRoutine('', { isBoundary: false });

/** A function's results, nils and all, as a value. The first is also at index 1. */
class Results extends Table {
  constructor(readonly values: readonly Value[]) {
    super(undefined, values[0] === undefined ? undefined : [undefined, values[0]]);
  }
}
export const NO_RESULTS: Table = new Results([]);

export function packResults(input: Input): Table {
  return typeof input === 'symbol' && registers.count === 0 ? NO_RESULTS : new Results(resultList(input));
}

export function unpackResults(results: Value): readonly Value[] {
  return results instanceof Results ? results.values : [];
}

/** The errand of the `BlockFiber` unwinding that is under way. */
let awaited: Errand | undefined;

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
export function ownerOf(thread: Thread): Thread {
  while (thread.link === Link.Wrap) thread = thread.resumer as Thread;
  return thread;
}

/** The thread that the scheduler, or the host, has resumed. */
export function currentBase(): Thread {
  let thread = running.thread;
  while (thread.link < Link.Fiber) thread = thread.resumer as Thread;
  return thread;
}

/** Has a suspended thread raise, from the call that it is in, when it is next resumed. */
export function inject(thread: Thread, failure: Failure): void {
  while (thread.child !== undefined) thread = thread.child;
  thread.push(new Frame(INJECT, 0, [failure]));
}

export function closeThread(thread: Thread): void {
  thread.close();
  (running.vm.host as Instance).modules.forgetClosed();
}

export function newThread(fn: Value, args: readonly Value[]): Thread {
  const thread = new Thread(toFunction(fn));
  if (args.length > 0) thread.push(new Frame(SUPPLY, 0, args as Value[]));
  return thread;
}

export const threadPrimitives = {
  cancelled: CANCELLED,

  newThread: (_call: Call, fn: Value): Thread => newThread(fn, []),
  isBody: (_call: Call, fn: Value): boolean => running.thread.body === fn,
  isCallable: (_call: Call, value: Value): boolean =>
    typeof value === 'function' || findMetamethod(value, Metamethod.call) !== undefined,
  unpack: (call: Call, results: Value): Result => returnList(call, unpackResults(results)),

  /** The script's `FILE:LINE` that led to this call, or false. */
  callSite: (): Result => withCaller(callerPlace),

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
};
