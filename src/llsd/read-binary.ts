// Reads the binary form, from after its header.
// Invariant: a large count allocates nothing; the container grows as its items are really read.

import { Byte, isQuote } from './ascii.js';
import { copyBytes, Scanner } from './scanner.js';
import { decodeKey, decodeString, decodeText } from './utf8.js';
import { LlsdDate, setEntry, Uri, Uuid, type LlsdMap, type LlsdValue } from './values.js';

const HEX_DIGITS = new TextEncoder().encode('0123456789abcdef');
/** The character codes of the UUID being read; the dashes stay in place. */
const uuidCodes = Array.from(new Uuid().text, (character) => character.charCodeAt(0));
/** An array of up to this many items is made at its size; one that grows would take room for 17 or more. */
const SMALL_ARRAY = 16;

export class BinaryReader extends Scanner {
  private readonly view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);

  protected value(depth: number): LlsdValue {
    this.valueStart = this.position;
    switch (this.bytes[this.position++]) {
      case Byte.OpenBrace:
        return this.map(depth + 1);
      case Byte.OpenBracket:
        return this.array(depth + 1);
      case Byte.S:
        return this.run(this.size(), decodeString);
      case Byte.I:
        return this.view.getInt32(this.take(4));
      case Byte.R:
        return this.view.getFloat64(this.take(8));
      case Byte.U:
        return this.uuid();
      case Byte.Bang:
        return null;
      case Byte.One:
        return true;
      case Byte.Zero:
        return false;
      case Byte.D:
        // The only little-endian field of the form.
        return new LlsdDate(this.view.getFloat64(this.take(8), true));
      case Byte.L:
        return new Uri(this.run(this.size(), decodeText));
      case Byte.B:
        return this.run(this.size(), copyBytes);
      case Byte.SingleQuote:
      case Byte.DoubleQuote:
        return this.quoted(decodeString);
      default:
        return this.unexpected('a value', this.valueStart);
    }
  }

  private array(depth: number): LlsdValue[] {
    this.checkDepth(depth);
    const count = this.size();
    const array: LlsdValue[] = count <= SMALL_ARRAY ? new Array(count) : [];
    for (let index = 0; index < count; index++) array[index] = this.value(depth);
    this.expect(Byte.CloseBracket);
    return array;
  }

  private map(depth: number): LlsdMap {
    this.checkDepth(depth);
    const map: LlsdMap = {};
    for (let count = this.size(); count > 0; count--) setEntry(map, this.key(), this.value(depth));
    this.expect(Byte.CloseBrace);
    return map;
  }

  private key(): string {
    const byte = this.bytes[this.position++];
    if (byte === Byte.K) return this.run(this.size(), decodeKey);
    return isQuote(byte) ? this.quoted(decodeKey) : this.unexpected('a key', this.position - 1);
  }

  /** A length or a count. Either is at most the bytes that remain, as every item takes one. */
  private size(): number {
    const offset = this.take(4);
    const size = this.view.getInt32(offset);
    const remaining = this.bytes.length - this.position;
    if (size < 0) this.fail(`the size ${size} is negative`, offset);
    if (size > remaining)
      this.fail(`the size ${size} is more than the ${remaining} bytes that remain`, offset);
    return size;
  }

  private uuid(): Uuid {
    let index = 0;
    for (let at = this.take(16); at < this.position; at++) {
      if (uuidCodes[index] === Byte.Minus) index++;
      uuidCodes[index++] = HEX_DIGITS[this.bytes[at] >> 4];
      uuidCodes[index++] = HEX_DIGITS[this.bytes[at] & 15];
    }
    // Text that is right by construction goes past the constructor's check, which costs as much as making it.
    const uuid: { text: string } = new Uuid();
    uuid.text = String.fromCharCode(...uuidCodes);
    return uuid as Uuid;
  }
}
