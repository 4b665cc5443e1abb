// Turns a run of input bytes into a string.
// Invariant: bytes that are not UTF-8 are never replaced or dropped.

import { LlsdError } from './error.js';

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const encoder = new TextEncoder();

/** Up to this length, a loop is faster than a call to the decoder. */
const SHORT = 24;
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

/** For a string value: its text, or a copy of its bytes if they are not UTF-8. */
export function decodeString(bytes: Uint8Array, start: number, end: number): string | Uint8Array {
  return decodeUtf8(bytes, start, end) ?? bytes.slice(start, end);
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

const KEY_SLOTS = 1024;
const LONGEST_KEPT_KEY = 64;
const recentKeys = new Array<string>(KEY_SLOTS).fill('');

/**
 * `decodeText` for a map key. Keys repeat, and the engine has to look up each new string before it can
 * be a property name, so handing back the string from last time saves both the decoding and the look-up.
 */
export function decodeKey(bytes: Uint8Array, start: number, end: number): string {
  const length = end - start;
  if (length > LONGEST_KEPT_KEY) return decodeText(bytes, start, end);
  let hash = 0;
  let allBits = 0;
  for (let at = start; at < end; at++) {
    hash = (hash * 31 + bytes[at]) & (KEY_SLOTS - 1);
    allBits |= bytes[at];
  }
  if (allBits >= 0x80) return decodeText(bytes, start, end);
  const recent = recentKeys[hash];
  if (recent.length === length) {
    let index = 0;
    while (index < length && recent.charCodeAt(index) === bytes[start + index]) index++;
    if (index === length) return recent;
  }
  return (recentKeys[hash] = decodeText(bytes, start, end));
}
