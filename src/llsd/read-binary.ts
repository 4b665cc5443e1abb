// Reads the binary form, from after its header.
// Invariant: a large count allocates nothing until its items are seen to be there.

import { Byte, isQuote } from './ascii.js';
import { copyBytes, Scanner } from './scanner.js';
import { decodeKey, decodeString, decodeText } from './utf8.js';
import { unpackUuid } from './uuids.js';
import { LlsdDate, setEntry, SMALL_ARRAY, Uri, uuidOf, type LlsdMap, type LlsdValue } from './values.js';

export class BinaryReader extends Scanner {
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
        return uuidOf(this.run(16, unpackUuid));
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
    const array = this.areNumbers(count) ? this.numbers(count) : this.items(count, depth);
    this.expect(Byte.CloseBracket);
    return array;
  }

  private items(count: number, depth: number): LlsdValue[] {
    const array: LlsdValue[] = count <= SMALL_ARRAY ? new Array(count) : [];
    for (let index = 0; index < count; index++) array[index] = this.value(depth);
    return array;
  }

  /** Whether the next `count` values are integers and reals. */
  private areNumbers(count: number): boolean {
    const { bytes } = this;
    for (let index = 0, at = this.position; index < count; index++) {
      if (bytes[at] !== Byte.R && bytes[at] !== Byte.I) return false;
      at += bytes[at] === Byte.R ? 9 : 5;
    }
    return true;
  }

  /** Arrays that are made here only ever hold numbers, so the engine keeps them unboxed. */
  private numbers(count: number): number[] {
    const { bytes, view } = this;
    const array = new Array<number>(count);
    for (let index = 0; index < count; index++) {
      const isReal = bytes[this.position++] === Byte.R;
      array[index] = isReal ? view.getFloat64(this.take(8)) : view.getInt32(this.take(4));
    }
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
}
