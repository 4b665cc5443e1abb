// Binary values as text, for notation and XML: base64 and base16.
// Invariant: a decoder refuses what is not in its alphabet; it skips nothing but whitespace.

import { Byte, hexValue, isWhitespace } from './ascii.js';
import { LlsdError, quote } from './error.js';
import type { Output } from './output.js';

const BASE64_DIGITS = new TextEncoder().encode(
  'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/',
);
const BASE64_VALUES = new Int8Array(128).fill(-1);
BASE64_DIGITS.forEach((digit, value) => (BASE64_VALUES[digit] = value));

export function writeBase64(output: Output, data: Uint8Array): void {
  const { length } = data;
  let at = output.claim(Math.ceil(length / 3) * 4);
  const { bytes } = output;
  for (let index = 0; index < length; index += 3) {
    const hasSecond = index + 1 < length;
    const hasThird = index + 2 < length;
    const bits =
      (data[index] << 16) | (hasSecond ? data[index + 1] << 8 : 0) | (hasThird ? data[index + 2] : 0);
    bytes[at++] = BASE64_DIGITS[bits >> 18];
    bytes[at++] = BASE64_DIGITS[(bits >> 12) & 63];
    bytes[at++] = hasSecond ? BASE64_DIGITS[(bits >> 6) & 63] : Byte.Equals;
    bytes[at++] = hasThird ? BASE64_DIGITS[bits & 63] : Byte.Equals;
  }
}

/** Padding is optional. */
export function decodeBase64(text: string): Uint8Array {
  let end = text.length;
  while (text.charCodeAt(end - 1) === Byte.Equals || isWhitespace(text.charCodeAt(end - 1))) end--;
  return decodeDigits(text.slice(0, end), 6);
}

export function decodeBase16(text: string): Uint8Array {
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
