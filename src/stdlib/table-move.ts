// `table.move`. Invariant: its time depends on how much the tables hold, however wide the range is.
import { argumentError, checkInteger, checkTable } from '../vm/arguments.js';
import { isSliceOver, spend } from '../vm/budget.js';
import { moveItems } from '../vm/list.js';
import type { Table } from '../vm/table.js';
import { NativeRoutine } from '../vm/unwind.js';
import type { Value } from '../vm/value.js';
import { checkWritable } from './checks.js';
import type { Library } from './library.js';
import { BATCH, perform, type Work } from './resumable.js';

const MOVE = new NativeRoutine('move');
const MAX_INTEGER = 0x7fff_ffff;

function* moveInBatches(source: Table, from: number, count: number, target: Table, to: number): Work {
  const isBackward = source === target && to > from && to < from + count;
  for (let moved = 0; moved < count; moved += BATCH) {
    const size = Math.min(BATCH, count - moved);
    const offset = isBackward ? count - moved - size : moved;
    moveItems(source, from + offset, size, target, to + offset);
    if (isSliceOver(1)) yield;
  }
  return target;
}

/** The keys and values among `count` integer keys from `first` on. */
function entriesIn(table: Table, first: number, count: number): [number[], Value[]] {
  const keys: number[] = [];
  const values: Value[] = [];
  spend(table.slotCount);
  table.forEach((value, key) => {
    if (typeof key !== 'number' || !Number.isInteger(key) || key < first || key >= first + count) return;
    keys.push(key);
    values.push(value);
  });
  return [keys, values];
}

function* moveSparse(source: Table, from: number, count: number, target: Table, to: number): Work {
  const [keys, values] = entriesIn(source, from, count);
  for (const key of entriesIn(target, to, count)[0]) {
    target.setNumber(key, undefined);
    if (isSliceOver(2)) yield;
  }
  for (let i = 0; i < keys.length; i++) {
    target.setNumber(keys[i] - from + to, values[i]);
    if (isSliceOver(2)) yield;
  }
  return target;
}

export const tableMove = {
  move(_call, sourceValue, first, last, destination, targetValue) {
    const argumentCount = arguments.length - 1;
    const source = checkTable(sourceValue, 1, 'move', argumentCount);
    const from = checkInteger(first, 2, 'move', argumentCount);
    const count = checkInteger(last, 3, 'move', argumentCount) - from + 1;
    const to = checkInteger(destination, 4, 'move', argumentCount);
    const target = checkTable(targetValue ?? source, 5, 'move', 5);
    if (count <= 0) return target;
    if (count > MAX_INTEGER) throw argumentError(3, 'move', 'too many elements to move');
    if (to + count - 1 > MAX_INTEGER) throw argumentError(4, 'move', 'destination wrap around');
    checkWritable(target);
    if (count > BATCH) {
      const isSparse = count > 4 * (source.slotCount + target.slotCount);
      return perform(MOVE, (isSparse ? moveSparse : moveInBatches)(source, from, count, target, to));
    }
    moveItems(source, from, count, target, to);
    return target;
  },
} satisfies Library;
