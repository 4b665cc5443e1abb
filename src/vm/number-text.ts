// Numbers to text and back, as Luau writes and reads them.
import { spendOnReading } from './budget.js';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const HEXADECIMAL = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/i;
const NOT_FINITE = /^([+-]?)(?:(inf(?:inity)?)|nan(?:\(\w*\))?)$/i;
/** More hexadecimal digits than a double can tell apart. */
const MAX_HEX_DIGITS = 20;
/** A double holds every whole number of this many digits. */
const EXACT_DIGITS = 15;
const DIGIT_ZERO = 48;
const POINT = 46;
/** Longer text is rare, and counts towards the time slice. */
const USUAL_LENGTH = 32;

/** The shortest text that reads back as the same number. */
export function numberToText(value: number): string {
  const magnitude = Math.abs(value);
  if (magnitude >= 1e-6 && magnitude < 1e21) return `${value}`;
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  if (value !== value) return 'nan';
  if (magnitude === Infinity) return value < 0 ? '-inf' : 'inf';
  // JavaScript's text, but for the exponent, which has two digits at least.
  return `${value}`.replace(/e-(\d)$/, 'e-0$1');
}

export function isSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13);
}

/** What `tonumber` and arithmetic make of a string: all that C's `strtod` reads, between blanks. */
export function textToNumber(text: string): number | undefined {
  return readPlain(text) ?? readAnyForm(text);
}

/** Most text is a few digits, perhaps around a point. Both sides of the division are exact, so it rounds well. */
function readPlain(text: string): number | undefined {
  if (text === '' || text.length > EXACT_DIGITS) return undefined;
  let digits = 0;
  let divisor = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= DIGIT_ZERO && code <= DIGIT_ZERO + 9) {
      digits = digits * 10 + (code - DIGIT_ZERO);
      divisor *= 10;
    } else if (code === POINT && divisor === 0 && at > 0) divisor = 1;
    else return undefined;
  }
  return divisor === 0 ? digits : digits / divisor;
}

function readAnyForm(text: string): number | undefined {
  if (text.length > USUAL_LENGTH) spendOnReading(text.length * 16);
  // The reference hands C the string, which ends at a zero byte.
  const zero = text.indexOf('\0');
  let start = 0;
  let end = zero < 0 ? text.length : zero;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  const trimmed = text.slice(start, end);
  if (DECIMAL.test(trimmed)) return Number(trimmed);

  const hexadecimal = HEXADECIMAL.exec(trimmed);
  const found = hexadecimal ?? NOT_FINITE.exec(trimmed);
  if (found === null) return undefined;
  const sign = found[1] === '-' ? -1 : 1;
  if (hexadecimal === null) return found[2] === undefined ? NaN : sign * Infinity;
  const [, , whole, fraction = '', exponent = '0'] = hexadecimal;
  return sign * scaleHexDigits((whole + fraction).replace(/^0+/, ''), Number(exponent) - 4 * fraction.length);
}

function scaleHexDigits(digits: string, exponent: number): number {
  if (digits === '') return 0;
  const scale = exponent + 4 * Math.max(0, digits.length - MAX_HEX_DIGITS);
  // In two steps, since 2^scale alone may be out of range when the product is not.
  const half = Math.trunc(scale / 2);
  return Number(`0x${digits.slice(0, MAX_HEX_DIGITS)}`) * 2 ** half * 2 ** (scale - half);
}
