// Turns a script as someone saved it into the bytes that the compiler reads. All source passes through here.
// Invariant: lines keep their numbers, and bytes that no mark says to decode stay as they are.
import { isBytes } from '../../events/values.js';
import { MAX_SOURCE_BYTES } from '../../syntax/limits.js';
import { encodeText, fromByteArray } from '../values/text.js';

/** A script or a module: text, or the contents of a file. */
export type Source = string | Uint8Array;

/** What was given is no source code at all. The message reads on from the file's name and a colon. */
export class SourceError extends Error {
  override name = 'SourceError';
}

/** Not even UTF-16 can be longer than this and still be within the parser's limit. */
export const MAX_FILE_BYTES = 2 * MAX_SOURCE_BYTES + 2;
const UTF8_MARKS = /^(?:\xef\xbb\xbf)+/;

export function isSource(value: unknown): value is Source {
  return typeof value === 'string' || isBytes(value);
}

/** Throws a `SourceError` for a binary file, or a huge one. */
export function decodeSource(source: Source): string {
  const bytes = (typeof source === 'string' ? encodeSource(source) : decodeFile(source)).replace(
    UTF8_MARKS,
    '',
  );
  // A carriage return alone ends a line only in a file that has no other line ends.
  return bytes.replace(bytes.includes('\n') ? /\r\n/g : /\r/g, '\n').replace(/^#!.*/, '');
}

function encodeSource(text: string): string {
  // Zeros at the end are only padding.
  if (!/\0[^\0]/.test(text)) return encodeText(text);
  throw new SourceError("it has zero bytes, like a binary file or UTF-16 read as UTF-8; pass a file's bytes");
}

function decodeFile(file: Uint8Array): string {
  if (file.length > MAX_FILE_BYTES) {
    throw new SourceError(`it is too large: source may have ${MAX_SOURCE_BYTES / 2 ** 20} MB at most`);
  }
  const encoding = findUtf16(file);
  const bytes = encoding === undefined ? fromByteArray(file) : decodeUtf16(file, encoding);
  if (!bytes.includes('\0')) return bytes;
  const isUtf32 = /^(\xff\xfe\0\0|\0\0\xfe\xff)/.test(fromByteArray(file.subarray(0, 4)));
  throw new SourceError(
    isUtf32
      ? 'it is in UTF-32; save it as UTF-8'
      : 'it is a binary file (it has zero bytes), not Luau source',
  );
}

/** Without a mark, the zero bytes tell: a program starts with ASCII, and never holds a zero. */
export function findUtf16([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (isText(first) && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && isText(second))) return 'utf-16be';
  return undefined;
}

function isText(byte: number): boolean {
  return /[\t\n\r -~]/.test(String.fromCharCode(byte));
}

function decodeUtf16(file: Uint8Array, encoding: string): string {
  try {
    return encodeText(new TextDecoder(encoding, { fatal: true }).decode(file));
  } catch {
    throw new SourceError('it is a binary file, or UTF-16 that is damaged or cut short');
  }
}
