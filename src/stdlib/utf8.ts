// The `utf8` library. Overlong forms, surrogates and anything past U+10FFFF are invalid.
import { argumentError, checkInteger, checkString } from '../vm/arguments.js';
import { isSliceOver, spend } from '../vm/budget.js';
import { returnList, returnNone, returnThree, returnTwo, type Call, type Result } from '../vm/call.js';
import { LuauError } from '../vm/errors.js';
import { keep, NativeRoutine } from '../vm/unwind.js';
import type { Value } from '../vm/value.js';
import { checkSliceLength, optionalInteger } from './checks.js';
import type { Library } from './library.js';
import { BATCH } from './resumable.js';
import { absolutePosition } from './text.js';

const LEN = new NativeRoutine('len');
const OFFSET = new NativeRoutine('offset');
const MAX_CODE_POINT = 0x10ffff;
const INVALID = -1;

function encodedLength(code: number): number {
  return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

function encode(code: number): string {
  if (code < 0x80) return String.fromCharCode(code);
  const last = 0x80 | (code & 0x3f);
  if (code < 0x800) return String.fromCharCode(0xc0 | (code >> 6), last);
  const middle = 0x80 | ((code >> 6) & 0x3f);
  if (code < 0x10000) return String.fromCharCode(0xe0 | (code >> 12), middle, last);
  return String.fromCharCode(0xf0 | (code >> 18), 0x80 | ((code >> 12) & 0x3f), middle, last);
}

function isContinuation(text: string, index: number): boolean {
  return index < text.length && (text.charCodeAt(index) & 0xc0) === 0x80;
}

/** The code point that starts at `index`, or INVALID. */
function decode(text: string, index: number): number {
  const lead = text.charCodeAt(index);
  if (lead < 0x80) return lead;
  const length = Math.clz32(~(lead << 24));
  if (length < 2 || length > 4) return INVALID;
  let code = lead & (0x7f >> length);
  for (let i = 1; i < length; i++) {
    if (!isContinuation(text, index + i)) return INVALID;
    code = (code << 6) | (text.charCodeAt(index + i) & 0x3f);
  }
  const isSurrogate = code >= 0xd800 && code <= 0xdfff;
  return encodedLength(code) !== length || code > MAX_CODE_POINT || isSurrogate ? INVALID : code;
}

function decodeValid(text: string, index: number): number {
  const code = decode(text, index);
  if (code === INVALID) throw new LuauError('invalid UTF-8 code');
  return code;
}

/** Adds the characters that start from `index` on, and before `end`, to `count`. */
function countCharacters(call: Call, text: string, index: number, end: number, count: number): Result {
  while (index < end) {
    const from = index;
    for (const batchEnd = Math.min(end, index + BATCH); index < batchEnd; count++) {
      const code = decode(text, index);
      if (code === INVALID) return returnTwo(call, undefined, index + 1);
      index += encodedLength(code);
    }
    if (isSliceOver((index - from) >> 2)) return countLater(text, index, end, count);
  }
  return count;
}

function countLater(text: string, index: number, end: number, count: number): Result {
  return keep(LEN, (call) => countCharacters(call, text, index, end, count));
}

/** The index of the character `steps` after the one at `index`, or before it if negative; -1 if none. */
function stepOver(text: string, index: number, steps: number): number {
  for (; steps > 0; steps--) {
    if (index >= text.length) return -1;
    do index++;
    while (isContinuation(text, index));
  }
  for (; steps < 0; steps++) {
    if (index === 0) return -1;
    index = startOfCharacter(text, index - 1);
  }
  return index;
}

/** As `stepOver`, but as a position or nil, and a time slice can end on the way. */
function positionAfter(text: string, index: number, steps: number): Result {
  for (let batch; steps !== 0; steps -= batch) {
    batch = Math.max(-BATCH, Math.min(steps, BATCH));
    if (isSliceOver(Math.abs(batch) >> 1))
      return positionLater(text, stepOver(text, index, batch), steps - batch);
    if ((index = stepOver(text, index, batch)) < 0) return undefined;
  }
  return index + 1;
}

function positionLater(text: string, index: number, steps: number): Result {
  return keep(OFFSET, () => (index < 0 ? undefined : positionAfter(text, index, steps)));
}

function startOfCharacter(text: string, index: number): number {
  while (index > 0 && isContinuation(text, index)) index--;
  return index;
}

function nextCode(call: Call, value?: Value, position?: Value): Result {
  const text = checkString(value, 1, '', arguments.length - 1);
  const previous = typeof position === 'number' ? position | 0 : 0;
  const index = previous <= 0 ? 0 : stepOver(text, previous - 1, 1);
  if (index < 0 || index >= text.length) return returnNone(call);
  const code = decodeValid(text, index);
  if (isContinuation(text, index + encodedLength(code))) throw new LuauError('invalid UTF-8 code');
  return returnTwo(call, index + 1, code);
}

export const utf8Library = {
  charpattern: '[\0-\x7f\xc2-\xf4][\x80-\xbf]*',

  char(_call, ...values) {
    let text = '';
    for (let i = 0; i < values.length; i++) {
      const code = checkInteger(values[i], i + 1, 'char', i + 1);
      if (code < 0 || code > MAX_CODE_POINT) throw argumentError(i + 1, 'char', 'value out of range');
      text += encode(code);
    }
    spend(values.length);
    return text;
  },

  codes(call, value) {
    return returnThree(call, nextCode, checkString(value, 1, 'codes', arguments.length - 1), 0);
  },

  codepoint(call, value, firstValue, lastValue) {
    const text = checkString(value, 1, 'codepoint', arguments.length - 1);
    const first = absolutePosition(optionalInteger(firstValue, 2, 'codepoint', 1), text.length);
    const last = absolutePosition(optionalInteger(lastValue, 3, 'codepoint', first), text.length);
    if (first < 1) throw argumentError(2, 'codepoint', 'out of range');
    if (last > text.length) throw argumentError(3, 'codepoint', 'out of range');
    if (first === last) return decodeValid(text, first - 1);
    if (first > last) return returnNone(call);
    checkSliceLength(last - first + 1, arguments.length - 1);
    const codes: number[] = [];
    for (let index = first - 1; index < last; index += encodedLength(codes[codes.length - 1])) {
      codes.push(decodeValid(text, index));
    }
    return returnList(call, codes);
  },

  len(call, value, firstValue, lastValue) {
    const text = checkString(value, 1, 'len', arguments.length - 1);
    const first = absolutePosition(optionalInteger(firstValue, 2, 'len', 1), text.length);
    const last = absolutePosition(optionalInteger(lastValue, 3, 'len', -1), text.length);
    if (first < 1 || first > text.length + 1) throw argumentError(2, 'len', 'initial position out of string');
    if (last > text.length) throw argumentError(3, 'len', 'final position out of string');
    return countCharacters(call, text, first - 1, last, 0);
  },

  offset(_call, value, nthValue, positionValue) {
    const text = checkString(value, 1, 'offset', arguments.length - 1);
    const nth = checkInteger(nthValue, 2, 'offset', arguments.length - 1);
    const position = optionalInteger(positionValue, 3, 'offset', nth >= 0 ? 1 : text.length + 1);
    const from = absolutePosition(position, text.length) - 1;
    if (from < 0 || from > text.length) throw argumentError(3, 'offset', 'position out of range');
    if (nth !== 0 && isContinuation(text, from))
      throw new LuauError('initial position is a continuation byte');
    return nth === 0 ? startOfCharacter(text, from) + 1 : positionAfter(text, from, nth > 0 ? nth - 1 : nth);
  },
} satisfies Library;
