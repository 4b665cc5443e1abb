// Moves a table's list items about, for the `table` library.
// Invariant: an array is changed directly only while its table's summary allows that. Everything else
// goes through the table's own setter.
import { spend } from './budget.js';
import { MAX_LIST_SIZE, reservedArray, trimmed } from './indexes.js';
import { TableFlag } from './meta.js';
import { Table } from './table.js';
import type { Value } from './value.js';

/** Up to this many items, a loop is faster than a call of `splice`, but would box numbers (see `putItem`). */
const SHORT_SHIFT = 24;
/** V8 gives a longer new array the form of a dictionary, so such a list is joined from pieces. */
const LONGEST_NEW_ARRAY = (1 << 25) - 1;
const PIECE = 1 << 20;
const LONGEST_UNTYPED_ARRAY = 1024;

/** The table's array, if that holds its whole list and nothing after it. */
function plainList({ array, meta }: Table): Value[] | undefined {
  return meta.canAppend ? array : undefined;
}

/** Sets `count` keys of `target`, from `to` on, to what `source` has from `from` on. They may overlap. */
export function moveItems(source: Table, from: number, count: number, target: Table, to: number): void {
  spend(count);
  const isBackward = source === target && to > from && to < from + count;
  const isFromList = from >= 1 && from + count <= (source.array?.length ?? 0);
  const isToList = to >= 1 && to <= (target.array?.length ?? 1) && to + count - 1 <= MAX_LIST_SIZE;
  if (isFromList && isToList && target.meta.canStoreItems && !target.isReserved) {
    return copyItems(source.array as Value[], from, count, target, to, isBackward);
  }
  for (let moved = 0; moved < count; moved++) {
    const offset = isBackward ? count - 1 - moved : moved;
    target.setNumber(to + offset, source.getNumber(from + offset));
  }
}

function copyItems(
  items: Value[],
  from: number,
  count: number,
  target: Table,
  to: number,
  isBackward: boolean,
): void {
  // eslint-disable-next-line no-sparse-arrays -- the hole at index 0 that every list has
  const array: Value[] = (target.array ??= [,]);
  const inPlace = Math.min(count, array.length - to);
  // At most a batch of `table.move` lies past the end, so the stack can take it.
  if (count > inPlace) array.push(...items.slice(from + inPlace, from + count));
  for (let copied = 0; copied < inPlace; copied++) {
    const offset = isBackward ? inPlace - 1 - copied : copied;
    const item = items.at(from + offset);
    // Not `putItem`, which is slow for numbers. A store of their own keeps most lists of them unboxed too,
    // and the sign keeps a minifier from merging the two.
    if (typeof item === 'number') array[to + offset] = +item;
    else array[to + offset] = item;
  }
  if (target.meta.canAppend) trimmed(array);
}

/** `position` is from 1 to `length`, which is the table's. */
export function insertItem(table: Table, length: number, position: number, value: Value): void {
  const array = plainList(table);
  const count = length - position + 1;
  if (array === undefined || value === undefined || length >= MAX_LIST_SIZE) {
    moveItems(table, position, count, table, position + 1);
    return table.setNumber(position, value);
  }
  if (count > SHORT_SHIFT || typeof value === 'number') {
    spend(count >> 3);
    array.splice(position, 0, value);
  } else {
    for (let key = length; key >= position; key--) array[key + 1] = array[key];
    array[position] = value;
  }
}

/** `position` is from 1 to `length`, which is the table's. */
export function removeItem(table: Table, length: number, position: number): Value {
  const value = table.getNumber(position);
  const array = plainList(table);
  const count = length - position;
  if (array === undefined) {
    if (count > 0) moveItems(table, position + 1, count, table, position);
    table.setNumber(length, undefined);
  } else if (count > SHORT_SHIFT || (count > 0 && typeof value === 'number')) {
    spend(count >> 3);
    array.splice(position, 1);
  } else {
    for (let key = position; key < length; key++) array[key] = array[key + 1];
    array.pop();
    trimmed(array);
  }
  return value;
}

/** An empty list with slots for `size` items. */
export function reservedList(size: number): Table {
  const table = new Table();
  // A long array waits for its first item, which shows of what kind it should be.
  if (size > LONGEST_UNTYPED_ARRAY) table.borderHint = Math.min(size, PIECE);
  // Without `new`, V8 does not learn from one such array what to expect of the next.
  else table.array = Array<Value>(size + 1);
  table.addFlag(TableFlag.Slack);
  return table;
}

/** A list that holds `value`, which is not nil, `size` times. */
export function filledList(size: number, value: Value): Table {
  const firstSize = size < LONGEST_NEW_ARRAY ? size : size % PIECE;
  const first = newArrayFor(value, firstSize + 1).fill(value, 1);
  if (firstSize === size) return new Table(undefined, first);
  const piece = newArrayFor(value, PIECE).fill(value);
  const pieces = new Array<Value[]>((size - firstSize) / PIECE).fill(piece);
  return new Table(undefined, first.concat(...pieces));
}

/** Empty slots that V8 need not convert when they get `item`. */
function newArrayFor(item: Value, length: number): Value[] {
  if (typeof item !== 'number') return new Array<Value>(length);
  const isWhole = (item | 0) === item;
  // V8 learns for each `new Array` what its arrays come to hold, so one list that is given a fraction would
  // make doubles of all later ones. A long one can pay for that itself. The sign keeps a minifier from
  // merging the two.
  if (length <= LONGEST_UNTYPED_ARRAY) return isWhole ? new Array<Value>(length) : new Array<Value>(+length);
  return isWhole ? Array<Value>(length) : reservedArray(length - 1, item);
}
