// Finds out which form a document is in, and hands it to that form's reader.
// Invariant: binary is never guessed; it takes a header or the `form` option.

import { Byte, isWhitespace } from './ascii.js';
import { LlsdError } from './error.js';
import { BinaryReader } from './read-binary.js';
import { NotationReader } from './read-notation.js';
import { readPlainXml } from './read-plain-xml.js';
import { readXml } from './read-xml.js';
import { checkForm, FORMS, isBytes, type Form, type LlsdValue } from './values.js';

export interface ParseOptions {
  /** The form that the input must be in. Needed for binary without a header. @default detected */
  form?: Form;
}

/** Reads one LLSD value. Bad input throws an `LlsdError` with the byte offset of the fault. */
export function parse(input: Uint8Array | ArrayBuffer | string, options: ParseOptions = {}): LlsdValue {
  if (options.form !== undefined) checkForm(options.form);
  const bytes = toBytes(input);
  const hasByteOrderMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const first = skipWhitespace(bytes, hasByteOrderMark ? 3 : 0);
  const header = readHeader(bytes, first);
  const form = options.form ?? header?.form ?? (bytes[first] === Byte.LessThan ? 'xml' : 'notation');
  if (header && header.form !== form) {
    throw new LlsdError(`expected ${form} but the header says ${header.form}`, { offset: first });
  }
  const start = header?.end ?? first;
  if (form !== 'xml') return new (form === 'binary' ? BinaryReader : NotationReader)(bytes, start).document();
  const value = readPlainXml(bytes, start);
  return value === undefined ? readXml(bytes, start) : value;
}

function toBytes(input: Uint8Array | ArrayBuffer | string): Uint8Array {
  if (typeof input === 'string') return new TextEncoder().encode(input);
  if (input instanceof ArrayBuffer) return toBytes(new Uint8Array(input));
  if (!isBytes(input)) throw new TypeError('the input must be a string, a Uint8Array or an ArrayBuffer');
  if (input[0] === 0xff && input[1] === 0xfe) return fromUtf16(input, 'utf-16le');
  if (input[0] === 0xfe && input[1] === 0xff) return fromUtf16(input, 'utf-16be');
  // A plain view, because `slice` on Node's subclass shares memory where the readers need a copy.
  return input.constructor === Uint8Array
    ? input
    : new Uint8Array(input.buffer, input.byteOffset, input.length);
}

function fromUtf16(input: Uint8Array, encoding: string): Uint8Array {
  try {
    return toBytes(new TextDecoder(encoding, { fatal: true }).decode(input));
  } catch {
    throw new LlsdError('the input has the byte order mark of UTF-16 but is not UTF-16', { offset: 0 });
  }
}

// header = '<?' 'llsd/' form '?>', in any case and with any whitespace around the three parts
function readHeader(bytes: Uint8Array, start: number): { form: Form; end: number } | undefined {
  const nameStart = skipToken(bytes, start, '<?');
  if (nameStart === undefined) return undefined;
  for (const form of FORMS) {
    const nameEnd = skipToken(bytes, nameStart, `llsd/${form}`);
    const end = nameEnd && skipToken(bytes, nameEnd, '?>');
    if (end) return { form, end };
  }
  return undefined;
}

/** Where the input goes on after `token` and any whitespace, or `undefined` if the token is not there. */
function skipToken(bytes: Uint8Array, start: number, token: string): number | undefined {
  for (let index = 0; index < token.length; index++) {
    const byte = bytes[start + index];
    const isUpperCase = byte >= 0x41 && byte <= 0x5a;
    if ((isUpperCase ? byte | 0x20 : byte) !== token.charCodeAt(index)) return undefined;
  }
  return skipWhitespace(bytes, start + token.length);
}

function skipWhitespace(bytes: Uint8Array, start: number): number {
  let position = start;
  while (position < bytes.length && isWhitespace(bytes[position])) position++;
  return position;
}
