// Remembers what short runs of bytes were last decoded to.
// Invariant: it holds a fixed number of short strings, and hands one back only for the very same bytes.

const SLOT_BITS = 10;
const SLOTS = 2 ** SLOT_BITS;
const LONGEST = 48;

/** From the length and four of the bytes, which is enough to tell most runs apart. */
function slotOf(bytes: Uint8Array, start: number, length: number): number {
  const early = bytes[start] | (bytes[start + (length >> 2)] << 8);
  const late = bytes[start + (length >> 1)] | (bytes[start + length - 1] << 8);
  return Math.imul((early | (late << 16)) + length * 0x3fff, 0x9e3779b1) >>> (32 - SLOT_BITS);
}

/**
 * Keys, names and ids repeat. Handing back the string from last time saves decoding it, the collector's work
 * on a copy, and for a key the look-up that the engine makes before a new string can be a property name.
 */
export class RecentStrings<Text extends string | undefined> {
  private readonly runs = new Uint8Array(SLOTS * LONGEST);
  private readonly lengths = new Uint8Array(SLOTS);
  private readonly texts = new Array<Text>(SLOTS);

  constructor(private readonly decode: (bytes: Uint8Array, start: number, end: number) => Text) {}

  get(bytes: Uint8Array, start: number, end: number): Text {
    const length = end - start;
    if (length === 0 || length > LONGEST) return this.decode(bytes, start, end);
    const slot = slotOf(bytes, start, length);
    const { runs } = this;
    const shift = slot * LONGEST - start;
    if (this.lengths[slot] === length) {
      let at = start;
      while (at < end && runs[at + shift] === bytes[at]) at++;
      if (at === end) return this.texts[slot];
    }
    const text = this.decode(bytes, start, end);
    for (let at = start; at < end; at++) runs[at + shift] = bytes[at];
    this.lengths[slot] = length;
    return (this.texts[slot] = text);
  }
}
