// The `string` library: its functions on bytes and slices, joined with those of the `string-` files.
import { argumentError, checkInteger, checkString } from '../vm/arguments.js';
import { returnList, returnNone } from '../vm/call.js';
import { LuauError } from '../vm/errors.js';
import type { Value } from '../vm/value.js';
import { checkSliceLength, MAX_STRING_LENGTH, optionalInteger } from './checks.js';
import type { Library } from './library.js';
import { stringFormat } from './string-format.js';
import { stringPack } from './string-pack.js';
import { stringReplace } from './string-replace.js';
import { stringSearch } from './string-search.js';
import { absolutePosition, newBytes, returnText, textInPieces } from './text.js';

const NOT_ASCII = /[\x80-\xff]/;
const CASE_BIT = 0x20;

function swapCase(text: string, firstLetter: string): string {
  const first = firstLetter.charCodeAt(0);
  const bytes = newBytes(text.length);
  for (let i = 0; i < text.length; i++) {
    const byte = text.charCodeAt(i);
    bytes[i] = byte >= first && byte < first + 26 ? byte ^ CASE_BIT : byte;
  }
  return String.fromCharCode(...bytes);
}

/** JavaScript's own functions would change the letters of Latin-1 too. */
function lowerPiece(text: string, from: number, to: number): string {
  const piece = text.slice(from, to);
  return NOT_ASCII.test(piece) ? swapCase(piece, 'A') : piece.toLowerCase();
}

function upperPiece(text: string, from: number, to: number): string {
  const piece = text.slice(from, to);
  return NOT_ASCII.test(piece) ? swapCase(piece, 'a') : piece.toUpperCase();
}

function reversedPiece(text: string, from: number, to: number): string {
  const bytes = newBytes(to - from);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(text.length - 1 - from - i);
  return String.fromCharCode(...bytes);
}

function checkByte(value: Value, position: number): number {
  const byte = checkInteger(value, position, 'char', position);
  if (byte < 0 || byte > 0xff) throw argumentError(position, 'char', 'invalid value');
  return byte;
}

export const stringLibrary = {
  len(_call, value) {
    return checkString(value, 1, 'len', arguments.length - 1).length;
  },

  sub(_call, value, first, last) {
    const text = checkString(value, 1, 'sub', arguments.length - 1);
    const start = absolutePosition(checkInteger(first, 2, 'sub', arguments.length - 1), text.length);
    const end = absolutePosition(optionalInteger(last, 3, 'sub', -1), text.length);
    if (start === end && start > 0 && start <= text.length) return text[start - 1];
    return text.slice(start > 0 ? start - 1 : 0, end);
  },

  byte(call, value, first, last) {
    const text = checkString(value, 1, 'byte', arguments.length - 1);
    const position = absolutePosition(optionalInteger(first, 2, 'byte', 1), text.length);
    const start = Math.max(1, position);
    const end = Math.min(
      text.length,
      absolutePosition(optionalInteger(last, 3, 'byte', position), text.length),
    );
    if (start === end) return text.charCodeAt(start - 1);
    if (start > end) return returnNone(call);
    checkSliceLength(end - start + 1, arguments.length - 1);
    const bytes = newBytes(end - start + 1);
    for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(start - 1 + i);
    return returnList(call, bytes);
  },

  char(_call, ...values) {
    if (values.length === 1) return String.fromCharCode(checkByte(values[0], 1));
    for (let i = 0; i < values.length; i++) values[i] = checkByte(values[i], i + 1);
    return String.fromCharCode(...(values as number[]));
  },

  rep(_call, value, times) {
    const text = checkString(value, 1, 'rep', arguments.length - 1);
    const count = checkInteger(times, 2, 'rep', arguments.length - 1);
    if (count <= 0) return '';
    if (text.length * count > MAX_STRING_LENGTH) throw new LuauError('resulting string too large');
    return returnText(text.repeat(count));
  },

  reverse(_call, value) {
    const text = checkString(value, 1, 'reverse', arguments.length - 1);
    return textInPieces(text, text.length, reversedPiece);
  },

  lower(_call, value) {
    const text = checkString(value, 1, 'lower', arguments.length - 1);
    return textInPieces(text, text.length, lowerPiece);
  },

  upper(_call, value) {
    const text = checkString(value, 1, 'upper', arguments.length - 1);
    return textInPieces(text, text.length, upperPiece);
  },

  ...stringSearch,
  ...stringReplace,
  ...stringFormat,
  ...stringPack,
} satisfies Library;
