// The `table` library. As in the reference, it reads and writes raw, and ignores `__len`.
import {
  argumentError,
  checkFunction,
  checkInteger,
  checkPresent,
  checkString,
  checkTable,
} from '../vm/arguments.js';
import { isSliceOver, spend } from '../vm/budget.js';
import {
  returnList,
  returnNone,
  returnRange,
  UNWIND,
  type Call,
  type OneResult,
  type Result,
} from '../vm/call.js';
import { LuauError } from '../vm/errors.js';
import { fieldKey } from '../vm/fields.js';
import { filledList, insertItem, removeItem, reservedList } from '../vm/list.js';
import { Metamethod } from '../vm/meta.js';
import { findMetamethod } from '../vm/metamethods.js';
import { numberToText } from '../vm/number-text.js';
import { equal, LONG_TEXT, payForJoined } from '../vm/operators.js';
import { Table } from '../vm/table.js';
import { Traversal } from '../vm/traversal.js';
import { NativeRoutine } from '../vm/unwind.js';
import { typeName, Vector, type LuauFunction, type Value } from '../vm/value.js';
import {
  checkListSize,
  checkWritable,
  MAX_STACK_VALUES,
  optionalInteger,
  reserve,
  reserveString,
} from './checks.js';
import type { Library } from './library.js';
import { afterWork, BATCH, callBack, inBatches, perform, type Work } from './resumable.js';
import { tableMove } from './table-move.js';
import { tableSort } from './table-sort.js';
import { returnText } from './text.js';

const CONCAT = new NativeRoutine('concat');
const FIND = new NativeRoutine('find');
const FOREACH = new NativeRoutine('foreach');
const FOREACHI = new NativeRoutine('foreachi');
const COUNT_KEY = fieldKey('n');
const BYTES_PER_SLOT = 8;

function itemText(table: Table, key: number): string {
  const item = table.getNumber(key);
  if (typeof item === 'string') return item;
  if (typeof item === 'number') return numberToText(item);
  throw new LuauError(`invalid value (${typeName(item)}) at index ${key} in table for 'concat'`);
}

function join(table: Table, separator: string, first: number, last: number): OneResult {
  let text = itemText(table, first);
  for (let key = first + 1; key <= last; key++) text += separator + itemText(table, key);
  spend(last - first);
  return returnText(text);
}

function* joinInBatches(table: Table, separator: string, first: number, last: number): Work {
  let text = '';
  for (let from = first; from <= last; from += BATCH) {
    const pieces = new Array<string>(Math.min(BATCH, last - from + 1));
    let length = separator.length * (pieces.length - 1);
    for (let i = 0; i < pieces.length; i++) length += (pieces[i] = itemText(table, from + i)).length;
    reserveString(length);
    text += from === first ? pieces.join(separator) : separator + pieces.join(separator);
    if (isSliceOver(pieces.length * 2)) yield;
  }
  return payForJoined(text);
}

function isQuickToCompare(value: Value): boolean {
  if (typeof value === 'string') return value.length < LONG_TEXT;
  return typeof value !== 'object' || !(value instanceof Vector || findMetamethod(value, Metamethod.eq));
}

/** Goes on with `table.find` from `key`, where that may take long or call `__eq`. */
function* findSlowly(call: Call, table: Table, sought: Value, key: number): Work {
  const cost = typeof sought === 'string' ? 1 + (sought.length >> 6) : 1;
  for (let item; (item = table.getNumber(key)) !== undefined; key++) {
    let isEqual = equal(call, sought, item);
    if (isEqual === UNWIND) ({ call, value: isEqual } = yield);
    if (isEqual === true) return key;
    if (isSliceOver(cost)) call = (yield).call;
  }
  return undefined;
}

function* visitEntries(call: Call, table: Table, visit: LuauFunction): Work {
  const traversal = new Traversal(table);
  for (let key; (key = traversal.next()) !== undefined;) {
    let result = callBack(call, visit, key, traversal.value);
    if (result === UNWIND) ({ call, value: result } = yield);
    if (result !== undefined) return result;
    if (isSliceOver(2)) call = (yield).call;
  }
  return returnNone(call);
}

function* visitItems(call: Call, table: Table, visit: LuauFunction): Work {
  for (let key = 1, size = table.length(); key <= size; key++) {
    let result = callBack(call, visit, key, table.getNumber(key));
    if (result === UNWIND) ({ call, value: result } = yield);
    if (result !== undefined) return result;
    if (isSliceOver(2)) call = (yield).call;
  }
  return returnNone(call);
}

function checkUnprotected(table: Table, name: string): void {
  if (findMetamethod(table, Metamethod.metatable) !== undefined) {
    throw argumentError(1, name, 'table has a protected metatable');
  }
}

function cloneInBatches(table: Table): Result {
  const copy = table.clone(false);
  const source = table.hash;
  const target = copy.hash;
  if (source === undefined || target === undefined) return afterWork(copy);
  const copyEntries = (from: number, to: number): void => {
    spend((to - from) * 8);
    for (let position = from; position < to; position++) {
      const key = source.keyAt(position);
      const value = source.valueAt(position);
      // The host may change the table between two slices, which can move a key that was copied already.
      if (value !== undefined && target.find(key) < 0) target.add(key, value);
    }
  };
  return inBatches(source.end, copyEntries, () => copy);
}

function unpackScattered(call: Call, table: Table, first: number, count: number): Result {
  const values: Value[] = [];
  for (let i = 0; i < count; i++) values.push(table.getNumber(first + i));
  return returnList(call, values);
}

export const tableLibrary = {
  insert(call, target, second, third) {
    const count = arguments.length - 1;
    const table = checkTable(target, 1, 'insert', count);
    if (count === 2) {
      checkWritable(table);
      if (second !== undefined) table.append(second);
      return returnNone(call);
    }
    if (count !== 3) throw new LuauError("wrong number of arguments to 'insert'");
    const position = checkInteger(second, 2, 'insert', count);
    const length = table.length();
    checkWritable(table);
    if (position >= 1 && position <= length) insertItem(table, length, position, third);
    else table.setNumber(position, third);
    return returnNone(call);
  },

  remove(call, target, positionValue) {
    const table = checkTable(target, 1, 'remove', arguments.length - 1);
    const length = table.length();
    const position = optionalInteger(positionValue, 2, 'remove', length);
    if (position < 1 || position > length) return returnNone(call);
    checkWritable(table);
    return removeItem(table, length, position);
  },

  concat(_call, target, separatorValue, firstValue, lastValue) {
    const separator = checkString(separatorValue ?? '', 2, 'concat', 2);
    const table = checkTable(target, 1, 'concat', arguments.length - 1);
    const first = optionalInteger(firstValue, 3, 'concat', 1);
    const last = optionalInteger(lastValue, 4, 'concat', table.length());
    if (first > last) return '';
    if (last - first < 256) return join(table, separator, first, last);
    return perform(CONCAT, joinInBatches(table, separator, first, last));
  },

  pack(_call, ...values) {
    const table = Table.fromList(values);
    table.fields = { [COUNT_KEY.property]: values.length };
    return table;
  },

  unpack(call, target, firstValue, lastValue) {
    const table = checkTable(target, 1, 'unpack', arguments.length - 1);
    const first = optionalInteger(firstValue, 2, 'unpack', 1);
    const count = optionalInteger(lastValue, 3, 'unpack', table.length()) - first + 1;
    if (count <= 0) return returnNone(call);
    if (count + arguments.length - 1 > MAX_STACK_VALUES) throw new LuauError('too many results to unpack');
    if (count > 16) spend(count >> 2);
    const { array } = table;
    const isInArray = array !== undefined && first >= 1 && first + count <= array.length;
    return isInArray ? returnRange(call, array, first, count) : unpackScattered(call, table, first, count);
  },

  create(_call, sizeValue, value) {
    const size = checkInteger(sizeValue, 1, 'create', arguments.length - 1);
    if (size < 0) throw argumentError(1, 'create', 'size out of range');
    checkListSize(size);
    reserve(size * BYTES_PER_SLOT);
    const list = value === undefined ? reservedList(size) : filledList(size, value);
    return size > BATCH ? afterWork(list) : list;
  },

  find(call, target, sought, init) {
    const table = checkTable(target, 1, 'find', arguments.length - 1);
    checkPresent(2, arguments.length - 1);
    const first = optionalInteger(init, 3, 'find', 1);
    if (first < 1) throw argumentError(3, 'find', 'index out of range');
    let key = first;
    if (isQuickToCompare(sought)) {
      const array = table.array as Value[];
      const last = Math.min((table.array?.length ?? 0) - 1, first + BATCH * 16);
      while (key <= last && array.at(key) !== sought && array.at(key) !== undefined) key++;
      spend((key - first) >> 3);
      const item = table.getNumber(key);
      if (item === undefined) return undefined;
      if (item === sought) return key;
    }
    return perform(FIND, findSlowly(call, table, sought, key));
  },

  clear(call, target) {
    const table = checkTable(target, 1, 'clear', arguments.length - 1);
    checkWritable(table);
    spend(table.slotCount >> 2);
    table.clear();
    return returnNone(call);
  },

  clone(_call, target) {
    const table = checkTable(target, 1, 'clone', arguments.length - 1);
    checkUnprotected(table, 'clone');
    reserve(table.slotCount * BYTES_PER_SLOT);
    if (table.slotCount > BATCH) return cloneInBatches(table);
    if (table.hash !== undefined) spend(table.hash.end * 8);
    return table.clone();
  },

  freeze(_call, target) {
    const table = checkTable(target, 1, 'freeze', arguments.length - 1);
    if (table.isFrozen) throw argumentError(1, 'freeze', 'table is already frozen');
    checkUnprotected(table, 'freeze');
    table.freeze();
    return table;
  },

  isfrozen(_call, target) {
    return checkTable(target, 1, 'isfrozen', arguments.length - 1).isFrozen;
  },

  getn(_call, target) {
    return checkTable(target, 1, 'getn', arguments.length - 1).length();
  },

  maxn(_call, target) {
    const table = checkTable(target, 1, 'maxn', arguments.length - 1);
    let largest = 0;
    spend(table.slotCount);
    table.forEach((_value, key) => {
      if (typeof key === 'number' && key > largest) largest = key;
    });
    return afterWork(largest);
  },

  foreach(call, target, visit) {
    const table = checkTable(target, 1, 'foreach', arguments.length - 1);
    return perform(
      FOREACH,
      visitEntries(call, table, checkFunction(visit, 2, 'foreach', arguments.length - 1)),
    );
  },

  foreachi(call, target, visit) {
    const table = checkTable(target, 1, 'foreachi', arguments.length - 1);
    return perform(
      FOREACHI,
      visitItems(call, table, checkFunction(visit, 2, 'foreachi', arguments.length - 1)),
    );
  },

  ...tableMove,
  ...tableSort,
} satisfies Library;
