// Names the pumps of clients with random UUIDs, and knows those names again without storing them.
// Invariant: all names of one registry end in the same eight random digits; the other 90 bits are fresh.

const POOL_BYTES = 1024;
let digits = '';
let used = 0;

// Drawn in bulk, because each call of `getRandomValues` costs microseconds.
// `crypto.randomUUID` would not do: insecure pages lack it.
function randomHex(count: number): string {
  if (used + count > digits.length) {
    const words = crypto.getRandomValues(new Uint16Array(POOL_BYTES / 2));
    digits = Array.from(words, (word) => (0x10000 + word).toString(16).slice(1)).join('');
    used = 0;
  }
  return digits.slice(used, (used += count));
}

export class PrivateNames {
  #suffix: string | undefined;

  next(): string {
    this.#suffix ??= randomHex(8);
    const variant = '89ab'[parseInt(randomHex(1), 16) & 3];
    const groups = [randomHex(8), randomHex(4), `4${randomHex(3)}`, variant + randomHex(3)];
    return [...groups, randomHex(4) + this.#suffix].join('-');
  }

  includes(name: string): boolean {
    return name.length === 36 && this.#suffix !== undefined && name.endsWith(this.#suffix);
  }
}
