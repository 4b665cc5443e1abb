// `string.format`. A format is parsed once; as with patterns, a fault in it is raised when it is reached.
import { checkInteger, checkNumber, checkPresent, checkString } from '../vm/arguments.js';
import { spend, spendOnReading } from '../vm/budget.js';
import { firstResult, UNWIND, type Call, type Result } from '../vm/call.js';
import { toText } from '../vm/coerce.js';
import { LuauError } from '../vm/errors.js';
import { keep, NativeRoutine } from '../vm/unwind.js';
import type { Value } from '../vm/value.js';
import { Cache, MAX_CACHED_LENGTH } from './cache.js';
import { toInt64, toUint64 } from './checks.js';
import { exponentText, fixedText, generalText, withPoint } from './float-text.js';
import type { Library } from './library.js';
import { beforeZero, returnText, TextBuilder, textInPieces } from './text.js';

/** `toText` has added the frame that a script can count. */
const FORMAT = new NativeRoutine('format', { levels: 0 });
const DIRECTIVE = /%([-+ #0]*)(\d{0,2})(?:\.(\d{0,2}))?([^]?)/y;
const MAX_FLAGS = 5;
const NO_PRECISION = -1;
/** From this length on the reference does not hand a string to C, which would end it at a zero byte. */
const LONG_STRING = 100;
/** What `%q` writes for a byte, if not the byte itself. */
const ESCAPES = new Array<string | undefined>(256).fill(undefined);
for (const escaped of '"\\\n') ESCAPES[escaped.charCodeAt(0)] = `\\${escaped}`;
ESCAPES[0] = '\\000';
ESCAPES[13] = '\\r';

const enum Kind {
  Signed,
  Unsigned,
  Float,
  Byte,
  String,
  Quoted,
  Any,
  Fault,
}

const KINDS: [string, Kind][] = [
  ['di', Kind.Signed],
  ['ouxX', Kind.Unsigned],
  ['feEgG', Kind.Float],
  ['c', Kind.Byte],
  ['s', Kind.String],
  ['q', Kind.Quoted],
  ['*', Kind.Any],
];

interface Directive {
  /** The text between the previous directive and this one. */
  readonly before: string;
  readonly kind: Kind;
  readonly letter: string;
  /** Whether it has no flags, width or precision. */
  readonly isBare: boolean;
  readonly isLeftAligned: boolean;
  readonly isZeroPadded: boolean;
  readonly isAlternate: boolean;
  /** What stands before a number that is not negative. */
  readonly plus: string;
  readonly width: number;
  readonly precision: number;
  readonly fault: string | undefined;
}

interface Format {
  readonly directives: Directive[];
  readonly tail: string;
}

function faultOf(whole: string, flags: string, letter: string, kind: Kind): string | undefined {
  if (flags.length > MAX_FLAGS) return 'invalid format (repeated flags)';
  if (letter >= '0' && letter <= '9') return 'invalid format (width or precision too long)';
  if (kind === Kind.Any && whole !== '%*') return "'%*' does not take a form";
  if (kind !== Kind.Fault) return undefined;
  // The reference's message ends at the zero byte.
  return letter === '' || letter === '\0' ? "invalid option '%" : `invalid option '%${letter}' to 'format'`;
}

function toDirective(before: string, [whole, flags, width, precision, letter]: string[]): Directive {
  const kind = KINDS.find(([letters]) => letter !== '' && letters.includes(letter))?.[1] ?? Kind.Fault;
  const fault = faultOf(whole, flags, letter, kind);
  return {
    before,
    kind: fault === undefined ? kind : Kind.Fault,
    letter,
    isBare: whole.length === 2,
    isLeftAligned: flags.includes('-'),
    isZeroPadded: flags.includes('0'),
    isAlternate: flags.includes('#'),
    plus: flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '',
    width: Number(width),
    precision: precision === undefined ? NO_PRECISION : Number(precision),
    fault,
  };
}

/** Reads no more than `limit` directives: one without an argument is an error, whatever follows it. */
function parseFormat(text: string, limit = Infinity): Format {
  const directives: Directive[] = [];
  let literal = new TextBuilder();
  let from = 0;
  for (let at; directives.length < limit && (at = text.indexOf('%', from)) >= 0;) {
    if (text[at + 1] === '%') {
      literal.add(text.slice(from, at + 1));
      from = at + 2;
    } else {
      literal.add(text.slice(from, at));
      DIRECTIVE.lastIndex = at;
      directives.push(toDirective(literal.finish(), DIRECTIVE.exec(text) as string[]));
      literal = new TextBuilder();
      from = DIRECTIVE.lastIndex;
    }
  }
  spend(directives.length * 20 + (text.length >> 2));
  literal.add(text.slice(from));
  return { directives, tail: literal.finish() };
}

const formats = new Cache(parseFormat);

function pad({ width, isLeftAligned }: Directive, text: string): string {
  if (text.length >= width) return text;
  return isLeftAligned ? text.padEnd(width) : text.padStart(width);
}

function padNumber(directive: Directive, prefix: string, digits: string, takesZeros: boolean): string {
  if (!(takesZeros && directive.isZeroPadded) || directive.isLeftAligned)
    return pad(directive, prefix + digits);
  return prefix + digits.padStart(directive.width - prefix.length, '0');
}

function withPrecision({ precision }: Directive, digits: string): string {
  if (precision === NO_PRECISION) return digits;
  return precision === 0 && digits === '0' ? '' : digits.padStart(precision, '0');
}

function formatSigned(directive: Directive, number: number): string {
  const integer = toInt64(number);
  if (directive.isBare) return `${integer}`;
  const digits = withPrecision(directive, `${integer < 0 ? -integer : integer}`);
  return padNumber(
    directive,
    integer < 0 ? '-' : directive.plus,
    digits,
    directive.precision === NO_PRECISION,
  );
}

/** Several times as fast as `toString(16)`, which is no builtin of the engine's but a call out of it. */
function hexadecimal(integer: number, digits: string): string {
  let text = digits[integer & 15];
  while ((integer >>>= 4) !== 0) text = digits[integer & 15] + text;
  return text;
}

function unsignedDigits(number: number, letter: string): string {
  if (number >>> 0 === number) {
    if (letter === 'x') return hexadecimal(number, '0123456789abcdef');
    if (letter === 'X') return hexadecimal(number, '0123456789ABCDEF');
  }
  const digits = toUint64(number).toString(letter === 'u' ? 10 : letter === 'o' ? 8 : 16);
  return letter === 'X' ? digits.toUpperCase() : digits;
}

function formatUnsigned(directive: Directive, number: number): string {
  const { letter } = directive;
  const bare = unsignedDigits(number, letter);
  let digits = withPrecision(directive, bare);
  let prefix = '';
  if (directive.isAlternate && letter === 'o' && digits[0] !== '0') digits = `0${digits}`;
  if (directive.isAlternate && (letter === 'x' || letter === 'X') && bare !== '0') prefix = `0${letter}`;
  return padNumber(directive, prefix, digits, directive.precision === NO_PRECISION);
}

function floatDigits({ letter, precision, isAlternate }: Directive, magnitude: number): string {
  if (!Number.isFinite(magnitude)) return magnitude === Infinity ? 'inf' : 'nan';
  const places = precision === NO_PRECISION ? 6 : precision;
  if (letter === 'f')
    return isAlternate ? withPoint(fixedText(magnitude, places)) : fixedText(magnitude, places);
  if (letter === 'e' || letter === 'E') return exponentText(magnitude, places, isAlternate);
  return generalText(magnitude, Math.max(places, 1), isAlternate);
}

function formatFloat(directive: Directive, number: number): string {
  const sign = number < 0 || Object.is(number, -0) ? '-' : directive.plus;
  const digits = floatDigits(directive, Math.abs(number));
  const isUpper = directive.letter === 'E' || directive.letter === 'G';
  return padNumber(directive, sign, isUpper ? digits.toUpperCase() : digits, Number.isFinite(number));
}

function formatString(directive: Directive, text: string): string {
  const { isBare, precision } = directive;
  if (isBare || (precision === NO_PRECISION && text.length >= LONG_STRING)) return text;
  spendOnReading(text.length);
  return pad(directive, beforeZero(precision === NO_PRECISION ? text : text.slice(0, precision)));
}

function quotedPiece(text: string, from: number, to: number): string {
  let quoted = from === 0 ? '"' : '';
  for (let at = from; at < to; at++) {
    const escape = ESCAPES[text.charCodeAt(at)];
    if (escape === undefined) continue;
    quoted += text.slice(from, at) + escape;
    from = at + 1;
  }
  return quoted + text.slice(from, to) + (to === text.length ? '"' : '');
}

function convert(call: Call, directive: Directive, value: Value, position: number): string | typeof UNWIND {
  switch (directive.kind) {
    case Kind.Signed:
      return formatSigned(directive, checkNumber(value, position, 'format', position));
    case Kind.Unsigned:
      return formatUnsigned(directive, checkNumber(value, position, 'format', position));
    case Kind.Float:
      return formatFloat(directive, checkNumber(value, position, 'format', position));
    case Kind.Byte:
      return pad(directive, String.fromCharCode(checkInteger(value, position, 'format', position) & 0xff));
    case Kind.String:
      return formatString(directive, checkString(value, position, 'format', position));
    case Kind.Quoted: {
      const text = checkString(value, position, 'format', position);
      return textInPieces(text, text.length, quotedPiece) as string | typeof UNWIND;
    }
    case Kind.Any:
      return toText(call, value);
    case Kind.Fault:
      throw new LuauError(directive.fault);
  }
}

/** Returns `output` followed by what the format gives from the directive at `index` on. */
function formatFrom(call: Call, format: Format, values: Value[], index: number, output: string): Result {
  const { directives } = format;
  for (; index < directives.length; index++) {
    checkPresent(index + 2, values.length + 1);
    const directive = directives[index];
    const text = convert(call, directive, values[index], index + 2);
    output += directive.before;
    if (text === UNWIND) return keepFormatting(format, values, index + 1, output);
    output += text;
  }
  return returnText(output + format.tail);
}

function keepFormatting(format: Format, values: Value[], index: number, output: string): Result {
  return keep(FORMAT, (call, input) =>
    formatFrom(call, format, values, index, output + (firstResult(input) as string)),
  );
}

export const stringFormat = {
  format(call, formatText, ...values) {
    const text = checkString(formatText, 1, 'format', arguments.length - 1);
    const format = text.length > MAX_CACHED_LENGTH ? parseFormat(text, values.length + 1) : formats.get(text);
    return formatFrom(call, format, values, 0, '');
  },
} satisfies Library;
