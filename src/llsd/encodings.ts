// Binary values as text, for notation and XML: base64 and base16.
// Invariant: a decoder refuses what is not in its alphabet; it skips nothing but whitespace.

import { Byte, hexValue, isWhitespace } from './ascii.js';
import { LlsdError, quote } from './error.js';
import type { Output } from './output.js';
import { decodeText } from './utf8.js';

const BASE64_DIGITS = new TextEncoder().encode(
  'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/',
);
const BASE64_VALUES = new Int8Array(256).fill(-1);
BASE64_DIGITS.forEach((digit, value) => (BASE64_VALUES[digit] = value));

/** The two digits for each twelve bits, the first in the high byte. */
let digitPairs: Uint16Array | undefined;

function makeDigitPairs(): Uint16Array {
  return new Uint16Array(4096).map((_, bits) => (BASE64_DIGITS[bits >> 6] << 8) | BASE64_DIGITS[bits & 63]);
}

export function writeBase64(output: Output, data: Uint8Array): void {
  const pairs = (digitPairs ??= makeDigitPairs());
  const { length } = data;
  let at = output.claim(Math.ceil(length / 3) * 4);
  const { bytes, view } = output;
  let index = 0;
  for (; index + 2 < length; index += 3, at += 4) {
    const bits = (data[index] << 16) | (data[index + 1] << 8) | data[index + 2];
    view.setInt32(at, (pairs[bits >> 12] << 16) | pairs[bits & 0xfff]);
  }
  if (index === length) return;
  const hasSecond = index + 1 < length;
  const bits = (data[index] << 16) | (hasSecond ? data[index + 1] << 8 : 0);
  view.setUint16(at, pairs[bits >> 12]);
  bytes[at + 2] = hasSecond ? pairs[bits & 0xfff] >> 8 : Byte.Equals;
  bytes[at + 3] = Byte.Equals;
}

export function decodeBase64(bytes: Uint8Array, start: number, end: number): Uint8Array {
  return decodePlainBase64(bytes, start, end) ?? base64FromText(decodeText(bytes, start, end));
}

/** The fast path, for whole groups of four with no whitespace. */
function decodePlainBase64(bytes: Uint8Array, start: number, end: number): Uint8Array | undefined {
  if (end === start || (end - start) % 4 !== 0) return undefined;
  const padding = bytes[end - 1] !== Byte.Equals ? 0 : bytes[end - 2] !== Byte.Equals ? 1 : 2;
  const data = new Uint8Array(((end - start) >>> 2) * 3 - padding);
  const digitsEnd = end - padding;
  for (let at = start, length = 0; at < end; at += 4, length += 3) {
    const hasThird = at + 2 < digitsEnd;
    const hasFourth = at + 3 < digitsEnd;
    const bits =
      (BASE64_VALUES[bytes[at]] << 18) |
      (BASE64_VALUES[bytes[at + 1]] << 12) |
      (hasThird ? BASE64_VALUES[bytes[at + 2]] << 6 : 0) |
      (hasFourth ? BASE64_VALUES[bytes[at + 3]] : 0);
    if (bits < 0) return undefined;
    data[length] = bits >> 16;
    if (hasThird) data[length + 1] = bits >> 8;
    if (hasFourth) data[length + 2] = bits;
  }
  return data;
}

/** Padding is optional. */
export function base64FromText(text: string): Uint8Array {
  let end = text.length;
  while (text.charCodeAt(end - 1) === Byte.Equals || isWhitespace(text.charCodeAt(end - 1))) end--;
  return decodeDigits(text.slice(0, end), 6);
}

export function base16FromText(text: string): Uint8Array {
  return decodeDigits(text, 4);
}

function decodeDigits(text: string, bitsPerDigit: 4 | 6): Uint8Array {
  const bytes = new Uint8Array(Math.floor((text.length * bitsPerDigit) / 8));
  let length = 0;
  let bits = 0;
  let bitCount = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    const value = code > 0x7f ? -1 : bitsPerDigit === 6 ? BASE64_VALUES[code] : hexValue(code);
    if (value < 0) {
      if (isWhitespace(code)) continue;
      throw new LlsdError(`${quote(text[index])} is not a base${2 ** bitsPerDigit} digit`);
    }
    bits = (bits << bitsPerDigit) | value;
    bitCount += bitsPerDigit;
    if (bitCount >= 8) bytes[length++] = bits >> (bitCount -= 8);
  }
  if (bitCount >= bitsPerDigit) throw new LlsdError(`base${2 ** bitsPerDigit} text ends inside a byte`);
  return length === bytes.length ? bytes : bytes.slice(0, length);
}
