// Comparison, concatenation and length, for the operands that compiled code does not handle in place.
import { copyNow, expectText, expectUnread, spend } from './budget.js';
import { firstResult, UNWIND, type Call, type OneResult } from './call.js';
import { asString } from './coerce.js';
import { OperatorError } from './errors.js';
import type { FieldKey } from './fields.js';
import { Metamethod } from './meta.js';
import { andThen, callMetamethod, findMetamethod, METAMETHOD } from './metamethods.js';
import { running } from './running.js';
import { Table } from './table.js';
import { keep } from './unwind.js';
import { isTruthy, rawEqual, typeName, typeOf, type Value } from './value.js';

/** From this length on, joining strings counts towards the time slice. */
export const LONG_TEXT = 1024;
const HUGE_TEXT = 4 * 1024 * 1024;
const HUGE_TEXT_UNDER_LIMIT = 256 * 1024;
/** Under a limit, a string that is yet to be copied counts as this much longer, so that few are between two checks. */
const UNREAD_WEIGHT = 16;

/** A comparison's metamethod counts only if both operands have the same one. */
function sharedMetamethod(a: Value, b: Value, key: FieldKey): Value {
  const handler = typeOf(a) === typeOf(b) ? findMetamethod(a, key) : undefined;
  return handler !== undefined && handler === findMetamethod(b, key) ? handler : undefined;
}

function orderError(a: Value, operator: string, b: Value): OperatorError {
  return new OperatorError(`attempt to compare ${typeName(a)} ${operator} ${typeName(b)}`);
}

/** `a == b` */
export function equal(call: Call, a: Value, b: Value): OneResult {
  const handler = typeof a === 'object' ? sharedMetamethod(a, b, Metamethod.eq) : undefined;
  return handler === undefined ? rawEqual(a, b) : andThen(callMetamethod(call, handler, a, b), isTruthy);
}

/** `a < b` */
export function lessThan(call: Call, a: Value, b: Value): OneResult {
  if (typeof a === 'string' && typeof b === 'string') return spendOnComparing(a) && a < b;
  if (typeof a === 'number' && typeof b === 'number') return a < b;
  const handler = sharedMetamethod(a, b, Metamethod.lt);
  if (handler === undefined) throw orderError(a, '<', b);
  return andThen(callMetamethod(call, handler, a, b), isTruthy);
}

/** `a <= b` */
export function lessOrEqual(call: Call, a: Value, b: Value): OneResult {
  if (typeof a === 'string' && typeof b === 'string') return spendOnComparing(a) && a <= b;
  if (typeof a === 'number' && typeof b === 'number') return a <= b;
  const handler = sharedMetamethod(a, b, Metamethod.le);
  if (handler !== undefined) return andThen(callMetamethod(call, handler, a, b), isTruthy);
  const reverse = sharedMetamethod(a, b, Metamethod.lt);
  if (reverse === undefined) throw orderError(a, '<=', b);
  return andThen(callMetamethod(call, reverse, b, a), (isGreater) => !isTruthy(isGreater));
}

function spendOnComparing(text: string): true {
  if (text.length >= LONG_TEXT) spend(text.length >> 6);
  return true;
}

/** `a .. b .. c`, which joins from the right. */
export function concatenate(call: Call, ...parts: Value[]): OneResult {
  let joined = parts.pop();
  while (parts.length > 0) {
    const result = concatenateTwo(call, parts.pop(), joined);
    if (result === UNWIND) return concatenateLater(parts);
    joined = result;
  }
  return typeof joined === 'string' && joined.length >= LONG_TEXT ? payForJoined(joined) : joined;
}

/**
 * V8 joins strings lazily, and whoever first reads the result pays for the copy, so the time slice is
 * charged here. A huge result is copied at once, where the memory for it can still be refused, unless a loop
 * is appending to it.
 */
export function payForJoined(text: string): string {
  const { vm } = running;
  const hasLimit = vm.host.memoryLimit !== undefined;
  if (text.length >= (hasLimit ? HUGE_TEXT_UNDER_LIMIT : HUGE_TEXT)) {
    if (!vm.appends.putsOff(text.length)) {
      vm.host.reserve?.(text.length);
      return copyNow(text);
    }
    expectUnread(text.length);
  }
  expectText(hasLimit ? text.length * UNREAD_WEIGHT : text.length);
  spend(text.length >> 8);
  return text;
}

function concatenateLater(parts: Value[]): typeof UNWIND {
  return keep(METAMETHOD, (call, input) => concatenate(call, ...parts, firstResult(input)));
}

function concatenateTwo(call: Call, a: Value, b: Value): OneResult {
  const left = asString(a);
  const right = left === undefined ? undefined : asString(b);
  if (right !== undefined) return left + right;
  const handler = findMetamethod(a, Metamethod.concat) ?? findMetamethod(b, Metamethod.concat);
  if (handler === undefined)
    throw new OperatorError(`attempt to concatenate ${typeName(a)} with ${typeName(b)}`);
  return callMetamethod(call, handler, a, b);
}

/** `#value` */
export function lengthOf(call: Call, value: Value): OneResult {
  if (typeof value === 'string') return value.length;
  const handler = findMetamethod(value, Metamethod.len);
  if (handler !== undefined) return andThen(callMetamethod(call, handler, value, undefined), checkLength);
  if (value instanceof Table) return value.length();
  throw new OperatorError(`attempt to get length of a ${typeName(value)} value`);
}

function checkLength(length: Value): number {
  if (typeof length !== 'number') throw new OperatorError("'__len' must return a number");
  return length;
}
