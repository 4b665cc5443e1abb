// Frames: a payload's length in decimal, a colon, then the payload.
// Invariant: the reader's time and memory follow the bytes that have come, never the length that they claim.

import { Byte, isDigit, isWhitespace } from '../llsd/ascii.js';
import { describeByte } from '../llsd/error.js';
import { Output } from '../llsd/output.js';
import { LeapError } from './error.js';

export const MAX_FRAME_BYTES = 64 * 1024 * 1024;
const MAX_PREFIX_DIGITS = 20;

export function writeFrame(output: Output, payload: Uint8Array): void {
  output.decimal(payload.length);
  output.byte(Byte.Colon);
  output.raw(payload);
}

export class FrameReader {
  /** How many frames are complete. */
  count = 0;
  private digits = 0;
  private length = 0;
  private isInPayload = false;
  /** The start of a payload that did not come in one piece. */
  private partial: Output | undefined;

  /** Gives each payload that `chunk` completes, possibly as a view of it. Throws at a bad prefix. */
  *read(chunk: Uint8Array): Generator<Uint8Array, void> {
    let position = 0;
    while (position < chunk.length) {
      while (!this.isInPayload && position < chunk.length) this.readPrefix(chunk[position++]);
      if (!this.isInPayload) return;
      const piece = chunk.subarray(position, position + this.length - (this.partial?.length ?? 0));
      position += piece.length;
      if (this.partial || piece.length < this.length) {
        this.partial ??= new Output(this.length);
        this.partial.raw(piece);
        if (this.partial.length < this.length) return;
      }
      const payload = this.partial?.finish() ?? piece;
      this.count++;
      this.digits = this.length = 0;
      this.isInPayload = false;
      this.partial = undefined;
      yield payload;
    }
  }

  /** Throws if the input has ended inside a frame. */
  end(): void {
    if (this.isInPayload)
      this.fail(`the input ended after ${this.partial?.length ?? 0} of ${this.length} bytes`);
    if (this.digits > 0) this.fail('the input ended inside the length');
  }

  private readPrefix(byte: number): void {
    if (isDigit(byte)) {
      this.length = this.length * 10 + (byte - Byte.Zero);
      if (this.length > MAX_FRAME_BYTES)
        this.fail(`the length is over the limit of ${MAX_FRAME_BYTES} bytes`);
      if (++this.digits > MAX_PREFIX_DIGITS)
        this.fail(`the length has more than ${MAX_PREFIX_DIGITS} digits`);
    } else if (this.digits > 0) {
      if (byte !== Byte.Colon) this.fail(`expected ':' after the length but found ${describeByte(byte)}`);
      this.isInPayload = true;
    } else if (!isWhitespace(byte)) {
      this.fail(`expected a length but found ${describeByte(byte)}; was other output mixed in?`);
    }
  }

  private fail(reason: string): never {
    throw new LeapError(`frame ${this.count + 1}: ${reason}`);
  }
}
