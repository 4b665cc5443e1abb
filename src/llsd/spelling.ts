// Writes text as UTF-8, with the escapes that a form needs.
// Invariant: text that the form cannot carry is an error; nothing is replaced or dropped.

import { LlsdError } from './error.js';
import type { Output } from './output.js';

/** Up to this length, a loop is faster than a call to the encoder. */
const SHORT = 12;
/** The first byte of U+FFFE, U+FFFF, and the U+FFFD that the encoder makes of a lone surrogate. */
const SUSPECT = 0xef;
const encoder = new TextEncoder();
/** Text is encoded here, a piece at a time, and then copied with its escapes. */
const piece = new Uint8Array(16 * 1024);
const pieceView = new DataView(piece.buffer);

function hasSpecial(isSpecial: Uint8Array, word: number): boolean {
  const upperHalf = isSpecial[word >>> 24] | isSpecial[(word >> 16) & 0xff];
  return (upperHalf | isSpecial[(word >> 8) & 0xff] | isSpecial[word & 0xff]) === 1;
}

export class Spelling {
  /** 1 for each byte of UTF-8 that cannot be copied without a look. */
  private readonly isSpecial = new Uint8Array(256);
  private readonly escapes: (Uint8Array | undefined)[] = Array.from({ length: 256 });
  private readonly refused: RegExp;

  /** `escapes` is for ASCII characters. `refused` is the inside of a character class. */
  constructor(escapes: Record<string, string>, refused = '') {
    this.refused = new RegExp(`[${refused}\\ud800-\\udfff]`, 'u');
    for (let code = 0; code < 0x80; code++) {
      const character = String.fromCharCode(code);
      if (character in escapes) this.escapes[code] = encoder.encode(escapes[character]);
      if (character in escapes || this.refused.test(character)) this.isSpecial[code] = 1;
    }
    this.isSpecial[SUSPECT] = 1;
  }

  write(output: Output, text: string): void {
    if (text.length > SHORT || !this.writePlain(output, text)) this.writeAny(output, text);
  }

  /** The fast path. It writes nothing and returns false unless all is ASCII that stands for itself. */
  private writePlain(output: Output, text: string): boolean {
    const { isSpecial } = this;
    const start = output.claim(text.length);
    const { bytes } = output;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code >= 0x80 || isSpecial[code] === 1) {
        output.length = start;
        return false;
      }
      bytes[start + index] = code;
    }
    return true;
  }

  private writeAny(output: Output, text: string): void {
    let isSuspect = false;
    for (let rest = text; ;) {
      const { read, written } = encoder.encodeInto(rest, piece);
      if (!this.copyPiece(output, written)) isSuspect = true;
      if (read === rest.length) break;
      rest = rest.slice(read);
    }
    if (isSuspect) this.check(text);
  }

  /** Returns false if the piece may hold a character that is refused. */
  private copyPiece(output: Output, length: number): boolean {
    const { isSpecial, escapes } = this;
    let isSound = true;
    let to = output.claim(length);
    let { view } = output;
    for (let from = 0; from < length;) {
      for (; from + 4 <= length; from += 4, to += 4) {
        const word = pieceView.getInt32(from);
        if (hasSpecial(isSpecial, word)) break;
        view.setInt32(to, word);
      }
      // The word with the special byte, or what is left after the last whole word.
      for (const end = Math.min(from + 4, length); from < end; from++) {
        const byte = piece[from];
        const escape = isSpecial[byte] === 1 ? escapes[byte] : undefined;
        if (escape === undefined) {
          if (isSpecial[byte] === 1 && (byte !== SUSPECT || piece[from + 1] === 0xbf)) isSound = false;
          view.setUint8(to++, byte);
        } else {
          output.claim(escape.length - 1);
          ({ view } = output);
          for (let index = 0; index < escape.length; index++) view.setUint8(to++, escape[index]);
        }
      }
    }
    return isSound;
  }

  private check(text: string): void {
    const code = this.refused.exec(text)?.[0].charCodeAt(0);
    if (code === undefined) return;
    const name = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
    const what =
      code >= 0xd800 && code <= 0xdfff ? 'a lone surrogate, which UTF-8' : 'a character that this form';
    throw new LlsdError(`the text holds ${name}, ${what} cannot carry`);
  }
}
