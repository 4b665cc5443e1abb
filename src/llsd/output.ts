// A growing run of bytes, with the ways of writing that the three forms share.
// Invariant: the output never passes its limit.

import { Byte } from './ascii.js';
import { LlsdError } from './error.js';
import type { Markup } from './markup.js';

/** Fills a range with the decimal digits of an unsigned 32-bit integer, and zeros before them. */
export function fillDigits(bytes: Uint8Array, start: number, end: number, value: number): void {
  let rest = value >>> 0;
  for (let at = end - 1; at >= start; at--) {
    const tenth = (rest / 10) >>> 0;
    bytes[at] = Byte.Zero + rest - tenth * 10;
    rest = tenth;
  }
}

/** Copies at least four bytes, four at a time. The last word may overlap the one before. */
export function copyWords(
  source: DataView,
  from: number,
  target: DataView,
  to: number,
  length: number,
): void {
  const last = length - 4;
  for (let at = 0; at < last; at += 4) target.setInt32(to + at, source.getInt32(from + at, true), true);
  target.setInt32(to + last, source.getInt32(from + last, true), true);
}

function countDigits(value: number): number {
  if (value < 1e4) return value < 100 ? (value < 10 ? 1 : 2) : value < 1000 ? 3 : 4;
  if (value < 1e7) return value < 1e5 ? 5 : value < 1e6 ? 6 : 7;
  return value < 1e8 ? 8 : value < 1e9 ? 9 : 10;
}

const FIRST_SIZE = 1024;
const GROWTH = 4;

export class Output {
  /** Replaced when it grows: read it after `claim`, not before. */
  bytes: Uint8Array;
  view: DataView;
  length = 0;
  private readonly limit: number;

  constructor(limit: number) {
    this.limit = limit;
    this.bytes = new Uint8Array(Math.min(limit, FIRST_SIZE));
    this.view = new DataView(this.bytes.buffer);
  }

  /** Adds `count` bytes for the caller to fill, and returns where they start. */
  claim(count: number): number {
    const start = this.length;
    if (start + count > this.bytes.length) this.grow(start + count);
    this.length = start + count;
    return start;
  }

  /** Makes room at once for `count` more bytes, as far as the limit allows. */
  reserve(count: number): void {
    const wanted = Math.min(this.length + count, this.limit);
    if (wanted > this.bytes.length) this.grow(wanted);
  }

  private grow(needed: number): void {
    if (needed > this.limit) throw new LlsdError(`the output is longer than ${this.limit} bytes`);
    const bytes = new Uint8Array(Math.min(Math.max(needed, this.bytes.length * GROWTH), this.limit));
    bytes.set(this.bytes.subarray(0, this.length));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  byte(byte: number): void {
    const at = this.claim(1);
    this.bytes[at] = byte;
  }

  raw(data: Uint8Array): void {
    const at = this.claim(data.length);
    this.bytes.set(data, at);
  }

  /** Adds at least four bytes of `source`. For a few dozen, `raw` is slower. */
  copy(source: DataView, start: number, length: number): void {
    const at = this.claim(length);
    copyWords(source, start, this.view, at, length);
  }

  ascii(text: string): void {
    const at = this.claim(text.length);
    const { bytes } = this;
    for (let index = 0; index < text.length; index++) bytes[at + index] = text.charCodeAt(index);
  }

  markup(markup: Markup): void {
    const at = this.claim(markup.length);
    markup.writeAt(this.view, at);
  }

  /** Writes a 32-bit integer in decimal, without making a string of it. */
  decimal(value: number): void {
    if (value < 0) this.byte(Byte.Minus);
    const size = Math.abs(value) >>> 0;
    const digits = countDigits(size);
    const start = this.claim(digits);
    fillDigits(this.bytes, start, start + digits, size);
  }

  /** A view and not a copy, which would add a quarter to the time that formatting takes. */
  finish(): Uint8Array {
    const { bytes, length } = this;
    // Only `reserve` can leave this much unused.
    const isWasteful = bytes.length > Math.max(length * GROWTH, FIRST_SIZE);
    return isWasteful ? bytes.slice(0, length) : bytes.subarray(0, length);
  }
}
