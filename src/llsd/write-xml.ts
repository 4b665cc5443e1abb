// Writes the XML form, with no whitespace between elements.
// Invariant: text that an XML reader would refuse or change is escaped, or else is an error.

import { writeBase64 } from './encodings.js';
import { Markup, spelling, type Output } from './output.js';
import { writeReal } from './reals.js';
import type { LlsdDate, Uuid } from './values.js';
import type { Writer } from './writer.js';

// Readers turn a literal CR into LF. Of the other control characters XML has only tab and LF.
const CHARACTER_DATA = spelling('&<>\\x00-\\x08\\x0b-\\x1f\\ufffe\\uffff', {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '\r': '&#13;',
});

function tags(name: string): { start: Markup; end: Markup } {
  return { start: new Markup(`<${name}>`), end: new Markup(`</${name}>`) };
}

const INTEGER = tags('integer');
const REAL = tags('real');
const STRING = tags('string');
const UUID = tags('uuid');
const DATE = tags('date');
const URI = tags('uri');
const BINARY = tags('binary');
const ARRAY = tags('array');
const MAP = tags('map');
const KEY = tags('key');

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
    this.output.markup(INTEGER.start);
    this.output.decimal(value);
    this.output.markup(INTEGER.end);
  }

  real(value: number): void {
    this.output.markup(REAL.start);
    writeReal(this.output, value);
    this.output.markup(REAL.end);
  }

  string(value: string): void {
    this.output.markup(STRING.start);
    this.output.text(value, CHARACTER_DATA);
    this.output.markup(STRING.end);
  }

  uuid(value: Uuid): void {
    this.output.markup(UUID.start);
    this.output.ascii(value.text);
    this.output.markup(UUID.end);
  }

  date(value: LlsdDate): void {
    this.output.markup(DATE.start);
    this.output.ascii(value.toString());
    this.output.markup(DATE.end);
  }

  uri(text: string): void {
    this.output.markup(URI.start);
    this.output.text(text, CHARACTER_DATA);
    this.output.markup(URI.end);
  }

  binary(value: Uint8Array): void {
    this.output.markup(BINARY.start);
    writeBase64(this.output, value);
    this.output.markup(BINARY.end);
  }

  beginArray(): void {
    this.output.markup(ARRAY.start);
  }

  endArray(): void {
    this.output.markup(ARRAY.end);
  }

  beginMap(): void {
    this.output.markup(MAP.start);
  }

  key(key: string): void {
    this.output.markup(KEY.start);
    this.output.text(key, CHARACTER_DATA);
    this.output.markup(KEY.end);
  }

  endMap(): void {
    this.output.markup(MAP.end);
  }

  separate(): void {}
}
