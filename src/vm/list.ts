// Moves a table's list items about, for the `table` library.
// Invariant: an array is changed directly only where that cannot change the border, or add a key that
// the hash may hold. Everything else goes through the table's own setter.
import { spend } from './budget.js';
import { Table } from './table.js';
import type { Value } from './value.js';

/** Up to this many items, a loop is faster than a call of `splice`. */
const SHORT_SHIFT = 24;
/** V8 gives a much longer `new Array` the form of a dictionary. */
const LONGEST_NEW_ARRAY = 1 << 20;

/** The table's array, if that holds its whole list and nothing after it. */
function plainList({ array, size, hash }: Table): Value[] | undefined {
  return hash === undefined && array?.length === size + 1 ? array : undefined;
}

/** Sets `count` keys of `target`, from `to` on, to what `source` has from `from` on. They may overlap. */
export function moveItems(source: Table, from: number, count: number, target: Table, to: number): void {
  const isBackward = source === target && to > from && to < from + count;
  for (let moved = 0; moved < count; moved++) {
    const offset = isBackward ? count - 1 - moved : moved;
    const value = source.getNumber(from + offset);
    const key = to + offset;
    if (value === undefined || key < 1 || key > target.size + 1) target.setNumber(key, value);
    else if (key <= target.size) (target.array as Value[])[key] = value;
    else if (target.hash === undefined) target.append(value);
    else target.setNumber(key, value);
  }
  spend(count);
}

/** `position` is from 1 to `length`, which is the table's. */
export function insertItem(table: Table, length: number, position: number, value: Value): void {
  const array = plainList(table);
  const count = length - position + 1;
  if (array === undefined || value === undefined || count <= SHORT_SHIFT || (length & 0xfff) === 0) {
    moveItems(table, position, count, table, position + 1);
    return table.setNumber(position, value);
  }
  spend(count >> 3);
  array.splice(position, 0, value);
  table.size++;
}

/** `position` is from 1 to `length`, which is the table's. */
export function removeItem(table: Table, length: number, position: number): Value {
  const value = table.getNumber(position);
  const array = plainList(table);
  const count = length - position;
  if (array !== undefined && count > SHORT_SHIFT) {
    spend(count >> 3);
    array.splice(position, 1);
    table.size--;
  } else {
    if (count > 0) moveItems(table, position + 1, count, table, position);
    table.setNumber(length, undefined);
  }
  return value;
}

/** An empty list with slots for `size` items. */
export function reservedList(size: number): Table {
  // Without `new`, V8 does not learn from one such array what to expect of the next.
  return new Table(undefined, Array<Value>(Math.min(size, LONGEST_NEW_ARRAY) + 1));
}

/** A list that holds `value`, which is not nil, `size` times. */
export function filledList(size: number, value: Value): Table {
  const firstSize = size % LONGEST_NEW_ARRAY;
  const first = newArrayFor(value, firstSize + 1).fill(value, 1);
  if (firstSize === size) return new Table(undefined, first, size);
  const piece = newArrayFor(value, LONGEST_NEW_ARRAY).fill(value);
  const pieces = new Array<Value[]>((size - firstSize) / LONGEST_NEW_ARRAY).fill(piece);
  return new Table(undefined, first.concat(...pieces), size);
}

/** V8 learns for each `new Array` what its arrays come to hold, so numbers get their own. */
function newArrayFor(item: Value, length: number): Value[] {
  if (typeof item !== 'number') return new Array<Value>(length);
  return (item | 0) === item ? new Array<Value>(length) : new Array<Value>(length);
}
