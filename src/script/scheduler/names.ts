// Gives each launched fiber a name that no live one has: `job`, `job2`, `job3`.
// Invariant: a suffix is found without a search among those in use, and no such name is made until it is read.
import type { Fiber } from './fiber.js';

/** A set of small whole numbers, a bit each. */
class Bits {
  private readonly words: number[] = [];
  /** Which of the words are full. */
  private full: Bits | undefined = undefined;

  has(number: number): boolean {
    return number < this.words.length * 32 && (this.words[number >> 5] & (1 << number)) !== 0;
  }

  /** Adds the lowest number that it lacks, and returns that. */
  addLowest(): number {
    const number = this.findLowest();
    const { words } = this;
    if (number === words.length * 32) words.push(0);
    if ((words[number >> 5] |= 1 << number) === -1) (this.full ??= new Bits()).addLowest();
    return number;
  }

  delete(number: number): void {
    if (this.words[number >> 5] === -1) this.full!.delete(number >> 5);
    this.words[number >> 5] &= ~(1 << number);
  }

  private findLowest(): number {
    const index = this.full?.findLowest() ?? 0;
    const word = index < this.words.length ? this.words[index] : 0;
    return index * 32 + 31 - Math.clz32(~word & (word + 1));
  }
}

/** The suffixes that are taken after one name, less `FIRST_SUFFIX`. */
class Family extends Bits {
  /** How many fibers have one. A suffix is also taken if a fiber has come by that whole name in another way. */
  count = 0;
}

const FIRST_SUFFIX = 2;

function isNumbered(name: string): boolean {
  const last = name.charCodeAt(name.length - 1);
  return last >= 48 && last <= 57;
}

export class Names {
  /** The names that are in use without a suffix. */
  private readonly chosen = new Set(['main']);
  private readonly families = new Map<string, Family>();
  /** How many of the keys of those two end in a digit. Only such a one can clash with a name with a suffix. */
  private numberedCount = 0;

  claim(fiber: Fiber): void {
    const { baseName } = fiber;
    if (!this.isTaken(baseName)) {
      this.chosen.add(baseName);
      fiber.suffix = 1;
      return this.count(baseName, 1);
    }
    let family = this.families.get(baseName);
    if (family === undefined) {
      this.families.set(baseName, (family = new Family()));
      this.count(baseName, 1);
    }
    do fiber.suffix = family.addLowest() + FIRST_SUFFIX;
    while (this.numberedCount > 0 && this.isTaken(fiber.name, family));
    family.count++;
  }

  release(fiber: Fiber): void {
    const { baseName, suffix } = fiber;
    if (suffix === 0) return;
    if (this.numberedCount > 0) {
      for (const [family, bit] of this.findBits(fiber.name)) family.delete(bit);
    }
    if (suffix === 1) {
      this.chosen.delete(baseName);
    } else {
      const family = this.families.get(baseName)!;
      family.delete(suffix - FIRST_SUFFIX);
      if (--family.count > 0) return;
      this.families.delete(baseName);
    }
    this.count(baseName, -1);
  }

  private count(name: string, change: number): void {
    if (isNumbered(name)) this.numberedCount += change;
  }

  private isTaken(name: string, except?: Family): boolean {
    return this.chosen.has(name) || this.findBits(name).some(([family]) => family !== except);
  }

  /** Where the families have `name` as taken: `job12` may be `job` and 12, and `job1` and 2. */
  private findBits(name: string): [Family, number][] {
    const found: [Family, number][] = [];
    for (let base = name; this.families.size > 0 && isNumbered(base);) {
      base = base.slice(0, -1);
      const family = this.families.get(base);
      const bit = name[base.length] === '0' ? -1 : Number(name.slice(base.length)) - FIRST_SUFFIX;
      if (bit >= 0 && family?.has(bit)) found.push([family, bit]);
    }
    return found;
  }
}
