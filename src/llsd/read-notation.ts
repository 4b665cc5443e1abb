// Reads the notation form. It takes whatever the viewer or python-llsd writes, and skips no junk.

import { Byte, isDigit, isQuote, isWhitespace } from './ascii.js';
import { decodeDate } from './dates.js';
import { base16FromText, decodeBase64 } from './encodings.js';
import { readDecimal, realFromText } from './reals.js';
import { copyBytes, Scanner, type Decode } from './scanner.js';
import { decodeKey, decodeString, decodeText } from './utf8.js';
import { decodeUuid, UUID_TEXT_LENGTH } from './uuids.js';
import { compact, LlsdDate, setEntry, Uri, uuidOf, type LlsdMap, type LlsdValue } from './values.js';

export class NotationReader extends Scanner {
  protected value(depth: number): LlsdValue {
    this.valueStart = this.position;
    switch (this.bytes[this.position++]) {
      case Byte.OpenBrace:
        return this.map(depth + 1);
      case Byte.OpenBracket:
        return this.array(depth + 1);
      case Byte.SingleQuote:
      case Byte.DoubleQuote:
        return this.quoted(decodeString);
      case Byte.I:
        return this.integer();
      case Byte.R:
        return readDecimal(this) ?? this.real();
      case Byte.U:
        return uuidOf(this.run(UUID_TEXT_LENGTH, decodeUuid));
      case Byte.Bang:
        return null;
      case Byte.T:
      case Byte.UpperT:
        this.skipWord('rue');
        return true;
      case Byte.F:
      case Byte.UpperF:
        this.skipWord('alse');
        return false;
      case Byte.One:
        return true;
      case Byte.Zero:
        return false;
      case Byte.S:
        return this.counted(decodeString);
      case Byte.D:
        return new LlsdDate(this.inQuotes(decodeDate));
      case Byte.L:
        return new Uri(this.inQuotes(decodeText));
      case Byte.B:
        return this.binary();
      default:
        return this.unexpected('a value', this.valueStart);
    }
  }

  // array = '[' { value } ']', with any commas and whitespace around the values
  private array(depth: number): LlsdValue[] {
    this.checkDepth(depth);
    const array: LlsdValue[] = [];
    while (this.hasMoreBefore(Byte.CloseBracket)) array.push(this.value(depth));
    return compact(array);
  }

  // map = '{' { string ':' value } '}', with any commas and whitespace around the entries
  private map(depth: number): LlsdMap {
    this.checkDepth(depth);
    const map: LlsdMap = {};
    while (this.hasMoreBefore(Byte.CloseBrace)) {
      const key = this.key();
      this.skipWhitespace();
      this.expect(Byte.Colon);
      this.skipWhitespace();
      setEntry(map, key, this.value(depth));
    }
    return map;
  }

  /** Steps over separators, and over `closer` if that comes next. */
  private hasMoreBefore(closer: number): boolean {
    const { bytes } = this;
    while (bytes[this.position] === Byte.Comma || isWhitespace(bytes[this.position])) this.position++;
    if (bytes[this.position] !== closer && this.position < bytes.length) return true;
    this.expect(closer);
    return false;
  }

  private key(): string {
    const byte = this.bytes[this.position++];
    if (isQuote(byte)) return this.quoted(decodeKey);
    return byte === Byte.S ? this.counted(decodeKey) : this.unexpected('a key in quotes', this.position - 1);
  }

  // integer = 'i' [ sign ] digits
  private integer(): number {
    const isNegative = this.skipSign();
    const magnitude = this.wholeNumber();
    // Not `-magnitude`: an integer is never -0.
    return isNegative ? 0 - magnitude : magnitude;
  }

  private wholeNumber(): number {
    const { bytes, position: start } = this;
    let value = 0;
    let end = start;
    while (end < bytes.length && isDigit(bytes[end])) value = value * 10 + (bytes[end++] - Byte.Zero);
    if (end === start) this.unexpected('a digit');
    this.position = end;
    // Past 15 digits the sum above has been rounded more than once.
    return end - start > 15 ? Number(decodeText(bytes, start, end)) : value;
  }

  // real = 'r' [ sign ] ( 'nan' | 'inf' | 'infinity' | decimal [ 'e' [ sign ] digits ] )
  private real(): number {
    const { bytes, position: start } = this;
    this.skipSign();
    if (!this.skipWord('nan') && !this.skipWord('infinity') && !this.skipWord('inf')) {
      this.skipDecimal();
      if (this.skipWord('e')) {
        this.skipSign();
        this.skipDecimal();
      }
    }
    if (this.position === start) this.unexpected('a number');
    return realFromText(decodeText(bytes, start, this.position));
  }

  private skipDecimal(): void {
    const { bytes } = this;
    let end = this.position;
    while (end < bytes.length && (isDigit(bytes[end]) || bytes[end] === Byte.Dot)) end++;
    this.position = end;
  }

  /** Returns whether there was a minus. */
  private skipSign(): boolean {
    const byte = this.bytes[this.position];
    if (byte === Byte.Minus || byte === Byte.Plus) this.position++;
    return byte === Byte.Minus;
  }

  /** Steps over `word`, in any case, if it comes next. */
  private skipWord(word: string): boolean {
    for (let index = 0; index < word.length; index++) {
      if ((this.bytes[this.position + index] | 0x20) !== word.charCodeAt(index)) return false;
    }
    this.position += word.length;
    return true;
  }

  // binary = 'b' ( counted | '64' quoted | '16' quoted )
  private binary(): Uint8Array {
    if (this.bytes[this.position] === Byte.OpenParenthesis) return this.counted(copyBytes);
    const base = this.wholeNumber();
    if (base === 64) return this.inQuotes(decodeBase64);
    if (base === 16) return base16FromText(this.inQuotes(decodeText));
    this.fail(`binary must be in base 64 or 16, not ${base}`, this.valueStart);
  }

  // counted = '(' digits ')' quote, that many raw bytes, the same quote
  private counted<T>(decode: Decode<T>): T {
    this.expect(Byte.OpenParenthesis);
    const length = this.wholeNumber();
    this.expect(Byte.CloseParenthesis);
    const quote = this.openQuote();
    const value = this.run(length, decode);
    this.expect(quote);
    return value;
  }

  private inQuotes<T>(decode: Decode<T>): T {
    this.openQuote();
    return this.quoted(decode);
  }

  private openQuote(): number {
    if (!isQuote(this.bytes[this.position])) this.unexpected('a quote');
    return this.bytes[this.position++];
  }
}
