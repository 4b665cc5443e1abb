// Writes the XML form, with no whitespace between elements.
// Invariant: text that an XML reader would refuse or change is escaped, or else is an error.

import { realToText, writeBase64 } from './encodings.js';
import { spelling, type Output } from './output.js';
import type { LlsdDate, Uuid } from './values.js';
import type { Writer } from './writer.js';

// Readers turn a literal CR into LF. Of the other control characters XML has only tab and LF.
const CHARACTER_DATA = spelling('&<>\\x00-\\x08\\x0b-\\x1f\\ufffe\\uffff', {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '\r': '&#13;',
});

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
    this.output.ascii(value ? '<boolean>true</boolean>' : '<boolean>false</boolean>');
  }

  integer(value: number): void {
    this.output.ascii('<integer>');
    this.output.decimal(value);
    this.output.ascii('</integer>');
  }

  real(value: number): void {
    this.output.ascii('<real>');
    this.output.ascii(realToText(value));
    this.output.ascii('</real>');
  }

  string(value: string): void {
    this.output.ascii('<string>');
    this.output.text(value, CHARACTER_DATA);
    this.output.ascii('</string>');
  }

  uuid(value: Uuid): void {
    this.output.ascii('<uuid>');
    this.output.ascii(value.text);
    this.output.ascii('</uuid>');
  }

  date(value: LlsdDate): void {
    this.output.ascii('<date>');
    this.output.ascii(value.toString());
    this.output.ascii('</date>');
  }

  uri(text: string): void {
    this.output.ascii('<uri>');
    this.output.text(text, CHARACTER_DATA);
    this.output.ascii('</uri>');
  }

  binary(value: Uint8Array): void {
    this.output.ascii('<binary>');
    writeBase64(this.output, value);
    this.output.ascii('</binary>');
  }

  beginArray(): void {
    this.output.ascii('<array>');
  }

  endArray(): void {
    this.output.ascii('</array>');
  }

  beginMap(): void {
    this.output.ascii('<map>');
  }

  key(key: string): void {
    this.output.ascii('<key>');
    this.output.text(key, CHARACTER_DATA);
    this.output.ascii('</key>');
  }

  endMap(): void {
    this.output.ascii('</map>');
  }

  separate(): void {}
}
