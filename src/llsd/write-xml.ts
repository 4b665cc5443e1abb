// Writes the XML form, with no whitespace between elements.
// Invariant: text that an XML reader would refuse or change is escaped, or else is an error.

import { writeDate } from './dates.js';
import { writeBase64 } from './encodings.js';
import * as xml from './markup.js';
import type { Output } from './output.js';
import { writeReal } from './reals.js';
import { Spelling } from './spelling.js';
import { writeUuid } from './uuids.js';
import type { LlsdDate, Uuid } from './values.js';
import type { Writer } from './writer.js';

// Readers turn a literal CR into LF. Of the other control characters XML has only tab and LF.
const CHARACTER_DATA = new Spelling(
  { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' },
  '\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\\ufffe\\uffff',
);

export class XmlWriter implements Writer {
  constructor(private readonly output: Output) {}

  begin(): void {
    this.output.ascii('<?xml version="1.0" ?><llsd>');
  }

  end(): void {
    this.output.ascii('</llsd>');
  }

  undef(): void {
    this.output.ascii('<undef/>');
  }

  boolean(value: boolean): void {
    this.output.markup(xml.BOOLEAN.start);
    this.output.markup(value ? xml.TRUE : xml.FALSE);
    this.output.markup(xml.BOOLEAN.end);
  }

  integer(value: number): void {
    this.output.markup(xml.INTEGER.start);
    this.output.decimal(value);
    this.output.markup(xml.INTEGER.end);
  }

  real(value: number): void {
    this.output.markup(xml.REAL.start);
    writeReal(this.output, value);
    this.output.markup(xml.REAL.end);
  }

  string(value: string): void {
    this.output.markup(xml.STRING.start);
    CHARACTER_DATA.write(this.output, value);
    this.output.markup(xml.STRING.end);
  }

  uuid(value: Uuid): void {
    this.output.markup(xml.UUID.start);
    writeUuid(this.output, value.text);
    this.output.markup(xml.UUID.end);
  }

  date(value: LlsdDate): void {
    this.output.markup(xml.DATE.start);
    writeDate(this.output, value.seconds);
    this.output.markup(xml.DATE.end);
  }

  uri(text: string): void {
    this.output.markup(xml.URI.start);
    CHARACTER_DATA.write(this.output, text);
    this.output.markup(xml.URI.end);
  }

  binary(value: Uint8Array): void {
    this.output.markup(xml.BINARY.start);
    writeBase64(this.output, value);
    this.output.markup(xml.BINARY.end);
  }

  beginArray(): void {
    this.output.markup(xml.ARRAY.start);
  }

  endArray(): void {
    this.output.markup(xml.ARRAY.end);
  }

  beginMap(): void {
    this.output.markup(xml.MAP.start);
  }

  key(key: string): void {
    this.output.markup(xml.KEY.start);
    CHARACTER_DATA.write(this.output, key);
    this.output.markup(xml.KEY.end);
  }

  endMap(): void {
    this.output.markup(xml.MAP.end);
  }

  separate(): void {}
}
