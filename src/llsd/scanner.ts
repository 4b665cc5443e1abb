// A position in the input bytes, with the steps that the readers share.
// Invariant: a length from the input is checked against the bytes that remain before it is used.

import { Byte, hexValue, isWhitespace } from './ascii.js';
import { describeByte, LlsdError, tooDeep } from './error.js';
import { MAX_DEPTH, type LlsdValue } from './values.js';

/** Makes a value from a run of bytes. */
export type Decode<T> = (bytes: Uint8Array, start: number, end: number) => T;

/** What each byte but `x` stands for after a backslash: itself, or for these letters the bytes 7 to 13. */
const UNESCAPED = new Uint8Array(256).map((_, byte) => byte);
[...'abtnvfr'].forEach((letter, index) => (UNESCAPED[letter.charCodeAt(0)] = 7 + index));

export function copyBytes(bytes: Uint8Array, start: number, end: number): Uint8Array {
  return bytes.slice(start, end);
}

export abstract class Scanner {
  readonly bytes: Uint8Array;
  protected readonly view: DataView;
  position: number;
  /** Where the latest value began: the place of an error that comes without one. */
  protected valueStart = 0;
  // Set from the start: a field that is added later costs the reader its optimized code.
  private unescaped: Uint8Array | undefined = undefined;

  constructor(bytes: Uint8Array, start: number) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.position = start;
  }

  /** Reads one value that lies inside `depth` arrays and maps. */
  protected abstract value(depth: number): LlsdValue;

  document(): LlsdValue {
    try {
      const value = this.value(0);
      this.skipWhitespace();
      if (this.position < this.bytes.length) this.unexpected('nothing after the value');
      return value;
    } catch (error) {
      if (error instanceof LlsdError && error.offset === undefined) this.fail(error.reason, this.valueStart);
      throw error;
    }
  }

  protected fail(reason: string, offset: number): never {
    throw new LlsdError(reason, { offset });
  }

  protected unexpected(expected: string, offset = this.position): never {
    this.fail(`expected ${expected} but found ${describeByte(this.bytes[offset])}`, offset);
  }

  protected expect(byte: number): void {
    if (this.bytes[this.position] !== byte) this.unexpected(describeByte(byte));
    this.position++;
  }

  protected skipWhitespace(): void {
    while (this.position < this.bytes.length && isWhitespace(this.bytes[this.position])) this.position++;
  }

  protected checkDepth(depth: number): void {
    if (depth > MAX_DEPTH) this.fail(tooDeep(MAX_DEPTH), this.valueStart);
  }

  /** Steps over `length` bytes and returns where they start. */
  protected take(length: number): number {
    const start = this.position;
    const remaining = this.bytes.length - start;
    if (length > remaining) this.fail(`expected ${length} more bytes but only ${remaining} remain`, start);
    this.position = start + length;
    return start;
  }

  protected run<T>(length: number, decode: Decode<T>): T {
    return decode(this.bytes, this.take(length), this.position);
  }

  /** Reads from the quote just stepped over to the one that matches it. */
  protected quoted<T>(decode: Decode<T>): T {
    const { bytes, position: start } = this;
    const quote = bytes[start - 1];
    let hasEscapes = false;
    for (let end = start; end < bytes.length; end++) {
      const byte = bytes[end];
      if (byte === quote) {
        this.position = end + 1;
        return hasEscapes ? this.unescape(start, end, decode) : decode(bytes, start, end);
      }
      if (byte === Byte.Backslash) {
        hasEscapes = true;
        end++;
      }
    }
    this.fail('this quote is never closed', start - 1);
  }

  /** Room to unescape a string in, used again for the next. */
  protected room(length: number): Uint8Array {
    if (this.unescaped && this.unescaped.length >= length) return this.unescaped;
    return (this.unescaped = new Uint8Array(Math.max(length, 256)));
  }

  private unescape<T>(start: number, end: number, decode: Decode<T>): T {
    const { bytes } = this;
    const unescaped = this.room(end - start);
    let length = 0;
    for (let at = start; at < end; at++) {
      let byte = bytes[at];
      if (byte === Byte.Backslash) {
        byte = bytes[++at];
        byte = byte === Byte.X ? this.hexDigit(++at) * 16 + this.hexDigit(++at) : UNESCAPED[byte];
      }
      unescaped[length++] = byte;
    }
    return decode(unescaped, 0, length);
  }

  private hexDigit(offset: number): number {
    const value = hexValue(this.bytes[offset]);
    return value < 0 ? this.unexpected('two hex digits after \\x', offset) : value;
  }
}
