// The fast path for XML: reads, straight from the bytes, the plain subset that LLSD writers emit.
// Invariant: it gives the value that read-xml.ts would, or it gives up. It never judges a document to be bad.

import { Byte } from './ascii.js';
import { decodeDate } from './dates.js';
import { decodeBase64 } from './encodings.js';
import { LlsdError } from './error.js';
import * as xml from './markup.js';
import { readDecimal, realFromText } from './reals.js';
import { Scanner, type Decode } from './scanner.js';
import { decodeString, decodeText, decodeUtf8, decodeUtf8Key } from './utf8.js';
import { decodeUuid, UUID_TEXT_LENGTH } from './uuids.js';
import { compact, LlsdDate, setEntry, Uri, Uuid, uuidOf, type LlsdMap, type LlsdValue } from './values.js';

/** The value, or `undefined` at a comment, CDATA, a DOCTYPE, anything else unusual, or any fault. */
export function readPlainXml(bytes: Uint8Array, start: number): LlsdValue | undefined {
  try {
    return new PlainXmlReader(bytes, start).root();
  } catch (error) {
    if (error instanceof LlsdError) return undefined;
    throw error;
  }
}

const DECLARATION = /^<\?xml version=(["'])1\.0\1(?: encoding=(["'])(?:utf|UTF)-8\2)? ?\?>/;
const LONGEST_DECLARATION = 39;
const BASE64_ATTRIBUTE = [' encoding=', '"base64"'].map((text) => new xml.Markup(text));
const REFERENCES = Object.entries({ lt: '<', gt: '>', amp: '&', apos: "'", quot: '"', '#13': '\r' }).map(
  ([name, character]) => ({ markup: new xml.Markup(`&${name};`), byte: character.charCodeAt(0) }),
);

/** 1 for each byte that always stands for itself in text. 0xef starts U+FFFE and U+FFFF, which XML lacks. */
const IS_ORDINARY = new Uint8Array(256).fill(1, Byte.Space);
for (const byte of [Byte.Tab, Byte.LineFeed]) IS_ORDINARY[byte] = 1;
for (const byte of [Byte.LessThan, Byte.GreaterThan, Byte.Ampersand, 0xef]) IS_ORDINARY[byte] = 0;

function giveUp(): never {
  throw new LlsdError('the XML is not plain');
}

class PlainXmlReader extends Scanner {
  root(): LlsdValue {
    const { bytes, position } = this;
    const head = decodeText(bytes, position, Math.min(position + LONGEST_DECLARATION, bytes.length));
    this.position += DECLARATION.exec(head)?.[0].length ?? 0;
    this.skipBlanks();
    if (!this.skip(xml.LLSD.start)) giveUp();
    this.skipBlanks();
    const value = this.value(0);
    if (this.hasMoreBefore(xml.LLSD.end)) giveUp();
    this.skipBlanks();
    return this.position === bytes.length ? value : giveUp();
  }

  protected value(depth: number): LlsdValue {
    switch (this.bytes[this.position + 1]) {
      case Byte.M:
        return this.map(depth + 1);
      case Byte.A:
        return this.array(depth + 1);
      case Byte.S:
        return this.open(xml.STRING) ? this.string() : '';
      case Byte.I:
        return this.open(xml.INTEGER) ? this.integer() : 0;
      case Byte.R:
        return this.open(xml.REAL) ? this.real() : 0;
      case Byte.D:
        return new LlsdDate(this.open(xml.DATE) ? this.text(xml.DATE, decodeDate) : 0);
      case Byte.B:
        return this.skip(xml.BINARY.opening) ? this.binary() : this.open(xml.BOOLEAN) && this.boolean();
      default:
        if (this.skip(xml.UUID.opening)) return this.hasContent() ? this.uuid() : new Uuid();
        if (this.skip(xml.URI.opening)) return new Uri(this.hasContent() ? this.uri() : '');
        return this.open(xml.UNDEF) ? this.close(xml.UNDEF, null) : null;
    }
  }

  private array(depth: number): LlsdValue[] {
    this.checkDepth(depth);
    const array: LlsdValue[] = [];
    if (!this.open(xml.ARRAY)) return array;
    while (this.hasMoreBefore(xml.ARRAY.end)) array.push(this.value(depth));
    return compact(array);
  }

  private map(depth: number): LlsdMap {
    this.checkDepth(depth);
    const map: LlsdMap = {};
    if (!this.open(xml.MAP)) return map;
    while (this.hasMoreBefore(xml.MAP.end)) {
      const key = this.open(xml.KEY) ? (this.text(xml.KEY, decodeUtf8Key) ?? giveUp()) : '';
      this.skipBlanks();
      setEntry(map, key, this.value(depth));
    }
    return map;
  }

  private string(): string {
    const text = this.text(xml.STRING, decodeString);
    return typeof text === 'string' ? text : giveUp();
  }

  private uri(): string {
    return this.text(xml.URI, decodeUtf8) ?? giveUp();
  }

  private integer(): number {
    // Adding 0 turns -0 into 0.
    return this.close(xml.INTEGER, Math.trunc(readDecimal(this) ?? giveUp()) + 0);
  }

  private real(): number {
    const value = readDecimal(this);
    return value === undefined ? realFromText(this.text(xml.REAL, decodeText)) : this.close(xml.REAL, value);
  }

  private boolean(): boolean {
    if (this.skip(xml.TRUE)) return this.close(xml.BOOLEAN, true);
    if (this.skip(xml.FALSE)) return this.close(xml.BOOLEAN, false);
    const digit = this.bytes[this.position++];
    return digit === Byte.Zero || digit === Byte.One ? this.close(xml.BOOLEAN, digit === Byte.One) : giveUp();
  }

  private uuid(): Uuid {
    return this.close(xml.UUID, uuidOf(this.run(UUID_TEXT_LENGTH, decodeUuid)));
  }

  private binary(): Uint8Array {
    if (this.skip(BASE64_ATTRIBUTE[0]) && !this.skip(BASE64_ATTRIBUTE[1])) giveUp();
    return this.hasContent() ? this.text(xml.BINARY, decodeBase64) : new Uint8Array();
  }

  /** Reads an element's text and its end tag. */
  private text<T>(tags: xml.Tags, decode: Decode<T>): T {
    const { bytes, position: start } = this;
    let end = start;
    while (end < bytes.length && IS_ORDINARY[bytes[end]] === 1) end++;
    if (bytes[end] !== Byte.LessThan) return this.close(tags, this.escapedText(decode));
    this.position = end;
    return this.close(tags, decode(bytes, start, end));
  }

  /** Reads text that has references, or bytes that need a second look. */
  private escapedText<T>(decode: Decode<T>): T {
    const { bytes } = this;
    const end = bytes.indexOf(Byte.LessThan, this.position);
    if (end < 0) giveUp();
    const unescaped = this.room(end - this.position);
    let length = 0;
    for (let at = this.position; at < end;) {
      const byte = bytes[at];
      if (IS_ORDINARY[byte] === 1) {
        unescaped[length++] = byte;
        at++;
      } else {
        this.position = at;
        unescaped[length++] = byte === Byte.Ampersand ? this.reference() : this.unusualByte();
        at = this.position;
      }
    }
    this.position = end;
    return decode(unescaped, 0, length);
  }

  private reference(): number {
    for (const { markup, byte } of REFERENCES) if (this.skip(markup)) return byte;
    giveUp();
  }

  private unusualByte(): number {
    const { bytes } = this;
    const at = this.position++;
    if (bytes[at] === Byte.CarriageReturn) {
      if (bytes[at + 1] === Byte.LineFeed) this.position++;
      return Byte.LineFeed;
    }
    // `]]>` is not allowed in text.
    if (bytes[at] === Byte.GreaterThan && bytes[at - 1] !== Byte.CloseBracket) return Byte.GreaterThan;
    return bytes[at] === 0xef && (bytes[at + 1] !== 0xbf || bytes[at + 2] < 0xbe) ? 0xef : giveUp();
  }

  /** Steps over a start tag or an empty element, and returns whether content follows. */
  private open(tags: xml.Tags): boolean {
    return this.skip(tags.opening) ? this.hasContent() : giveUp();
  }

  private hasContent(): boolean {
    if (this.bytes[this.position] === Byte.GreaterThan) {
      this.position++;
      return true;
    }
    this.skipBlanks();
    this.expect(Byte.Slash);
    this.expect(Byte.GreaterThan);
    return false;
  }

  /** Steps over the end tag that follows `value`. */
  private close<T>(tags: xml.Tags, value: T): T {
    return this.skip(tags.end) ? value : giveUp();
  }

  /** Steps over whitespace, and over `end` if that comes next. */
  private hasMoreBefore(end: xml.Markup): boolean {
    this.skipBlanks();
    return !this.skip(end);
  }

  private skip(markup: xml.Markup): boolean {
    const end = this.position + markup.length;
    if (end > this.bytes.length || !markup.isAt(this.view, this.position)) return false;
    this.position = end;
    return true;
  }

  /** Not `skipWhitespace`: XML has no vertical tab or form feed. */
  private skipBlanks(): void {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && isBlank(bytes[at])) at++;
    this.position = at;
  }
}

function isBlank(byte: number): boolean {
  if (byte > Byte.Space) return false;
  return byte === Byte.Space || byte === Byte.LineFeed || byte === Byte.Tab || byte === Byte.CarriageReturn;
}
