// Copies a value of the host's into the current script.
// Invariant: only own enumerable keys are read, so no prototype of the host's is ever reached.
import { convert, isPlainObject, typeOf, type EventMap } from '../../events/values.js';
import { expectText, spend } from '../../vm/budget.js';
import { MAX_LIST_SIZE } from '../../vm/indexes.js';
import { Table } from '../../vm/table.js';
import type { Value } from '../../vm/value.js';
import { originalOf } from './handles.js';
import { markOf, type HostFunction } from './host.js';
import { nativeFor } from './host-functions.js';
import { markedArrays, NULL } from './library.js';
import { encodeText, fromByteArray } from './text.js';
import { findUserdata, userdataFor } from './userdata.js';
import { Refusal, Walk } from './walk.js';

/**
 * Call it inside `vm.enter`, or from a native function. `name` starts the path in a `ConversionError`,
 * and is what messages call a function.
 */
export function toScript(value: unknown, name = 'value'): Value {
  if (typeof value === 'number' || value === undefined) return value;
  const walk = new Walk();
  try {
    return copy(value, name, walk);
  } catch (thrown) {
    throw Refusal.from(thrown).toError(name);
  } finally {
    spend(walk.entries * 8 + (walk.stringBytes >> 6));
  }
}

/** Errors name `NOUN #1`, `NOUN #2` and so on. */
export function listToScript(values: readonly unknown[], noun = 'argument'): Value[] {
  return Array.from(values, (value, index) => toScript(value, `${noun} #${index + 1}`));
}

function copy(value: unknown, key: string | number, walk: Walk): Value {
  if (typeof value === 'string') {
    walk.countString(value.length);
    expectText(value.length);
    return encodeText(value);
  }
  if (typeof value === 'number' || typeof value === 'boolean' || value === undefined) return value;
  if (typeof value === 'object') return value === null ? undefined : copyObject(value, walk);
  if (typeof value === 'function') {
    return findUserdata(value) ?? originalOf(value) ?? nativeFor(value as HostFunction, String(key));
  }
  if (typeof value !== 'bigint') throw new Refusal('Luau has no symbols');
  const number = Number(value);
  if (Number.isFinite(number) && BigInt(number) === value) return number;
  throw new Refusal(`a Luau number cannot hold the BigInt ${value} exactly; pass it as a string`);
}

function copyObject(object: object, walk: Walk): Value {
  const userdata = findUserdata(object);
  if (userdata !== undefined) return userdata;
  if (Array.isArray(object)) return copyList(object, object, walk);
  return isPlainObject(object) ? copyRecord(object, walk) : copyInstance(object, walk);
}

function copyList(source: object, items: ArrayLike<unknown>, walk: Walk): Table {
  const array: Value[] = [undefined];
  let index: number | undefined;
  try {
    const { length } = items;
    if (length > MAX_LIST_SIZE) throw new Refusal(`it has ${length} items, more than a table can hold`);
    walk.count(length, walk.enter(source));
    for (index = 0; index < length; index++) array.push(copy(items[index], index, walk));
  } catch (thrown) {
    throw Refusal.from(thrown).within(source, index);
  }
  walk.leave();
  const table = Table.fromArray(array);
  if (markOf(source) !== undefined) markedArrays.add(table);
  return table;
}

function copyRecord(record: EventMap, walk: Walk): Table {
  const table = new Table();
  let key: string | undefined;
  try {
    const keys = Object.keys(record);
    walk.count(keys.length, walk.enter(record));
    for (key of keys) table.setString(encodeText(key), copy(record[key], key, walk));
  } catch (thrown) {
    throw Refusal.from(thrown).within(record, key);
  }
  walk.leave();
  return table;
}

function copyMap(map: Map<unknown, unknown>, walk: Walk): Table {
  const table = new Table();
  let place: string | number | undefined;
  try {
    walk.count(map.size, walk.enter(map));
    for (const [key, value] of map) {
      place = undefined;
      if (typeof key !== 'string' && (typeof key !== 'number' || Number.isNaN(key))) {
        throw new Refusal('the keys of a Map must be strings or numbers');
      }
      place = key;
      table.set(copy(key, key, walk), copy(value, key, walk));
    }
  } catch (thrown) {
    throw Refusal.from(thrown).within(map, place);
  }
  walk.leave();
  return table;
}

function copyBytes(bytes: Uint8Array, walk: Walk): string {
  walk.countString(bytes.length);
  return fromByteArray(bytes);
}

function copyInstance(object: object, walk: Walk): Value {
  const mark = markOf(object);
  if (mark?.kind === 'null') return NULL;
  if (mark?.kind === 'userdata') return userdataFor(mark);
  if (mark !== undefined) throw new Refusal('host.multi can only be the result of a host function');
  // By tag, since `instanceof` does not know the classes of another realm, such as a test runner's.
  switch (Object.prototype.toString.call(object).slice('[object '.length, -1)) {
    case 'Uint8Array':
    case 'DataView': {
      const { buffer, byteOffset, byteLength } = object as ArrayBufferView;
      return copyBytes(new Uint8Array(buffer, byteOffset, byteLength), walk);
    }
    case 'ArrayBuffer':
      return copyBytes(new Uint8Array(object as ArrayBuffer), walk);
    case 'Map':
      return copyMap(object as Map<unknown, unknown>, walk);
    case 'Set':
      return copyList(object, [...(object as Set<unknown>)], walk);
    case 'Date':
      if (Number.isNaN(Number(object))) throw new Refusal('it is an invalid Date');
      return (object as Date).toISOString();
    case 'Promise':
      throw new Refusal('it is a promise; await it first');
  }
  if (ArrayBuffer.isView(object)) return copyList(object, object as Float64Array, walk);
  if (typeOf(object) !== 'other') return encodeText(convert.string(object));
  const original = originalOf(object);
  if (original !== undefined) return original;
  const className = object.constructor?.name || 'a class';
  throw new Refusal(`it is an instance of ${className}; pass a plain object, or wrap it with host.userdata`);
}
