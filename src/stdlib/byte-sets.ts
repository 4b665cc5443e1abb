// The sets of bytes that a pattern's classes stand for, as in C's default locale.
import { Cache } from './cache.js';

/** 1 at each byte that is a member, and 0 at the others. */
export type ByteSet = Uint8Array;

/** The first and last byte of each range in a class. */
const CLASS_RANGES: Record<string, string | undefined> = {
  a: 'azAZ',
  c: '\0\x1f\x7f\x7f',
  d: '09',
  g: '!~',
  l: 'az',
  p: '!/:@[`{~',
  s: '\t\r  ',
  u: 'AZ',
  w: 'azAZ09',
  x: '09afAF',
  z: '\0\0',
};

/** Whether `%` and this character name a class, and do not just stand for the character. */
export function isClassLetter(character: string): boolean {
  return CLASS_RANGES[character.toLowerCase()] !== undefined;
}

function addEscaped(set: ByteSet, character: string): void {
  const ranges = CLASS_RANGES[character.toLowerCase()];
  if (ranges === undefined) {
    set[character.charCodeAt(0)] = 1;
    return;
  }
  const members = new Uint8Array(256);
  for (let i = 0; i < ranges.length; i += 2)
    members.fill(1, ranges.charCodeAt(i), ranges.charCodeAt(i + 1) + 1);
  const complement = character < 'a' ? 1 : 0;
  for (let byte = 0; byte < 256; byte++) set[byte] |= members[byte] ^ complement;
}

/** `[` `^`? (`%` letter | byte `-` byte | byte)+ `]` */
function readBrackets(text: string): ByteSet {
  const set = new Uint8Array(256);
  const isComplement = text[1] === '^';
  const end = text.length - 1;
  const escapes = new Set<string>();
  for (let at = isComplement ? 2 : 1; at < end; at++) {
    if (text[at] === '%') {
      escapes.add(text[++at]);
    } else if (text[at + 1] === '-' && at + 2 < end) {
      set.fill(1, text.charCodeAt(at), text.charCodeAt((at += 2)) + 1);
    } else {
      set[text.charCodeAt(at)] = 1;
    }
  }
  for (const character of escapes) addEscaped(set, character);
  return isComplement ? set.map((member) => 1 - member) : set;
}

function readClass(text: string): ByteSet {
  if (text[0] === '[') return readBrackets(text);
  if (text === '.') return ALL_BYTES;
  const set = new Uint8Array(256);
  if (text[0] === '%') addEscaped(set, text[1]);
  else set[text.charCodeAt(0)] = 1;
  return set;
}

/** By the text of one whole class, such as `x`, `.`, `%d` or `[^a-z]`. */
export const byteSets = new Cache(readClass);

const singletons: ByteSet[] = [];

export function setOfByte(byte: number): ByteSet {
  return (singletons[byte] ??= new Uint8Array(256).fill(1, byte, byte + 1));
}

export const NO_BYTES: ByteSet = new Uint8Array(256);
export const ALL_BYTES: ByteSet = new Uint8Array(256).fill(1);

export function unionOf(a: ByteSet, b: ByteSet): ByteSet {
  const union = a.slice();
  for (let byte = 0; byte < 256; byte++) union[byte] |= b[byte];
  return union;
}

export function areDisjoint(a: ByteSet, b: ByteSet): boolean {
  for (let byte = 0; byte < 256; byte++) if ((a[byte] & b[byte]) === 1) return false;
  return true;
}
