// Writes the binary form, after the header that the viewer writes.

import { Byte } from './ascii.js';
import type { Output } from './output.js';
import { Spelling } from './spelling.js';
import { packUuid } from './uuids.js';
import type { LlsdDate, Uuid } from './values.js';
import type { Writer } from './writer.js';

const UNESCAPED = new Spelling({});

export class BinaryWriter implements Writer {
  constructor(private readonly output: Output) {}

  begin(): void {
    this.output.ascii('<? LLSD/Binary ?>\n');
  }

  end(): void {}

  undef(): void {
    this.output.byte(Byte.Bang);
  }

  boolean(value: boolean): void {
    this.output.byte(value ? Byte.One : Byte.Zero);
  }

  integer(value: number): void {
    this.taggedInteger(Byte.I, value);
  }

  real(value: number): void {
    const at = this.field(Byte.R, 8);
    this.output.view.setFloat64(at, value);
  }

  string(value: string): void {
    this.taggedText(Byte.S, value);
  }

  uuid({ text }: Uuid): void {
    const at = this.field(Byte.U, 16);
    packUuid(text, this.output.bytes, at);
  }

  date(value: LlsdDate): void {
    const at = this.field(Byte.D, 8);
    // The only little-endian field of the form.
    this.output.view.setFloat64(at, value.seconds, true);
  }

  uri(text: string): void {
    this.taggedText(Byte.L, text);
  }

  binary(value: Uint8Array): void {
    this.taggedInteger(Byte.B, value.length);
    this.output.raw(value);
  }

  beginArray(count: number): void {
    this.taggedInteger(Byte.OpenBracket, count);
  }

  endArray(): void {
    this.output.byte(Byte.CloseBracket);
  }

  beginMap(): void {
    this.field(Byte.OpenBrace, 4);
  }

  key(key: string): void {
    this.taggedText(Byte.K, key);
  }

  endMap(start: number, count: number): void {
    this.output.view.setInt32(start + 1, count);
    this.output.byte(Byte.CloseBrace);
  }

  separate(): void {}

  /** Writes `tag`, and returns where the `size` bytes after it start. */
  private field(tag: number, size: number): number {
    const at = this.output.claim(1 + size);
    this.output.bytes[at] = tag;
    return at + 1;
  }

  private taggedInteger(tag: number, value: number): void {
    const at = this.field(tag, 4);
    this.output.view.setInt32(at, value);
  }

  private taggedText(tag: number, text: string): void {
    const { output } = this;
    const at = this.field(tag, 4);
    UNESCAPED.write(output, text);
    output.view.setInt32(at, output.length - at - 4);
  }
}
