// Converts between the text of a UUID and its bytes in a document.
// Invariant: the text that comes out is 8-4-4-4-12 hex digits in lower case.

import { Byte, hexValue } from './ascii.js';
import { LlsdError, quote } from './error.js';
import type { Output } from './output.js';
import { RecentStrings } from './recent.js';
import { decodeText } from './utf8.js';

export const UUID_TEXT_LENGTH = 36;
const LOWER_CASE_UUID = /^[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}$/;

export function checkedUuid(text: string): string {
  if (LOWER_CASE_UUID.test(text)) return text;
  const lowerCase = text.toLowerCase();
  if (LOWER_CASE_UUID.test(lowerCase)) return lowerCase;
  throw new LlsdError(`${quote(text)} is not a UUID: expected 8-4-4-4-12 hex digits`);
}

const recentFromText = new RecentStrings((bytes, start, end) => checkedUuid(decodeText(bytes, start, end)));

/** From the 36 characters of notation and XML. */
export function decodeUuid(bytes: Uint8Array, start: number, end: number): string {
  return recentFromText.get(bytes, start, end);
}

const HEX_DIGITS = new TextEncoder().encode('0123456789abcdef');
/** Where in the text each byte's two digits are. */
const PLACES = Uint8Array.of(0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34);
/** The text of the UUID at hand. */
const digits = new Uint8Array(UUID_TEXT_LENGTH);
const digitsView = new DataView(digits.buffer);

const decoder = new TextDecoder();

const recentFromBytes = new RecentStrings((bytes, start) => {
  digits[8] = digits[13] = digits[18] = digits[23] = Byte.Minus;
  for (let index = 0; index < 16; index++) {
    digits[PLACES[index]] = HEX_DIGITS[bytes[start + index] >> 4];
    digits[PLACES[index] + 1] = HEX_DIGITS[bytes[start + index] & 15];
  }
  return decoder.decode(digits);
});

/** From the 16 bytes of the binary form. */
export function unpackUuid(bytes: Uint8Array, start: number, end: number): string {
  return recentFromBytes.get(bytes, start, end);
}

const HEX_VALUES = new Uint8Array(0x80).map((_, code) => hexValue(code));
const encoder = new TextEncoder();

export function writeUuid(output: Output, text: string): void {
  encoder.encodeInto(text, digits);
  output.copy(digitsView, 0, UUID_TEXT_LENGTH);
}

export function packUuid(text: string, bytes: Uint8Array, start: number): void {
  encoder.encodeInto(text, digits);
  for (let index = 0; index < 16; index++) {
    bytes[start + index] = (HEX_VALUES[digits[PLACES[index]]] << 4) | HEX_VALUES[digits[PLACES[index] + 1]];
  }
}
