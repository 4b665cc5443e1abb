// The `math` library. Each function is written out, so that the engine optimizes each on its own.
import { argumentError, checkInteger, checkNumber } from '../vm/arguments.js';
import { returnTwo } from '../vm/call.js';
import { power } from '../vm/power.js';
import type { Library } from './library.js';
import { perlinNoise } from './noise.js';
import { random } from './random.js';

const RADIANS_PER_DEGREE = Math.PI / 180;
const MIN_NORMAL = 2 ** -1022;
const bits = new DataView(new ArrayBuffer(8));

/** `exponent` is from -1022 to 1023. */
function powerOfTwo(exponent: number): number {
  bits.setUint32(0, (exponent + 1023) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** The `e` for which `x / 2^e` is at least a half and less than 1 in size, or 0 if there is none. */
function exponentOf(x: number): number {
  if (x === 0 || !Number.isFinite(x)) return 0;
  if (Math.abs(x) < MIN_NORMAL) return exponentOf(x * 2 ** 64) - 64;
  bits.setFloat64(0, x);
  return ((bits.getUint16(0) >> 4) & 0x7ff) - 1022;
}

/** `x * 2^exponent`, rounded once. */
function scale(x: number, exponent: number): number {
  if (exponent >= -1022 && exponent <= 1023) return x * powerOfTwo(exponent);
  if (x === 0 || !Number.isFinite(x)) return x;
  if (exponent > 0) return scale(x * 2 ** 1023, exponent - 1023);
  // The first factor leaves room for all 53 bits of any result that does not round to zero.
  return scale(x * 2 ** -969, exponent + 969);
}

/** Not `Math.sign`: NaN and -0 give 0. */
export function sign(x: number): number {
  return x > 0 ? 1 : x < 0 ? -1 : 0;
}

export const mathLibrary = {
  pi: Math.PI,
  tau: 2 * Math.PI,
  e: Math.E,
  phi: (1 + Math.sqrt(5)) / 2,
  sqrt2: Math.SQRT2,
  huge: Infinity,
  nan: NaN,

  abs(_call, x) {
    return Math.abs(checkNumber(x, 1, 'abs', arguments.length - 1));
  },

  acos(_call, x) {
    return Math.acos(checkNumber(x, 1, 'acos', arguments.length - 1));
  },

  asin(_call, x) {
    return Math.asin(checkNumber(x, 1, 'asin', arguments.length - 1));
  },

  atan(_call, x) {
    return Math.atan(checkNumber(x, 1, 'atan', arguments.length - 1));
  },

  ceil(_call, x) {
    return Math.ceil(checkNumber(x, 1, 'ceil', arguments.length - 1));
  },

  cos(_call, x) {
    return Math.cos(checkNumber(x, 1, 'cos', arguments.length - 1));
  },

  cosh(_call, x) {
    return Math.cosh(checkNumber(x, 1, 'cosh', arguments.length - 1));
  },

  exp(_call, x) {
    return Math.exp(checkNumber(x, 1, 'exp', arguments.length - 1));
  },

  floor(_call, x) {
    return Math.floor(checkNumber(x, 1, 'floor', arguments.length - 1));
  },

  log10(_call, x) {
    return Math.log10(checkNumber(x, 1, 'log10', arguments.length - 1));
  },

  sin(_call, x) {
    return Math.sin(checkNumber(x, 1, 'sin', arguments.length - 1));
  },

  sinh(_call, x) {
    return Math.sinh(checkNumber(x, 1, 'sinh', arguments.length - 1));
  },

  sqrt(_call, x) {
    return Math.sqrt(checkNumber(x, 1, 'sqrt', arguments.length - 1));
  },

  tan(_call, x) {
    return Math.tan(checkNumber(x, 1, 'tan', arguments.length - 1));
  },

  tanh(_call, x) {
    return Math.tanh(checkNumber(x, 1, 'tanh', arguments.length - 1));
  },

  deg(_call, x) {
    return checkNumber(x, 1, 'deg', arguments.length - 1) / RADIANS_PER_DEGREE;
  },

  rad(_call, x) {
    return checkNumber(x, 1, 'rad', arguments.length - 1) * RADIANS_PER_DEGREE;
  },

  isnan(_call, x) {
    return Number.isNaN(checkNumber(x, 1, 'isnan', arguments.length - 1));
  },

  isinf(_call, x) {
    return Math.abs(checkNumber(x, 1, 'isinf', arguments.length - 1)) === Infinity;
  },

  isfinite(_call, x) {
    return Number.isFinite(checkNumber(x, 1, 'isfinite', arguments.length - 1));
  },

  sign(_call, value) {
    return sign(checkNumber(value, 1, 'sign', arguments.length - 1));
  },

  round(_call, value) {
    const x = checkNumber(value, 1, 'round', arguments.length - 1);
    // JavaScript rounds a half up, and C away from zero.
    return x < 0 ? -Math.round(-x) : Math.round(x);
  },

  modf(call, value) {
    const x = checkNumber(value, 1, 'modf', arguments.length - 1);
    const whole = Math.trunc(x);
    // Not `x - whole` alone: a fraction of zero has the sign of `x`, and infinity has one too.
    return returnTwo(call, whole, x === whole ? (x < 0 || Object.is(x, -0) ? -0 : 0) : x - whole);
  },

  frexp(call, value) {
    const x = checkNumber(value, 1, 'frexp', arguments.length - 1);
    const exponent = exponentOf(x);
    return returnTwo(call, scale(x, -exponent), exponent);
  },

  // The next four check their second argument first, as the reference does.
  ldexp(_call, x, exponentValue) {
    const exponent = checkInteger(exponentValue, 2, 'ldexp', arguments.length - 1);
    return scale(checkNumber(x, 1, 'ldexp', arguments.length - 1), exponent);
  },

  atan2(_call, y, xValue) {
    const x = checkNumber(xValue, 2, 'atan2', arguments.length - 1);
    return Math.atan2(checkNumber(y, 1, 'atan2', arguments.length - 1), x);
  },

  fmod(_call, x, divisorValue) {
    const divisor = checkNumber(divisorValue, 2, 'fmod', arguments.length - 1);
    return checkNumber(x, 1, 'fmod', arguments.length - 1) % divisor;
  },

  pow(_call, x, exponentValue) {
    const exponent = checkNumber(exponentValue, 2, 'pow', arguments.length - 1);
    return power(checkNumber(x, 1, 'pow', arguments.length - 1), exponent);
  },

  log(_call, value, baseValue) {
    const x = checkNumber(value, 1, 'log', arguments.length - 1);
    if (baseValue === undefined) return Math.log(x);
    const base = checkNumber(baseValue, 2, 'log', 2);
    if (base === 2) return Math.log2(x);
    return base === 10 ? Math.log10(x) : Math.log(x) / Math.log(base);
  },

  min(_call, first, ...others) {
    let least = checkNumber(first, 1, 'min', arguments.length - 1);
    for (let i = 0; i < others.length; i++) {
      const x = checkNumber(others[i], i + 2, 'min', i + 2);
      if (x < least) least = x;
    }
    return least;
  },

  max(_call, first, ...others) {
    let greatest = checkNumber(first, 1, 'max', arguments.length - 1);
    for (let i = 0; i < others.length; i++) {
      const x = checkNumber(others[i], i + 2, 'max', i + 2);
      if (x > greatest) greatest = x;
    }
    return greatest;
  },

  clamp(_call, value, lowValue, highValue) {
    const x = checkNumber(value, 1, 'clamp', arguments.length - 1);
    const low = checkNumber(lowValue, 2, 'clamp', arguments.length - 1);
    const high = checkNumber(highValue, 3, 'clamp', arguments.length - 1);
    if (!(low <= high)) throw argumentError(3, 'clamp', 'max must be greater than or equal to min');
    return x < low ? low : x > high ? high : x;
  },

  lerp(_call, fromValue, toValue, weight) {
    const from = checkNumber(fromValue, 1, 'lerp', arguments.length - 1);
    const to = checkNumber(toValue, 2, 'lerp', arguments.length - 1);
    const t = checkNumber(weight, 3, 'lerp', arguments.length - 1);
    return t === 1 ? to : from + (to - from) * t;
  },

  map(_call, value, inLowValue, inHighValue, outLowValue, outHighValue) {
    const x = checkNumber(value, 1, 'map', arguments.length - 1);
    const inLow = checkNumber(inLowValue, 2, 'map', arguments.length - 1);
    const inHigh = checkNumber(inHighValue, 3, 'map', arguments.length - 1);
    const outLow = checkNumber(outLowValue, 4, 'map', arguments.length - 1);
    const outHigh = checkNumber(outHighValue, 5, 'map', arguments.length - 1);
    return outLow + ((x - inLow) * (outHigh - outLow)) / (inHigh - inLow);
  },

  noise(_call, x, y = 0, z = 0) {
    return perlinNoise(
      checkNumber(x, 1, 'noise', arguments.length - 1),
      checkNumber(y, 2, 'noise', 2),
      checkNumber(z, 3, 'noise', 3),
    );
  },

  ...random,
} satisfies Library;
