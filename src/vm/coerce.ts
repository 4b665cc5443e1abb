// The conversions between numbers and strings that operators and `tostring` make.
import { firstResult, forOne, UNWIND, type Call, type OneResult } from './call.js';
import { LuauError } from './errors.js';
import { Metamethod } from './meta.js';
import { findMetamethod, toFunction } from './metamethods.js';
import { numberToText, textToNumber } from './number-text.js';
import { running } from './running.js';
import { keep, NativeRoutine } from './unwind.js';
import { typeName, Vector, type Value } from './value.js';

const TOSTRING = new NativeRoutine('tostring');

/** A number, or a string that reads as one. */
export function asNumber(value: Value): number | undefined {
  if (typeof value === 'number') return value;
  return typeof value === 'string' ? textToNumber(value) : undefined;
}

/** A string, or a number's text. */
export function asString(value: Value): string | undefined {
  if (typeof value === 'string') return value;
  return typeof value === 'number' ? numberToText(value) : undefined;
}

/** What `tostring` gives for a value that has no `__tostring`. */
export function rawToString(value: Value): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return numberToText(value);
  if (value === undefined) return 'nil';
  if (typeof value === 'boolean') return value ? 'true' : 'false';
  if (value instanceof Vector) return [value.x, value.y, value.z].map(numberToText).join(', ');
  return `${typeName(value)}: 0x${running.vm.addressOf(value).toString(16).padStart(16, '0')}`;
}

/** What `tostring` gives. */
export function toText(call: Call, value: Value): string | typeof UNWIND {
  const handler = typeof value === 'object' ? findMetamethod(value, Metamethod.tostring) : undefined;
  if (handler === undefined) return rawToString(value);
  const result = toFunction(handler)(forOne(call), value) as OneResult;
  return result === UNWIND
    ? keep(TOSTRING, (_call, input) => checkText(firstResult(input)))
    : checkText(result);
}

function checkText(result: Value): string {
  const text = asString(result);
  if (text === undefined) throw new LuauError("'__tostring' must return a string");
  return text;
}
