// Remembers how one form last spelled the keys of maps, which repeat. Copying is faster than spelling again.
// Invariant: it holds a fixed number of short keys.

import { copyWords, type Output } from './output.js';
import type { Writer } from './writer.js';

const SLOTS = 256;
const SLOT_BYTES = 64;

export class WrittenKeys {
  private readonly keys = new Array<string>(SLOTS).fill('');
  private readonly lengths = new Uint8Array(SLOTS);
  private readonly spellings = new DataView(new ArrayBuffer(SLOTS * SLOT_BYTES));

  write(key: string, writer: Writer, output: Output): void {
    const { length } = key;
    if (length === 0) return writer.key(key);
    const slot = (key.charCodeAt(0) * 29 + key.charCodeAt(length - 1) * 7 + length * 83) & (SLOTS - 1);
    if (this.keys[slot] === key) return output.copy(this.spellings, slot * SLOT_BYTES, this.lengths[slot]);
    const start = output.length;
    writer.key(key);
    const written = output.length - start;
    if (written > SLOT_BYTES) return;
    copyWords(output.view, start, this.spellings, slot * SLOT_BYTES, written);
    this.keys[slot] = key;
    this.lengths[slot] = written;
  }
}
