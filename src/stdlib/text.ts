// Makes strings out of many bytes or many pieces, in memory proportional to their length.
import { copyNow, expectText } from '../vm/budget.js';
import type { OneResult } from '../vm/call.js';
import { LONG_TEXT, payForJoined } from '../vm/operators.js';
import { reserveString } from './checks.js';
import { afterWork, BATCH, inBatches } from './resumable.js';

const PIECES_PER_ROPE = 1024;

/** How a library function returns a string that it has joined, which may be long. */
export function returnText(text: string): OneResult {
  return text.length < LONG_TEXT ? text : afterWork(payForJoined(text));
}

/** Joins what `piece` makes of `source` for each batch of the range from 0 up to `length`. */
export function textInPieces<T>(
  source: T,
  length: number,
  piece: (source: T, from: number, to: number) => string,
): OneResult {
  return length < LONG_TEXT ? piece(source, 0, length) : joinPieces(source, length, piece);
}

const joinPieces: typeof textInPieces = (source, length, piece) => {
  reserveString(length);
  expectText(length);
  let text = '';
  return inBatches(
    length,
    (from, to) => (text += copyNow(piece(source, from, to))),
    () => text,
  ) as OneResult;
};

const fullBatch: number[] = [];

/** Room for the bytes of a piece, until the next call. Spreading a typed array would take twice as long. */
export function newBytes(length: number): number[] {
  if (length !== BATCH) return new Array<number>(length);
  while (fullBatch.length < BATCH) fullBatch.push(0);
  return fullBatch;
}

/** What C sees of a string. */
export function beforeZero(text: string): string {
  const zero = text.indexOf('\0');
  return zero < 0 ? text : text.slice(0, zero);
}

/** Counts a negative position from the end. One before the start becomes 0. */
export function absolutePosition(position: number, length: number): number {
  return position >= 0 ? position : Math.max(0, position + length + 1);
}

/** `+=` is the fastest way to join strings, but it makes a rope, which takes 32 bytes for each piece. */
export class TextBuilder {
  #settled = '';
  #rope = '';
  #pieces = 0;

  get length(): number {
    return this.#settled.length + this.#rope.length;
  }

  add(piece: string): void {
    if (piece.length === 0) return;
    if (++this.#pieces % PIECES_PER_ROPE !== 0) {
      this.#rope += piece;
    } else {
      reserveString(this.#rope.length + piece.length);
      this.#settled += [this.#rope, piece].join('');
      this.#rope = '';
    }
  }

  finish(): string {
    return this.#settled + this.#rope;
  }
}
