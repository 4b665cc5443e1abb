// `math.random` and `math.randomseed`: the PCG32 generator (XSH RR), with the reference's increment.
// Invariant: each script has a generator of its own, so that its numbers depend on nothing but its seed.
import { argumentError, checkInteger } from '../vm/arguments.js';
import { returnNone } from '../vm/call.js';
import { LuauError } from '../vm/errors.js';
import { running } from '../vm/running.js';
import type { Vm } from '../vm/vm.js';
import type { Library } from './library.js';

/** The halves of 6364136223846793005. */
const MULTIPLIER_HIGH = 0x5851_f42d;
const MULTIPLIER_LOW = 0x4c95_7f2d;
const INCREMENT = 105;
const WORD = 2 ** 32;

/** The upper half of the product of two unsigned 32-bit integers. */
function multiplyHigh(a: number, b: number): number {
  // The product is off by far less than a word, and `imul` gives its lower half exactly.
  return ((a * b - (Math.imul(a, b) >>> 0)) * 2 ** -32 + 0.5) >>> 0;
}

class Generator {
  /** The halves of the 64-bit state. */
  private high = 0;
  private low = 0;

  constructor(seed: number) {
    this.next();
    this.add(seed >> 31, seed);
    this.next();
  }

  /** An unsigned 32-bit integer. */
  next(): number {
    const { high, low } = this;
    const carry = multiplyHigh(low >>> 0, MULTIPLIER_LOW);
    this.high = (Math.imul(high, MULTIPLIER_LOW) + Math.imul(low, MULTIPLIER_HIGH) + carry) | 0;
    this.low = Math.imul(low, MULTIPLIER_LOW);
    this.add(0, INCREMENT);

    const mixedHigh = high ^ (high >>> 18);
    const mixedLow = low ^ ((low >>> 18) | (high << 14));
    const word = (mixedLow >>> 27) | (mixedHigh << 5);
    const rotation = high >>> 27;
    return ((word >>> rotation) | (word << -rotation)) >>> 0;
  }

  private add(high: number, low: number): void {
    const sum = (this.low >>> 0) + (low >>> 0);
    this.high = (this.high + high + (sum >= WORD ? 1 : 0)) | 0;
    this.low = sum | 0;
  }
}

export function seedRandom(vm: Vm, seed: number): void {
  vm.libraryState.set(Generator, new Generator(seed));
}

export const random = {
  random(_call, first, second) {
    const count = arguments.length - 1;
    const generator = running.vm.libraryState.get(Generator) as Generator;
    if (count === 0) return (generator.next() + generator.next() * WORD) * 2 ** -64;
    if (count > 2) throw new LuauError('wrong number of arguments');
    const low = count === 1 ? 1 : checkInteger(first, 1, 'random', count);
    const high = checkInteger(count === 1 ? first : second, count, 'random', count);
    if (low > high) throw argumentError(count, 'random', 'interval is empty');
    if (high - low + 1 === WORD) throw argumentError(count, 'random', 'interval is too large');
    return (low + multiplyHigh(high - low + 1, generator.next())) | 0;
  },

  randomseed(call, seed) {
    seedRandom(running.vm, checkInteger(seed, 1, 'randomseed', arguments.length - 1));
    return returnNone(call);
  },
} satisfies Library;
