// A growing run of bytes, with the ways of writing that the three forms share.
// Invariant: text goes in as valid UTF-8 or not at all, and the output never passes its limit.

import { Byte } from './ascii.js';
import { LlsdError } from './error.js';

/** How one form spells text. */
export interface Spelling {
  /** Matches, globally, each character that cannot stand for itself, and each lone surrogate. */
  special: RegExp;
  /** 1 for each ASCII character that `special` matches. */
  isSpecial: Uint8Array;
  /** What to write in place of a special character. Throws if the form cannot carry it. */
  escape(character: string): string;
}

/** `characters` is the inside of a character class. Those with no entry in `escapes` are refused. */
export function spelling(characters: string, escapes: Record<string, string>): Spelling {
  const special = new RegExp(`[${characters}\\ud800-\\udfff]`, 'gu');
  const isSpecial = new Uint8Array(0x80).map((_, code) => String.fromCharCode(code).search(special) + 1);
  return { special, isSpecial, escape: (character) => escapes[character] ?? refuse(character) };
}

function refuse(character: string): never {
  const code = character.charCodeAt(0);
  const name = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  const what =
    code >= 0xd800 && code <= 0xdfff ? 'a lone surrogate, which UTF-8' : 'a character that this form';
  throw new LlsdError(`the text holds ${name}, ${what} cannot carry`);
}

const encoder = new TextEncoder();
/** Fills a range with the decimal digits of an unsigned 32-bit integer, and zeros before them. */
export function fillDigits(bytes: Uint8Array, start: number, end: number, value: number): void {
  let rest = value >>> 0;
  for (let at = end - 1; at >= start; at--) {
    const tenth = (rest / 10) >>> 0;
    bytes[at] = Byte.Zero + rest - tenth * 10;
    rest = tenth;
  }
}

/** Fixed ASCII text, packed so that it can be written four bytes at a time. */
export class Markup {
  readonly words: number[] = [];

  constructor(readonly text: string) {
    for (let index = 0; index < text.length; index += 4) {
      const codes = Array.from(text.slice(index, index + 4), (character) => character.charCodeAt(0));
      this.words.push(codes.reduceRight((word, code) => (word << 8) | code));
    }
  }
}

/** Up to this length, a loop is faster than a call to the encoder. */
const SHORT = 256;

export class Output {
  /** Replaced when it grows: read it after `claim`, not before. */
  bytes: Uint8Array;
  view: DataView;
  length = 0;
  private readonly limit: number;

  constructor(limit: number) {
    this.limit = limit;
    this.bytes = new Uint8Array(Math.min(limit, 1024));
    this.view = new DataView(this.bytes.buffer);
  }

  /** Adds `count` bytes for the caller to fill, and returns where they start. */
  claim(count: number): number {
    const start = this.length;
    if (start + count > this.bytes.length) this.grow(start + count);
    this.length = start + count;
    return start;
  }

  private grow(needed: number): void {
    if (needed > this.limit) throw new LlsdError(`the output is longer than ${this.limit} bytes`);
    const bytes = new Uint8Array(Math.min(Math.max(needed, this.bytes.length * 4), this.limit));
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

  ascii(text: string): void {
    const at = this.claim(text.length);
    const { bytes } = this;
    for (let index = 0; index < text.length; index++) bytes[at + index] = text.charCodeAt(index);
  }

  markup({ text, words }: Markup): void {
    const { view, length } = this;
    // The last word may reach past the text.
    if (length + words.length * 4 > this.bytes.length) return this.ascii(text);
    for (let index = 0; index < words.length; index++) view.setInt32(length + index * 4, words[index], true);
    this.length = length + text.length;
  }

  /** Writes a 32-bit integer in decimal, without making a string of it. */
  decimal(value: number): void {
    if (value < 0) this.byte(Byte.Minus);
    const size = Math.abs(value) >>> 0;
    let digits = 1;
    for (let bound = 10; bound <= size; bound *= 10) digits++;
    const start = this.claim(digits);
    fillDigits(this.bytes, start, start + digits, size);
  }

  text(text: string, spelling: Spelling): void {
    if (text.length <= SHORT && this.shortText(text, spelling)) return;
    let rest = text.replace(spelling.special, spelling.escape);
    for (;;) {
      const { read, written } = encoder.encodeInto(rest, this.bytes.subarray(this.length));
      this.length += written;
      if (read === rest.length) return;
      rest = rest.slice(read);
      this.grow(Math.max(this.length + rest.length, this.bytes.length + 1));
    }
  }

  /** The fast path. It writes nothing and returns false if room is short or a character is unusual. */
  private shortText(text: string, { isSpecial, escape }: Spelling): boolean {
    const { bytes } = this;
    let at = this.length;
    // No character takes more than `&amp;` does.
    if (at + text.length * 5 > bytes.length) return false;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x80) {
        if (isSpecial[code] === 0) {
          bytes[at++] = code;
        } else {
          const escaped = escape(text[index]);
          for (let place = 0; place < escaped.length; place++) bytes[at++] = escaped.charCodeAt(place);
        }
      } else if (code < 0x800) {
        bytes[at++] = 0xc0 | (code >> 6);
        bytes[at++] = 0x80 | (code & 0x3f);
      } else if (code < 0xd800) {
        bytes[at++] = 0xe0 | (code >> 12);
        bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
        bytes[at++] = 0x80 | (code & 0x3f);
      } else {
        return false;
      }
    }
    this.length = at;
    return true;
  }

  /** A view and not a copy, which would add a quarter to the time that formatting takes. */
  finish(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}
