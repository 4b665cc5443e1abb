// Makes strings out of many bytes or many pieces, in memory proportional to their length.
import { spend } from '../vm/budget.js';
import { reserve, reserveString } from './checks.js';

/** Each is an argument of one call, and so takes room on the stack. */
const BYTES_PER_CALL = 2048;
const PIECES_PER_ROPE = 1024;

type Bytes = number[] | Uint8Array;

/** Room for the bytes of a new string. A plain array is the faster to make, and a typed one the smaller. */
export function newBytes(length: number): Bytes {
  reserve(length);
  return length <= BYTES_PER_CALL ? new Array<number>(length) : new Uint8Array(length);
}

/** The string of the `length` bytes from `start` on. */
export function textOfBytes(bytes: Bytes, start = 0, length = bytes.length): string {
  if (Array.isArray(bytes) && length === bytes.length && length <= BYTES_PER_CALL)
    return String.fromCharCode(...bytes);
  reserveString(length);
  spend(length >> 2);
  let text = '';
  for (let done = 0; done < length; done += BYTES_PER_CALL) {
    // Spreading a plain array is several times as fast as spreading a typed one.
    const codes = new Array<number>(Math.min(BYTES_PER_CALL, length - done));
    for (let i = 0; i < codes.length; i++) codes[i] = bytes[start + done + i];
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
