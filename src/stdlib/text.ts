// Makes strings out of many bytes or many pieces, in memory proportional to their length.
import { reserve, reserveString } from './checks.js';

/** Each is an argument of one call, and so takes room on the stack. */
const BYTES_PER_CALL = 2048;
const PIECES_PER_ROPE = 1024;

/** The string of `length` bytes that `byteAt` gives. */
export function textOfBytes(length: number, byteAt: (index: number) => number): string {
  reserveString(length);
  let text = '';
  for (let from = 0; from < length; from += BYTES_PER_CALL) {
    const codes = new Array<number>(Math.min(BYTES_PER_CALL, length - from));
    for (let i = 0; i < codes.length; i++) codes[i] = byteAt(from + i);
    text += String.fromCharCode(...codes);
  }
  return text;
}

/** Counts a negative position from the end. One before the start becomes 0. */
export function absolutePosition(position: number, length: number): number {
  return position >= 0 ? position : Math.max(0, position + length + 1);
}

/** `+=` is the fastest way to join strings, but it makes a rope, which takes 32 bytes for each piece. */
export class TextBuilder {
  private settled = '';
  private rope = '';
  private pieces = 0;

  get length(): number {
    return this.settled.length + this.rope.length;
  }

  add(piece: string): void {
    if (piece.length === 0) return;
    if (++this.pieces % PIECES_PER_ROPE !== 0) {
      this.rope += piece;
    } else {
      reserveString(this.rope.length + piece.length);
      this.settled += [this.rope, piece].join('');
      this.rope = '';
    }
  }

  finish(): string {
    reserve(this.length);
    return this.settled + this.rope;
  }
}
