// The `coroutine` library.
import { checkFunction, typeError } from '../vm/arguments.js';
import {
  resultList,
  returnList,
  returnPrefixed,
  returnResult,
  returnTwo,
  type Call,
  type Result,
} from '../vm/call.js';
import { asString } from '../vm/coerce.js';
import { MAX_NESTING, Outcome, passThrough, resumeThread, resumingRoutine } from '../vm/driver.js';
import { LuauError, RelayedError } from '../vm/errors.js';
import { running } from '../vm/running.js';
import { Link, Status, Thread } from '../vm/thread.js';
import { keep, NativeRoutine, raise, Reason, unwind, unwinding, type Input } from '../vm/unwind.js';
import type { Value } from '../vm/value.js';
import type { Library } from './library.js';

const ALL: Call = 1;
const IS_YIELDABLE = new NativeRoutine('isyieldable', { isBoundary: false });

export function checkThread(value: Value, position: number, name: string, count: number): Thread {
  if (value instanceof Thread) return value;
  throw typeError(value, position, name, count, 'thread');
}

export function statusOf(thread: Thread): 'running' | 'suspended' | 'normal' | 'dead' {
  if (thread.status === Status.Active) return thread === running.thread ? 'running' : 'normal';
  return thread.status === Status.Dead ? 'dead' : 'suspended';
}

/** Why `thread` cannot be resumed, if it cannot. */
function refusal(thread: Thread): string | undefined {
  if (thread.status !== Status.Suspended) return `cannot resume ${statusOf(thread)} coroutine`;
  return running.nesting >= MAX_NESTING ? 'C stack overflow' : undefined;
}

function toInput(values: Value[]): Input {
  return returnList(ALL, values) as Input;
}

/** The scheduler runs script code of its own, so the values in transit are set aside meanwhile. */
function tellScheduler(thread: Thread, outcome: Outcome): void {
  const hasValues = outcome === Outcome.Returned || outcome === Outcome.Yielded;
  const values = hasValues ? resultList(unwinding.values) : [];
  running.vm.host.afterResume?.(thread, outcome, values);
  unwinding.values = toInput(values);
}

const RESUME = resumingRoutine('resume', finishResume);
const WRAP = resumingRoutine('', finishWrap);

function finishResume(call: Call, thread: Thread, outcome: Outcome): Result {
  if (outcome === Outcome.Passing) return passThrough(RESUME, thread);
  if (thread.fiber !== undefined) tellScheduler(thread, outcome);
  if (outcome === Outcome.Failed) return returnTwo(call, false, thread.error?.value);
  return outcome === Outcome.Blocked ? true : returnPrefixed(call, true, unwinding.values);
}

function finishWrap(call: Call, thread: Thread, outcome: Outcome): Result {
  if (outcome === Outcome.Passing) return passThrough(WRAP, thread);
  if (thread.fiber !== undefined) tellScheduler(thread, outcome);
  if (outcome !== Outcome.Failed) return returnResult(call, unwinding.values);
  if (thread.error instanceof RelayedError) return raise(thread.error);
  const { value, cause } = thread.error as LuauError;
  return raise(new LuauError(asString(value) ?? value, 1, cause));
}

function wrapThread(thread: Thread): Value {
  return (call: Call, ...args: Value[]): Result => {
    const problem = refusal(thread);
    if (problem !== undefined) return raise(new LuauError(problem));
    if (thread.fiber !== undefined) running.vm.host.beforeResume?.(thread);
    return finishWrap(call, thread, resumeThread(call, thread, Link.Wrap, toInput(args)));
  };
}

export const coroutineLibrary = {
  create(_call, body) {
    return new Thread(checkFunction(body, 1, 'create', arguments.length - 1), running.thread);
  },

  wrap(_call, body) {
    return wrapThread(new Thread(checkFunction(body, 1, 'wrap', arguments.length - 1), running.thread));
  },

  resume(call, target, ...args) {
    const thread = checkThread(target, 1, 'resume', arguments.length - 1);
    const problem = refusal(thread);
    if (problem !== undefined) return returnTwo(call, false, problem);
    if (thread.fiber !== undefined) running.vm.host.beforeResume?.(thread);
    return finishResume(call, thread, resumeThread(call, thread, Link.Resume, toInput(args)));
  },

  yield(_call, ...values) {
    return unwind(Reason.Yield, toInput(values));
  },

  running() {
    return running.thread === running.vm.mainThread ? undefined : running.thread;
  },

  status(_call, target) {
    return statusOf(checkThread(target, 1, 'status', arguments.length - 1));
  },

  isyieldable() {
    unwind(Reason.Inspect);
    return keep(IS_YIELDABLE, () => running.thread.isYieldable);
  },

  close(call, target) {
    const thread = checkThread(target, 1, 'close', arguments.length - 1);
    if (thread.status === Status.Active) throw new LuauError(`cannot close ${statusOf(thread)} coroutine`);
    const error = thread.error;
    if (thread.fiber !== undefined && thread.status !== Status.Dead) running.vm.host.beforeClose?.(thread);
    thread.close();
    return error === undefined ? true : returnTwo(call, false, error.value);
  },
} satisfies Library;
