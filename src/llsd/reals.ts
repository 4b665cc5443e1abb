// Reals as text, for notation and XML.
// Invariant: a finite real is written with the fewest digits that read back as it, as `String` writes it.

import { Byte, isDigit } from './ascii.js';
import { LlsdError, quote } from './error.js';
import { fillDigits, type Output } from './output.js';

// `Number` alone would also take hex, and nothing at all.
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

export function realFromText(text: string): number {
  if (DECIMAL.test(text)) return Number(text);
  if (/^[+-]?nan$/i.test(text)) return NaN;
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  throw new LlsdError(`${quote(text)} is not a number`);
}

/**
 * The fast path, for up to 22 digits with no exponent: it steps over them and returns the nearest double.
 * It stays where it is and returns `undefined` for any other text, and when it cannot be sure.
 */
export function readDecimal(input: { readonly bytes: Uint8Array; position: number }): number | undefined {
  const { bytes } = input;
  const isNegative = bytes[input.position] === Byte.Minus;
  const start = input.position + (isNegative ? 1 : 0);
  // The first 15 digits, which a double holds exactly, and the others.
  let high = 0;
  let low = 0;
  let digits = 0;
  let point = -1;
  let end = start;
  for (; end < bytes.length; end++) {
    const byte = bytes[end];
    if (isDigit(byte)) {
      if (++digits <= 15) high = high * 10 + (byte - Byte.Zero);
      else low = low * 10 + (byte - Byte.Zero);
    } else if (byte === Byte.Dot && point < 0) {
      point = digits;
    } else if (byte === Byte.Dot || (byte | 0x20) === Byte.E) {
      return undefined;
    } else {
      break;
    }
  }
  if (digits === 0 || digits > 22) return undefined;
  const divisor = POWERS_OF_TEN[point < 0 ? 0 : digits - point];
  const size =
    digits <= 15 ? high / divisor : nearestQuotient(high, POWERS_OF_TEN[digits - 15], low, divisor);
  if (Number.isNaN(size)) return undefined;
  input.position = end;
  return isNegative ? -size : size;
}

/** The double nearest to `(high * scale + low) / divisor`, or NaN if that is too near halfway to tell. */
function nearestQuotient(high: number, scale: number, low: number, divisor: number): number {
  const whole = high * scale + low;
  const lost = high * scale - whole + low + productError(high, scale);
  const quotient = whole / divisor;
  const remainder = whole - quotient * divisor - productError(quotient, divisor) + lost;
  // Only the last sum above and this division have rounded, by far less than the margin.
  const correction = remainder / divisor;
  const nearest = quotient + correction * (1 + MARGIN);
  return nearest === quotient + correction * (1 - MARGIN) ? nearest : NaN;
}

export function writeReal(output: Output, value: number): void {
  if (Number.isNaN(value)) return output.ascii('nan');
  if (value < 0 || Object.is(value, -0)) output.byte(Byte.Minus);
  const size = Math.abs(value);
  if (size >= 1e-5 && size < 1e15 && writeOrdinaryReal(output, size)) return;
  output.ascii(size === Infinity ? 'inf' : String(size));
}

/** Every power of ten that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
/** Far above the rounding error below. A choice that is closer than this is left to `String`. */
const MARGIN = 1e-5;
const bits = new DataView(new ArrayBuffer(8));

/**
 * The fast path, for `String` takes half the time of formatting a document of positions. It scales `size` to
 * 17 digits before the point, exactly, and rounds that to 15, 16 or 17 digits: the first that stays nearer
 * to `size` than to the next double. It writes nothing and returns false when it cannot be sure.
 */
function writeOrdinaryReal(output: Output, size: number): boolean {
  let decimals = size < 1000 ? 14 : 2;
  while (size * POWERS_OF_TEN[decimals] < 1e16) decimals++;
  const scale = POWERS_OF_TEN[decimals];
  const scaled = size * scale;
  // The first nine digits, and the other eight with their fraction.
  const high = Math.floor(scaled / 1e8);
  const low = scaled - high * 1e8 + productError(size, scale);
  const reach = halfGap(size) * scale;
  for (let step = 100; step >= 1; step /= 10) {
    const rounded = roundHalfToEven(low / step) * step;
    const distance = Math.abs(rounded - low);
    if (distance > reach + MARGIN) continue;
    if (distance > reach - MARGIN || rounded < 0 || rounded >= 1e8) return false;
    writeDigits(output, high, rounded, decimals);
    return true;
  }
  return false;
}

function roundHalfToEven(value: number): number {
  // A double of this size has no room for a fraction, so the addition does the rounding.
  const large = 1.5 * 2 ** 52;
  return value + large - large;
}

/** What rounding took from `a * b`, exactly (Dekker's product). */
function productError(a: number, b: number): number {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

function highHalf(value: number): number {
  const spread = value * (2 ** 27 + 1);
  return spread - (spread - value);
}

/** Half the way to the next double. Below a power of two it is less, but those have 15 digits at most here. */
function halfGap(size: number): number {
  bits.setFloat64(0, size);
  bits.setInt32(0, bits.getInt32(0) & 0x7ff00000);
  bits.setInt32(4, 0);
  return bits.getFloat64(0) / 2 ** 53;
}

/** Writes nine and eight digits, of which the last `decimals` follow the point, without trailing zeros. */
function writeDigits(output: Output, high: number, low: number, decimals: number): void {
  // Below 1, zeros come first.
  const zeros = Math.max(decimals - 16, 0);
  const start = output.claim(zeros + 18);
  const { bytes } = output;
  const end = start + zeros + 18;
  const point = end - decimals - 1;
  fillDigits(bytes, end - 8, end, low);
  fillDigits(bytes, start + 1, end - 8, high);
  for (let at = start; at < point; at++) bytes[at] = bytes[at + 1];
  bytes[point] = Byte.Dot;
  let last = end - 1;
  while (bytes[last] === Byte.Zero) last--;
  output.length = last === point ? point : last + 1;
}
