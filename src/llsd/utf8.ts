// Turns a run of input bytes into a string.
// Invariant: bytes that are not UTF-8 are never replaced or dropped.

import { LlsdError } from './error.js';
import { RecentStrings } from './recent.js';

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const encoder = new TextEncoder();

/** Up to this length, a loop is faster than a call to the decoder. */
const SHORT = 20;
/** For each short length, an array of that many character codes to spread into `fromCharCode`. */
const codesByLength: number[][] = [];

/** The text, or `undefined` if the bytes are not UTF-8. */
export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string | undefined {
  const length = end - start;
  if (length <= SHORT) {
    const codes = (codesByLength[length] ??= Array.from({ length }, () => 0));
    let allBits = 0;
    for (let index = 0; index < length; index++) allBits |= codes[index] = bytes[start + index];
    if (allBits < 0x80) return String.fromCharCode(...codes);
  }
  const run = bytes.subarray(start, end);
  const text = decodeLeniently(run);
  // Not a fatal decoder: an exception for each of a million bad strings would take many seconds.
  return text.includes('\ufffd') && firstDifference(run, text) >= 0 ? undefined : text;
}

/** The offset of the first byte that is not UTF-8, or -1. */
export function findInvalidUtf8(bytes: Uint8Array): number {
  return firstDifference(bytes, decodeLeniently(bytes));
}

function decodeLeniently(bytes: Uint8Array): string {
  try {
    return decoder.decode(bytes);
  } catch {
    throw new LlsdError(`${bytes.length} bytes of text are more than a JavaScript string can hold`);
  }
}

function firstDifference(bytes: Uint8Array, text: string): number {
  return encoder.encode(text).findIndex((byte, index) => byte !== bytes[index]);
}

const recentStrings = new RecentStrings(decodeUtf8);
const recentKeys = new RecentStrings(decodeUtf8);

/** For a string value: its text, or a copy of its bytes if they are not UTF-8. */
export function decodeString(bytes: Uint8Array, start: number, end: number): string | Uint8Array {
  return recentStrings.get(bytes, start, end) ?? bytes.slice(start, end);
}

/** For what has to be text, such as a URI: if it is not UTF-8, one character for each byte (Latin-1). */
export function decodeText(bytes: Uint8Array, start: number, end: number): string {
  const text = decodeUtf8(bytes, start, end);
  if (text !== undefined) return text;
  let latin1 = '';
  for (let at = start; at < end; at += 4096) {
    latin1 += String.fromCharCode(...bytes.subarray(at, Math.min(at + 4096, end)));
  }
  return latin1;
}

/** `decodeUtf8` for a map key. */
export function decodeUtf8Key(bytes: Uint8Array, start: number, end: number): string | undefined {
  return recentKeys.get(bytes, start, end);
}

/** `decodeText` for a map key. */
export function decodeKey(bytes: Uint8Array, start: number, end: number): string {
  return recentKeys.get(bytes, start, end) ?? decodeText(bytes, start, end);
}
