// Writes a finite number that is not negative as C's `%f`, `%e` and `%g` do.
//
// JavaScript's `toFixed` and `toExponential` are exact too, but they round a tie up, and C rounds it to
// the even digit.

/** Read from text, since `10 ** n` need not be exact. */
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));

/** Whether `value` lies exactly halfway between two multiples of `10 ^ -decimals`. */
function isTie(value: number, decimals: number): boolean {
  const halves = value * 2 ** (decimals + 1);
  return halves % 2 === 1 && (decimals >= 0 || BigInt(halves) % 5n ** BigInt(-decimals) === 0n);
}

/** `exact` is a tie, so it ends in a 5. */
function roundToEven(exact: string, roundedUp: string): string {
  const roundedDown = exact.replace(/\.?5$/, '');
  return Number(roundedDown.at(-1)) % 2 === 0 ? roundedDown : roundedUp;
}

export function fixedText(value: number, decimals: number): string {
  if (decimals < POWERS_OF_TEN.length) {
    // Fast path: rounding the product can move it onto a half, but never across one.
    const unit = POWERS_OF_TEN[decimals];
    const scaled = value * unit;
    const rounded = Math.round(scaled);
    if (scaled < 1e15 && rounded - scaled !== 0.5) {
      if (decimals === 0) return `${rounded}`;
      const whole = Math.floor(rounded / unit);
      return `${whole}.${`${rounded - whole * unit}`.padStart(decimals, '0')}`;
    }
  }
  if (value >= 1e21) return `${BigInt(value)}${(0).toFixed(decimals).slice(1)}`;
  const text = value.toFixed(decimals);
  return isTie(value, decimals) ? roundToEven(value.toFixed(decimals + 1), text) : text;
}

/** The digits and the exponent of `value`, with one digit before the point. */
function scientific(value: number, decimals: number): [string, number] {
  const text = value.toExponential(decimals);
  const mark = text.lastIndexOf('e');
  const digits = text.slice(0, mark);
  const exponent = Number(text.slice(mark + 1));
  if (!isTie(value, decimals - exponent)) return [digits, exponent];
  return [roundToEven(value.toExponential(decimals + 1).split('e')[0], digits), exponent];
}

function exponentSuffix(exponent: number): string {
  return `e${exponent < 0 ? '-' : '+'}${`${Math.abs(exponent)}`.padStart(2, '0')}`;
}

export function withPoint(digits: string): string {
  return digits.includes('.') ? digits : `${digits}.`;
}

function withoutTrailingZeros(digits: string): string {
  if (!digits.includes('.')) return digits;
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, digits[end - 1] === '.' ? end - 1 : end);
}

export function exponentText(value: number, decimals: number, keepsPoint: boolean): string {
  const [digits, exponent] = scientific(value, decimals);
  return (keepsPoint ? withPoint(digits) : digits) + exponentSuffix(exponent);
}

export function generalText(value: number, precision: number, keepsZeros: boolean): string {
  if (
    !keepsZeros &&
    precision < POWERS_OF_TEN.length &&
    value >= 0.1 &&
    value < POWERS_OF_TEN[precision] - 1
  ) {
    // Fast path: the result has no exponent, however it is rounded.
    let wholeDigits = 0;
    while (value >= POWERS_OF_TEN[wholeDigits]) wholeDigits++;
    return withoutTrailingZeros(fixedText(value, precision - wholeDigits));
  }
  const tidy = keepsZeros ? withPoint : withoutTrailingZeros;
  const [digits, exponent] = scientific(value, precision - 1);
  if (exponent < -4 || exponent >= precision) return tidy(digits) + exponentSuffix(exponent);
  const bare = digits.replace('.', '');
  if (exponent < 0) return tidy(`0.${'0'.repeat(-exponent - 1)}${bare}`);
  return tidy(`${bare.slice(0, exponent + 1)}.${bare.slice(exponent + 1)}`);
}
