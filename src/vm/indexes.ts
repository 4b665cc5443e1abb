/* eslint-disable no-sparse-arrays -- a hole at index 0 lets V8 keep a list of numbers unboxed */
// Decides which integer keys a table's array covers, and finds its border.
//
// Invariants: the hash never has the key `array.length`, and the array ends in its last item unless the
// table has the flag Slack. So storing an item needs no bookkeeping, and generated code does it in place.
import { OperatorError } from './errors.js';
import { putUncached } from './fields.js';
import { WeakHash, type Hash } from './hash.js';
import { TableFlag } from './meta.js';
import type { Table } from './table.js';
import type { Value } from './value.js';

/** Luau's own limit. */
export const MAX_LIST_SIZE = 1 << 26;
/** The array is worth having while one slot in this many is used. */
const SLOTS_PER_ITEM = 8;
const MIN_STRAY_INDEXES = 16;
const MIN_DRAINED_SLOTS = 4096;
const MAX_CLEARED_BY_HAND = 32;

/**
 * Code that all lists go through stores with this, and reads with `at`. Where one `array[key]` sees lists of
 * numbers and of other values, V8 converts the former to the latter, and boxes their numbers for good.
 */
export function putItem(array: Value[], key: number, value: Value): void {
  if (typeof value === 'number') putUncached(array, key, value);
  else array[key] = value;
}

/** Drops the nils at the end. */
export function trimmed(array: Value[]): Value[] {
  while (array.length > 1 && array.at(array.length - 1) === undefined) array.pop();
  return array;
}

/** The slots stay, as in the reference. Holes, unlike nils, leave fractions unboxed, but take long to make. */
export function emptySlots(array: Value[]): void {
  const { length } = array;
  const first = array.at(1);
  if (length <= MAX_CLEARED_BY_HAND && (typeof first !== 'number' || Number.isInteger(first))) {
    for (let key = 0; key < length; key++) array[key] = undefined;
  } else {
    array.length = 0;
    array.length = length;
  }
}

/** The border of a table with slack. As in the reference, an array whose last slot is used counts as full. */
export function findBorder(table: Table): number {
  const { array, hash } = table;
  if (hash instanceof WeakHash) return searchBorder((key) => hash.get(key), 0);
  if (array === undefined || array.length === 0) return 0;
  const last = array.length - 1;
  if (last === 0 || array.at(last) !== undefined) {
    table.removeFlag(TableFlag.Slack);
    return last;
  }
  // A list that is used as a stack is at most one step from where it was.
  let border = Math.min(table.borderHint, last - 1);
  if (array.at(border + 1) !== undefined) border++;
  else if (border > 0 && array.at(border) === undefined) border--;
  const isAtItem = border === 0 || array.at(border) !== undefined;
  if (!isAtItem || array.at(border + 1) !== undefined) border = searchArray(array, isAtItem ? border : 0);
  return (table.borderHint = border);
}

function searchArray(array: Value[], from: number): number {
  return searchBorder((key) => (key < array.length ? array.at(key) : undefined), from);
}

/** `low` is 0 or the key of an item. */
function searchBorder(itemAt: (key: number) => Value, low: number): number {
  let high = low + 1;
  for (let stride = 1; itemAt(high) !== undefined; stride *= 2) [low, high] = [high, high + stride];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (itemAt(middle) === undefined) high = middle;
    else low = middle;
  }
  return low;
}

export function clearIndex(table: Table, array: Value[], key: number): void {
  if (key === array.length - 1 && key > 0 && (table.meta.flags & TableFlag.Slack) === 0) {
    array.pop();
    trimmed(array);
  } else if (array.at(key) !== undefined) {
    array[key] = undefined;
    // A queue that is cleared at its head would grow the array for ever. Items must not move now, since
    // a traversal may be under way, so the next key that is added has a look.
    const isMilestone = key >= MIN_DRAINED_SLOTS && (key & (key - 1)) === 0;
    if (isMilestone && array.at(key >> 1) === undefined) table.addFlag(TableFlag.HashedIndexes);
  }
}

/** Adds an integer key past the end of the array. */
export function addIndex(table: Table, key: number, value: Value): void {
  if (table.isReserved) {
    table.array = reservedArray(table.borderHint, value);
    table.borderHint = 0;
    return table.setNumber(key, value);
  }
  if (table.array === undefined && key === 1 && table.meta.canAppend) {
    table.array = newList(value);
    return;
  }
  if (!table.meta.canStoreItems && table.hash === undefined) spillIfDrained(table);
  const from = table.array?.length ?? 1;
  if (key >= from + SLOTS_PER_ITEM || key > MAX_LIST_SIZE) {
    if (key === from) throw new OperatorError('table overflow');
    addStray(table, key, value);
    return gatherStrays(table, table.hash as Hash);
  }
  const array = (table.array ??= [,]);
  // After a gap comes slack, or the key would be the border at once. In the reference it is the border
  // only if it fills the last slot of an array that is more than half used.
  const fillsLastSlot = (key & (key - 1)) === 0 && from > key / 2 && table.meta.canAppend;
  if (key > from && !fillsLastSlot) widen(table, array, key + SLOTS_PER_ITEM);
  putItem(array, key, value);
  pullFromHash(table, array, from);
}

/** V8 learns for each literal what its arrays come to hold, so each kind of item has its own. */
function newList(item: Value): Value[] {
  if (typeof item !== 'number') return [, item];
  return (item | 0) === item ? [, item] : [, item];
}

/** Empty slots of the kind that `item` needs, so that V8 does not have to convert them. */
export function reservedArray(size: number, item: Value): Value[] {
  const array = newList(item);
  array.length = 1;
  array.length = size + 1;
  return array;
}

function widen(table: Table, array: Value[], length: number): void {
  array.length = Math.min(length, MAX_LIST_SIZE + 1);
  table.addFlag(TableFlag.Slack);
}

function addStray(table: Table, key: number, value: Value): void {
  table.addHashed(key, value);
  table.addFlag(TableFlag.HashedIndexes);
}

/** Fills the array's new slots, from `from` on, with what the hash holds for them and right after. */
function pullFromHash(table: Table, array: Value[], from: number): void {
  if ((table.meta.flags & TableFlag.HashedIndexes) === 0) return;
  const { hash } = table;
  for (let key = from; hash !== undefined && key <= array.length; key++) {
    const value = hash.take(key);
    if (value !== undefined) putItem(array, key, value);
  }
  if (hash !== undefined && !hash.isEmpty) return;
  table.hash = undefined;
  table.removeFlag(TableFlag.HashedIndexes);
}

/** A list that is filled out of order starts in the hash, and moves once enough of it is there. */
function gatherStrays(table: Table, hash: Hash): void {
  if (++hash.strayIndexes < Math.max(MIN_STRAY_INDEXES, hash.end / 2)) return;
  hash.strayIndexes = 0;
  const countsByBits = new Array<number>(33).fill(0);
  hash.forEach((_value, key) => {
    if (typeof key === 'number' && key >>> 0 === key) countsByBits[32 - Math.clz32(key)]++;
  });
  let length = 0;
  for (let bits = 0, count = table.length(); 1 << bits < MAX_LIST_SIZE; bits++) {
    count += countsByBits[bits];
    if (countsByBits[bits] > 0 && count * SLOTS_PER_ITEM >= 1 << bits) length = 1 << bits;
  }
  if (length === 0) return;
  const array = (table.array ??= [,]);
  const from = array.length;
  widen(table, array, Math.max(from, length + 1));
  pullFromHash(table, array, from);
}

/** Moves the items of a mostly empty array to the hash, but for those before its first gap. */
function spillIfDrained(table: Table): void {
  const { array } = table;
  if (array === undefined || (table.meta.flags & TableFlag.HashedIndexes) === 0) return;
  const count = array.reduce((sum: number, item) => (item === undefined ? sum : sum + 1), 0);
  if (count * SLOTS_PER_ITEM * 2 > array.length) return;
  let kept = 1;
  while (array.at(kept) !== undefined) kept++;
  array.forEach((item, key) => key > kept && item !== undefined && addStray(table, key, item));
  array.length = kept;
}
