// Writes the notation form as the viewer reads it: no header, no whitespace, nothing after the value.

import { Byte } from './ascii.js';
import { writeDate } from './dates.js';
import { writeBase64 } from './encodings.js';
import type { Output } from './output.js';
import { writeReal } from './reals.js';
import { Spelling } from './spelling.js';
import { writeUuid } from './uuids.js';
import type { LlsdDate, Uuid } from './values.js';
import type { Writer } from './writer.js';

const IN_SINGLE_QUOTES = new Spelling({ "'": "\\'", '\\': '\\\\' });
const IN_DOUBLE_QUOTES = new Spelling({ '"': '\\"', '\\': '\\\\' });

export class NotationWriter implements Writer {
  constructor(private readonly output: Output) {}

  begin(): void {}

  end(): void {}

  undef(): void {
    this.output.byte(Byte.Bang);
  }

  boolean(value: boolean): void {
    this.output.ascii(value ? 'true' : 'false');
  }

  integer(value: number): void {
    this.output.byte(Byte.I);
    this.output.decimal(value);
  }

  real(value: number): void {
    this.output.byte(Byte.R);
    writeReal(this.output, value);
  }

  string(value: string): void {
    this.output.byte(Byte.SingleQuote);
    IN_SINGLE_QUOTES.write(this.output, value);
    this.output.byte(Byte.SingleQuote);
  }

  uuid(value: Uuid): void {
    this.output.byte(Byte.U);
    writeUuid(this.output, value.text);
  }

  date(value: LlsdDate): void {
    this.output.byte(Byte.D);
    this.output.byte(Byte.DoubleQuote);
    writeDate(this.output, value.seconds);
    this.output.byte(Byte.DoubleQuote);
  }

  uri(text: string): void {
    this.output.ascii('l"');
    IN_DOUBLE_QUOTES.write(this.output, text);
    this.output.byte(Byte.DoubleQuote);
  }

  binary(value: Uint8Array): void {
    // The viewer fails on `b64""`.
    this.output.ascii(value.length === 0 ? 'b(0)"' : 'b64"');
    writeBase64(this.output, value);
    this.output.byte(Byte.DoubleQuote);
  }

  beginArray(): void {
    this.output.byte(Byte.OpenBracket);
  }

  endArray(): void {
    this.output.byte(Byte.CloseBracket);
  }

  beginMap(): void {
    this.output.byte(Byte.OpenBrace);
  }

  key(key: string): void {
    this.string(key);
    this.output.byte(Byte.Colon);
  }

  endMap(): void {
    this.output.byte(Byte.CloseBrace);
  }

  separate(): void {
    this.output.byte(Byte.Comma);
  }
}
