// `table.sort`: a quicksort on the median of three, which turns to a heapsort where it makes too little
// progress.
// Invariant: it makes the reference's comparisons in the reference's order. That is what decides where
// equal items end up, and which faulty order functions are caught. Only where no script could tell does
// the engine's own sort take over.
import { checkFunction, checkTable } from '../vm/arguments.js';
import { isSliceOver, spend } from '../vm/budget.js';
import { returnNone, UNWIND, type Call, type OneResult } from '../vm/call.js';
import { LuauError } from '../vm/errors.js';
import { lessThan } from '../vm/operators.js';
import type { Table } from '../vm/table.js';
import { NativeRoutine } from '../vm/unwind.js';
import { isTruthy, type LuauFunction, type Value } from '../vm/value.js';
import { checkWritable, withoutPosition } from './checks.js';
import type { Library } from './library.js';
import { callBack, perform, type Resumption, type Work } from './resumable.js';

const SORT = new NativeRoutine('sort');
/** The engine's own sort cannot be interrupted, so it gets no more than a few milliseconds of work. */
const MAX_NATIVE_RANGE = 1 << 14;
/** It would take too long to compare many strings that are longer. */
const MAX_NATIVE_LENGTH = 256;
/** Up to this many items, setting up any other sort takes longer than inserting each in its place. */
const SHORT_LIST = 16;

/** Sorts the items from `start` up to, but without, `end`. */
type NativeSort = (items: Value[], start: number, end: number) => void;

const sortNumbers: NativeSort = (items, start, end) => {
  const numbers = new Float64Array(end - start);
  for (let i = 0; i < numbers.length; i++) numbers[i] = items.at(start + i) as number;
  numbers.sort();
  // Storing an integer as one keeps a list of integers in that form.
  for (let i = 0; i < numbers.length; i++)
    items[start + i] = (numbers[i] | 0) === numbers[i] ? numbers[i] | 0 : numbers[i];
};

const sortStrings: NativeSort = (items, start, end) => {
  const strings = items.slice(start, end).sort();
  for (let i = 0; i < strings.length; i++) items[start + i] = strings[i];
};

/** For items that are all numbers or all strings. */
function sortShortList(items: Value[], size: number): void {
  spend(size);
  for (let sorted = 2; sorted <= size; sorted++) {
    const item = items.at(sorted) as number;
    let key = sorted;
    for (; key > 1 && item < (items.at(key - 1) as number); key--) items[key] = items.at(key - 1);
    items[key] = item;
  }
}

/** The engine's own sort, if no script could tell the difference: equal items are alike, and none is NaN. */
function findNativeSort(items: Value[], size: number): NativeSort | undefined {
  const hasNumbers = typeof items.at(1) === 'number';
  for (let key = 1; key <= size; key++) {
    const item = items.at(key);
    const isFit = hasNumbers
      ? typeof item === 'number' && item === item && !Object.is(item, -0)
      : typeof item === 'string' && item.length <= MAX_NATIVE_LENGTH;
    if (!isFit) return undefined;
  }
  return hasNumbers ? sortNumbers : sortStrings;
}

function hasHole(items: Value[], size: number): boolean {
  for (let key = 1; key < size; key++) if (items.at(key) === undefined) return true;
  return false;
}

/** A comparison reads `this.isLess(i, j) ?? this.#resume(yield)`, as UNWIND is null. */
class Sorter {
  private readonly length: number;
  /** The answer of a comparison after which the time slice ended. */
  private answer: boolean | undefined = undefined;

  constructor(
    private call: Call,
    private readonly items: Value[],
    private readonly order: LuauFunction | undefined,
    private readonly sortNatively?: NativeSort,
  ) {
    this.length = items.length;
  }

  /** Sorts the items from 1 to `size`. */
  *sort(size: number): Work {
    // Three numbers for each range that is yet to be sorted: its bounds, and its patience with quicksort.
    const pending = [1, size, size];
    while (pending.length > 0) {
      const patience = pending.pop() as number;
      const high = pending.pop() as number;
      const low = pending.pop() as number;
      if (low >= high) continue;
      if (this.sortNatively !== undefined && high - low < MAX_NATIVE_RANGE) {
        this.sortNatively(this.items, low, high + 1);
        if (isSliceOver((high - low) * 10)) yield;
        continue;
      }
      if (patience === 0) {
        yield* this.#heapsort(low, high);
        continue;
      }

      if (this.isLess(high, low) ?? this.#resume(yield)) this.swap(high, low);
      if (high - low === 1) continue;
      const middle = (low + high) >> 1;
      if (this.isLess(middle, low) ?? this.#resume(yield)) this.swap(middle, low);
      else if (this.isLess(high, middle) ?? this.#resume(yield)) this.swap(middle, high);
      if (high - low === 2) continue;

      const pivot = high - 1;
      this.swap(middle, pivot);
      let left = low;
      for (let right = pivot; ; this.swap(left, right)) {
        while (this.isLess(++left, pivot) ?? this.#resume(yield)) if (left >= high) throw invalidOrder();
        while (this.isLess(pivot, --right) ?? this.#resume(yield)) if (right <= low) throw invalidOrder();
        if (right < left) break;
      }
      this.swap(pivot, left);

      // The smaller side goes on top, which keeps `pending` short.
      const rest = (patience >> 1) + (patience >> 2);
      if (left - low < high - left) pending.push(left + 1, high, rest, low, left - 1, rest);
      else pending.push(low, left - 1, rest, left + 1, high, rest);
    }
    return returnNone(this.call);
  }

  *#heapsort(low: number, high: number): Work<void> {
    for (let root = low + ((high - low - 1) >> 1); root >= low; root--)
      yield* this.#siftDown(low, high, root);
    for (let last = high; last > low; last--) {
      this.swap(low, last);
      yield* this.#siftDown(low, last - 1, low);
    }
  }

  *#siftDown(low: number, high: number, parent: number): Work<void> {
    for (;;) {
      const firstChild = low + (parent - low) * 2 + 1;
      let largest = parent;
      for (let child = firstChild; child <= Math.min(firstChild + 1, high); child++) {
        if (this.isLess(largest, child) ?? this.#resume(yield)) largest = child;
      }
      if (largest === parent) return;
      this.swap(parent, largest);
      parent = largest;
    }
  }

  private swap(i: number, j: number): void {
    const { items } = this;
    const item = items[i];
    items[i] = items[j];
    items[j] = item;
  }

  private isLess(i: number, j: number): boolean | typeof UNWIND {
    const a = this.items[i];
    const b = this.items[j];
    const isLess =
      this.order === undefined && typeof a === 'number' && typeof b === 'number' ? a < b : this.compare(a, b);
    if (isLess === UNWIND || !isSliceOver(1)) return isLess;
    this.answer = isLess;
    return UNWIND;
  }

  private compare(a: Value, b: Value): boolean | typeof UNWIND {
    const result =
      this.order === undefined ? applyLessThan(this.call, a, b) : callBack(this.call, this.order, a, b);
    return result === UNWIND ? UNWIND : this.accept(result);
  }

  #resume({ call, value }: Resumption): boolean {
    const result = this.answer ?? value;
    this.answer = undefined;
    this.call = call;
    return this.accept(result);
  }

  private accept(result: Value): boolean {
    if (this.items.length !== this.length) throw new LuauError('table modified during sorting');
    return isTruthy(result);
  }
}

function invalidOrder(): LuauError {
  return new LuauError('invalid order function for sorting');
}

function applyLessThan(call: Call, a: Value, b: Value): OneResult {
  try {
    return lessThan(call, a, b);
  } catch (thrown) {
    throw withoutPosition(thrown);
  }
}

/** For a weak table, which has no array, and for a list with holes, whose border moves with them. */
function* sortCopy(call: Call, table: Table, size: number, order: LuauFunction | undefined): Work {
  const items: Value[] = [undefined];
  for (let key = 1; key <= size; key++) items.push(table.getNumber(key));
  yield* new Sorter(call, items, order).sort(size);
  for (let key = 1; key <= size; key++) table.setNumber(key, items[key]);
  return returnNone(call);
}

export const tableSort = {
  sort(call, target, orderValue) {
    const table = checkTable(target, 1, 'sort', arguments.length - 1);
    checkWritable(table);
    const order = orderValue === undefined ? undefined : checkFunction(orderValue, 2, 'sort', 2);
    const { array } = table;
    const size = table.length();
    if (size < 2) return returnNone(call);
    if (array === undefined || size >= array.length || hasHole(array, size)) {
      return perform(SORT, sortCopy(call, table, size, order));
    }
    const sortNatively = order === undefined ? findNativeSort(array, size) : undefined;
    if (sortNatively !== undefined && size <= SHORT_LIST) {
      sortShortList(array, size);
      return returnNone(call);
    }
    return perform(SORT, new Sorter(call, array, order, sortNatively).sort(size));
  },
} satisfies Library;
