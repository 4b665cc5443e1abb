// Gives each launched fiber a name that no live one has: `job`, `job2`, `job3`.
// Invariant: a suffix is found without a search among those in use, and no such name is made until it is read.
import type { Fiber } from './fiber.js';

/** The suffixes of one name: those past the end of `isInUse` are free, and so are those in the min-heap `freed`. */
interface Family {
  count: number;
  readonly isInUse: boolean[];
  readonly freed: number[];
}

function isNumbered(name: string): boolean {
  const last = name.charCodeAt(name.length - 1);
  return last >= 48 && last <= 57;
}

function pushFreed(heap: number[], suffix: number): void {
  let index = heap.length;
  for (; index > 0 && heap[(index - 1) >> 1] > suffix; index = (index - 1) >> 1) {
    heap[index] = heap[(index - 1) >> 1];
  }
  heap[index] = suffix;
}

function popLowest(heap: number[]): number {
  const lowest = heap[0];
  const last = heap.pop()!;
  let index = 0;
  for (let child = 1; child < heap.length; index = child, child = child * 2 + 1) {
    if (child + 1 < heap.length && heap[child + 1] < heap[child]) child++;
    if (heap[child] > last) break;
    heap[index] = heap[child];
  }
  if (heap.length > 0) heap[index] = last;
  return lowest;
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
      this.families.set(baseName, (family = { count: 0, isInUse: [false, false], freed: [] }));
      this.count(baseName, 1);
    }
    const { isInUse, freed } = family;
    do fiber.suffix = freed.length > 0 ? popLowest(freed) : isInUse.push(false) - 1;
    while (this.numberedCount > 0 && this.isTaken(fiber.name));
    isInUse[fiber.suffix] = true;
    family.count++;
  }

  release({ baseName, suffix }: Fiber): void {
    if (suffix === 0) return;
    if (suffix === 1) {
      this.chosen.delete(baseName);
    } else {
      const family = this.families.get(baseName)!;
      family.isInUse[suffix] = false;
      if (--family.count > 0) return pushFreed(family.freed, suffix);
      this.families.delete(baseName);
    }
    this.count(baseName, -1);
  }

  private count(name: string, change: number): void {
    if (isNumbered(name)) this.numberedCount += change;
  }

  private isTaken(name: string): boolean {
    if (this.chosen.has(name)) return true;
    for (let base = name; this.families.size > 0 && isNumbered(base);) {
      base = base.slice(0, -1);
      const digits = name.slice(base.length);
      if (digits[0] !== '0' && this.families.get(base)?.isInUse[Number(digits)]) return true;
    }
    return false;
  }
}
