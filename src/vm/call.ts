// The calling convention that compiled closures and native functions share.
//
// A function is called as `fn(call, ...args)` and returns one of three things: a value, which is its
// only result; MULTI, when its results (none, or several) are in the result registers; or UNWIND, when
// the stack is being saved (`unwind.ts`).
//
// Invariant: MULTI is returned only to a caller that asked for all results, and that caller reads the
// registers before it calls anything else. So the common call, for one result, needs a single check.
import type { Value } from './value.js';

/**
 * Twice the room left on the JavaScript stack, plus 1 if the caller wants all results. It travels as an
 * argument because that costs less than a counter in memory, and nothing has to be undone on return.
 */
export type Call = number;

export const UNWIND = null;
export const MULTI: unique symbol = Symbol('several results');

/** What a call for one result returns. */
export type OneResult = Value | typeof UNWIND;
export type Result = OneResult | typeof MULTI;

/** A unit of room stands for about this many bytes of stack. */
export const ROOM_UNIT_BYTES = 256;
/** About 400 kB: the rest of a 1 MB stack is left to the host, the parser and the engine's compiler. */
export const FRESH_CALL: Call = 1600 * 2 + 1;
/** A native function that calls back into the script usually does so through a helper or two. */
const NATIVE_ROOM = 2 * 2;

/** The token with which a native function calls another function for its first result. */
export function forOne(call: Call): Call {
  return (call & ~1) - NATIVE_ROOM;
}

/** The token with which a native function calls another function for all its results. */
export function forAll(call: Call): Call {
  return (call | 1) - NATIVE_ROOM;
}

/** The token with which a native function calls another function to return whatever that returns. */
export function forTail(call: Call): Call {
  return call - NATIVE_ROOM;
}

export function wantsAll(call: Call): boolean {
  return (call & 1) === 1;
}

/** One object for all scripts, since only one runs at a time, and V8 treats a constant's fields best. */
export const registers = {
  /** How many of `results` are in use. */
  count: 0,
  /** Counts down at calls and loop back edges (`budget.ts`). */
  fuel: 0,
  /** What `fuel` starts from again. */
  refill: 0,
};

const results: Value[] = [undefined, undefined, undefined];

export function returnNone(call: Call): Result {
  if ((call & 1) === 0) return undefined;
  registers.count = 0;
  return MULTI;
}

export function returnTwo(call: Call, first: Value, second: Value): Result {
  if ((call & 1) === 0) return first;
  results[0] = first;
  results[1] = second;
  registers.count = 2;
  return MULTI;
}

export function returnThree(call: Call, first: Value, second: Value, third: Value): Result {
  if ((call & 1) === 0) return first;
  results[0] = first;
  results[1] = second;
  results[2] = third;
  registers.count = 3;
  return MULTI;
}

export function returnList(call: Call, values: readonly Value[]): Result {
  const count = values.length;
  if ((call & 1) === 0 || count === 1) return count === 0 ? undefined : values[0];
  for (let i = 0; i < count; i++) results[i] = values[i];
  registers.count = count;
  return MULTI;
}

/** Returns `count` items of `values`, which is at least one, from the index `from` on. */
export function returnRange(call: Call, values: readonly Value[], from: number, count: number): Result {
  if ((call & 1) === 0 || count === 1) return values.at(from);
  for (let i = 0; i < count; i++) results[i] = values.at(from + i);
  registers.count = count;
  return MULTI;
}

export function returnValues(call: Call, ...values: Value[]): Result {
  return returnList(call, values);
}

/** Returns `first`, and after it what a call for all results has just returned. */
export function returnPrefixed(call: Call, first: Value, rest: Value | typeof MULTI): Result {
  if (typeof rest !== 'symbol') return returnTwo(call, first, rest);
  const count = registers.count;
  if ((call & 1) === 0 || count === 0) return first;
  if (count >= results.length) results.push(undefined);
  for (let i = count; i > 0; i--) results[i] = results[i - 1];
  results[0] = first;
  registers.count = count + 1;
  return MULTI;
}

/** Returns what a call for all results has just returned, to a caller that may want only one. */
export function returnResult(call: Call, result: Value | typeof MULTI): Result {
  return (call & 1) === 1 ? result : firstResult(result);
}

/** The result at `index` of a call that has just returned MULTI. */
export function resultAt(index: number): Value {
  return index < registers.count ? results[index] : undefined;
}

export function firstResult(result: Value | typeof MULTI): Value {
  return typeof result === 'symbol' ? resultAt(0) : result;
}

/** Copies out what a call for all results has just returned. */
export function resultList(result: Value | typeof MULTI): Value[] {
  return typeof result === 'symbol' ? results.slice(0, registers.count) : [result];
}

/** Lets go of the last results, so that the registers keep nothing alive between runs. */
export function clearResults(): void {
  if (results.length > 3) results.length = 3;
  results[0] = results[1] = results[2] = undefined;
}
