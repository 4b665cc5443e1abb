// Reads an integer in any base, for `tonumber`, as C's `strtoull` does: a negative number wraps around
// at 2^64, and one too large becomes the largest.
import { spend } from '../vm/budget.js';
import { isSpace } from '../vm/number-text.js';

const NOT_A_DIGIT = 36;

/** The reference hands C the string, which ends in a zero byte. */
function byteAt(text: string, at: number): number {
  return at < text.length ? text.charCodeAt(at) : 0;
}

function digitAt(text: string, at: number): number {
  const byte = byteAt(text, at);
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const lowerCase = byte | 0x20;
  return lowerCase >= 0x61 && lowerCase <= 0x7a ? lowerCase - 0x61 + 10 : NOT_A_DIGIT;
}

function skipSpaces(text: string, at: number): number {
  while (isSpace(byteAt(text, at))) at++;
  return at;
}

function readExactly(text: string, at: number, base: number, isNegative: boolean): number {
  const range = 1n << 64n;
  let exact = 0n;
  while (text[at] === '0') at++;
  for (let digit; (digit = digitAt(text, at++)) < base;) {
    exact = exact * BigInt(base) + BigInt(digit);
    if (exact >= range) return Number(range);
  }
  return Number(isNegative ? range - exact : exact);
}

export function parseInBase(text: string, base: number): number | undefined {
  spend(text.length >> 2);
  let start = skipSpaces(text, 0);
  const sign = text.charAt(start);
  if (sign === '-' || sign === '+') start++;
  if (base === 16 && digitAt(text, start) === 0 && (byteAt(text, start + 1) | 0x20) === 0x78) start += 2;
  let number = 0;
  let end = start;
  for (let digit; (digit = digitAt(text, end)) < base; end++) number = number * base + digit;
  if (end === start || byteAt(text, skipSpaces(text, end)) !== 0) return undefined;
  const isExact = number === 0 || (number <= Number.MAX_SAFE_INTEGER && sign !== '-');
  return isExact ? number : readExactly(text, start, base, sign === '-');
}
