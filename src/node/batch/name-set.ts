// Remembers millions of names in eight bytes each, as the start of their SHA-256.
// Among a million names, the odds that any two are mistaken for each other are under one in ten million.
import { createHash } from 'node:crypto';

function hashOf(name: string): bigint {
  return createHash('sha256').update(name).digest().readBigUInt64LE();
}

export class NameSet {
  private hashes = new BigUint64Array(1024);
  private size = 0;
  private isSorted = true;

  add(name: string): void {
    if (this.size === this.hashes.length) {
      const larger = new BigUint64Array(this.size * 2);
      larger.set(this.hashes);
      this.hashes = larger;
    }
    this.hashes[this.size++] = hashOf(name);
    this.isSorted = false;
  }

  has(name: string): boolean {
    if (this.size === 0) return false;
    if (!this.isSorted) this.hashes.subarray(0, this.size).sort();
    this.isSorted = true;
    const hash = hashOf(name);
    let [low, high] = [0, this.size - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.hashes[middle] < hash) low = middle + 1;
      else high = middle;
    }
    return this.hashes[low] === hash;
  }
}
