// Exponentiation, as C's `pow` does it.
//
// V8's `**` is off in the last digit for one whole exponent in ten, so that `10 ** -4` is not 0.0001. For
// those exponents this multiplies, and carries the rounding errors along to add them at the end.

const MAX_WHOLE_EXPONENT = 1024;
/** Beyond these the rounding error of a product is itself out of range. */
const SMALLEST = 1e-290;
const LARGEST = 1e290;

/** The leading 26 bits of `x`, so that the product of two such halves is exact. */
function upperHalf(x: number): number {
  const scaled = x * 0x800_0001;
  return scaled - (scaled - x);
}

/** What rounding took from `a * b`. */
function productError(a: number, b: number): number {
  const upperA = upperHalf(a);
  const upperB = upperHalf(b);
  const lowerA = a - upperA;
  const lowerB = b - upperB;
  return upperA * upperB - a * b + upperA * lowerB + lowerA * upperB + lowerA * lowerB;
}

function wholePower(base: number, exponent: number): number {
  const count = Math.abs(exponent);
  let result = base;
  let error = 0;
  for (let bit = 30 - Math.clz32(count); bit >= 0; bit--) {
    error = productError(result, result) + 2 * result * error;
    result *= result;
    if (((count >> bit) & 1) === 1) {
      error = productError(result, base) + base * error;
      result *= base;
    }
  }
  if (!(Math.abs(result) > SMALLEST && Math.abs(result) < LARGEST)) return base ** exponent;
  if (exponent > 0) return result + error;
  const inverse = 1 / result;
  return inverse + inverse * (1 - inverse * result - productError(inverse, result) - inverse * error);
}

export function power(a: number, b: number): number {
  if ((b | 0) === b && b !== 0 && Math.abs(b) <= MAX_WHOLE_EXPONENT) {
    // Scripts use powers of two as masks and shifts.
    return a === 2 && b > 0 && b < 32 ? (1 << b) >>> 0 : wholePower(a, b | 0);
  }
  const result = a ** b;
  // Unlike JavaScript, C gives 1 for `1^nan` and `(-1)^inf`.
  return result === result || !(a === 1 || (a === -1 && b === b * 2)) ? result : 1;
}
