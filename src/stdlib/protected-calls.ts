// The base library's functions that raise and catch errors.
import { checkFunction, checkPresent, checkString } from '../vm/arguments.js';
import { firstResult, forAll, forOne, returnList, returnPrefixed, returnTwo, UNWIND } from '../vm/call.js';
import type { Call, Result } from '../vm/call.js';
import { asString } from '../vm/coerce.js';
import { LuauError } from '../vm/errors.js';
import { toFunction } from '../vm/metamethods.js';
import { running } from '../vm/running.js';
import { MAX_DEPTH, type Thread } from '../vm/thread.js';
import { addFrame, Frame, NativeRoutine, raise, raiseThrown, type Input } from '../vm/unwind.js';
import { isTruthy, type LuauFunction, type Value } from '../vm/value.js';
import { optionalInteger } from './checks.js';
import type { Library } from './library.js';

/** The handler of a stack overflow needs some stack itself. */
const MAX_DEPTH_IN_HANDLER = MAX_DEPTH + 2_500;

function succeed(call: Call, _frame: Frame, input: Input): Result {
  return returnPrefixed(call, true, input);
}

const PCALL = new NativeRoutine('pcall', {
  isBoundary: false,
  resume: succeed,
  recover: (call, frame, error, thread) => {
    thread.popThrough(frame);
    return returnTwo(call, false, error.value);
  },
});

/** The handler runs on top of the frames that failed, so that it can take their traceback. */
const XPCALL = new NativeRoutine('xpcall', {
  isBoundary: false,
  resume: succeed,
  recover: (call, frame, error, thread) => {
    thread.push(new Frame(HANDLER, thread.maxDepth, [frame]));
    thread.maxDepth = MAX_DEPTH_IN_HANDLER;
    return (frame.saved[0] as LuauFunction)(forOne(call), error.value);
  },
});

const HANDLER = new NativeRoutine('', {
  levels: 0,
  resume: (call, frame, input) => endHandler(call, frame, firstResult(input), running.thread),
  recover: (call, frame, _error, thread) => endHandler(call, frame, 'error in error handling', thread),
});

function endHandler(call: Call, handler: Frame, value: Value, thread: Thread): Result {
  thread.maxDepth = handler.at;
  thread.popThrough(handler.saved[0] as Frame);
  return returnTwo(call, false, value);
}

function callProtected(call: Call, routine: NativeRoutine, handler: Value, fn: Value, args: Value[]): Result {
  let result: Result;
  try {
    result = toFunction(fn)(forAll(call), ...args);
  } catch (thrown) {
    result = raiseThrown(thrown);
  }
  return result === UNWIND ? addFrame(new Frame(routine, 0, [handler])) : returnPrefixed(call, true, result);
}

export const protectedCalls = {
  pcall(call, fn, ...args) {
    checkPresent(1, arguments.length - 1);
    return callProtected(call, PCALL, undefined, fn, args);
  },

  xpcall(call, fn, handler, ...args) {
    return callProtected(call, XPCALL, checkFunction(handler, 2, 'xpcall', arguments.length - 1), fn, args);
  },

  error(_call, value, level) {
    const levels = optionalInteger(level, 2, 'error', 1);
    return raise(new LuauError(levels > 0 ? (asString(value) ?? value) : value, levels));
  },

  assert(call, ...args) {
    if (isTruthy(args[0])) return returnList(call, args);
    checkPresent(1, args.length);
    return raise(new LuauError(checkString(args[1] ?? 'assertion failed!', 2, 'assert', 2)));
  },
} satisfies Library;
