// Lets a library function that is long, or that calls the script, be written as a generator.
//
// The generator yields only when the stack is already unwinding: after `isSliceOver` said yes, or a call
// of its own returned UNWIND. So the usual run never leaves it, and costs what a plain loop does.
import { isSliceOver } from '../vm/budget.js';
import { firstResult, forOne, forTail, type Call, type OneResult, type Result } from '../vm/call.js';
import { keep, raiseThrown, NativeRoutine } from '../vm/unwind.js';
import type { LuauFunction, Value } from '../vm/value.js';

/** What `yield` gives: the token for calls from now on, and the first result of the call that unwound. */
export interface Resumption {
  readonly call: Call;
  readonly value: Value;
}

export type Work<T = Result> = Generator<undefined, T, Resumption>;

/** How many items or bytes a long loop handles between two checks of the time slice. */
export const BATCH = 4096;

const PASS = new NativeRoutine('');

/** Returns `value`, but first ends the time slice if the work that was spent on it has used that up. */
export function afterWork(value: Value): OneResult {
  return isSliceOver(0) ? keep(PASS, () => value) : value;
}

/** Calls `step` for each batch of the range from 0 up to `length`, and then returns what `finish` does. */
export function inBatches(
  length: number,
  step: (from: number, to: number) => void,
  finish: () => Result,
  from = 0,
): Result {
  while (from < length) {
    const size = Math.min(BATCH, length - from);
    step(from, (from += size));
    if (isSliceOver(size >> 2)) return keep(PASS, () => inBatches(length, step, finish, from));
  }
  return finish();
}

/** Runs `work` on behalf of the native function that `routine` names, and returns what it returns. */
export function perform(routine: NativeRoutine, work: Work, resumption?: Resumption): Result {
  const step = work.next(resumption as Resumption);
  if (step.done === true) return step.value;
  return keep(routine, (call, input) => perform(routine, work, { call, value: firstResult(input) }));
}

/** As `forOne`, for a call from a generator, which takes twice a plain function's room on the stack. */
export function forCallback(call: Call): Call {
  return forOne(forTail(call));
}

/** Calls `fn` for one result. What a native `fn` throws unwinds too, so that the caller counts as a level. */
export function callBack(call: Call, fn: LuauFunction, a: Value, b: Value): OneResult {
  try {
    return fn(forCallback(call), a, b) as OneResult;
  } catch (thrown) {
    return raiseThrown(thrown);
  }
}
