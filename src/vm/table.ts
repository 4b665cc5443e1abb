/* eslint-disable no-sparse-arrays -- a hole at index 0 lets V8 keep a list of numbers unboxed */
// A Luau table and its raw operations. Each key lives in exactly one of three parts:
//
//   array    the integer keys below `array.length`, each at its own index (so index 0 is often a hole);
//   fields   string keys that the script's code names (`fields.ts`);
//   hash     all other keys, and all keys of a weak table.
//
// Invariants: `size` is a border; `array` and `fields`, once made, are never replaced, since generated
// code, summaries and traversals hold on to them; the hash never has the key `array.length`.
import { OperatorError } from './errors.js';
import { findFieldKey, keysInUse, makeFields, textOfProperty, type FieldKey, type Fields } from './fields.js';
import { Hash, WeakHash } from './hash.js';
import { Meta, NO_METATABLE, TableFlag } from './meta.js';
import { Vector, type Value } from './value.js';

/** Luau's own limit. */
export const MAX_LIST_SIZE = 1 << 26;
/** The array is worth having while one slot in this many is used. */
const SLOTS_PER_ITEM = 8;
const MIN_STRAY_INDEXES = 16;

export class Table {
  fields: Fields | undefined;
  array: Value[] | undefined;
  size: number;
  hash: Hash | undefined;
  meta: Meta;
  private summary: Meta | undefined;

  /** `array` has its items from index 1, and `size` is the index of the last that is not nil. */
  constructor(fields?: Fields, array?: Value[], size = 0) {
    this.fields = fields;
    this.array = array;
    this.size = size;
    this.hash = undefined;
    this.meta = NO_METATABLE;
    this.summary = undefined;
  }

  /** Takes over an array whose items start at index 1, and may end in nils. */
  static fromArray(array: Value[], fields?: Fields): Table {
    return new Table(fields, array, borderOf(array));
  }

  static fromList(items: readonly Value[]): Table {
    const array: Value[] = [,];
    for (let i = 0; i < items.length; i++) array.push(items[i]);
    return Table.fromArray(array);
  }

  /** For names that our own code fixes, such as a library's. Names from data go through `set`. */
  static fromNames(entries: Record<string, Value>): Table {
    return new Table(makeFields(entries));
  }

  get type(): 'table' {
    return 'table';
  }

  get isFrozen(): boolean {
    return !this.meta.isWritable;
  }

  freeze(): void {
    this.addFlag(TableFlag.Frozen);
  }

  get metatable(): Table | undefined {
    return this.meta.metatable;
  }

  setMetatable(metatable: Table | undefined): void {
    const meta = metatable === undefined ? NO_METATABLE : metatable.summaryForOthers();
    const oldMode = this.meta.mode;
    this.meta = meta.withFlags(this.meta.flags);
    if (meta.mode !== oldMode) this.applyMode();
  }

  /** What it means to have this table as a metatable. */
  summaryForOthers(): Meta {
    return (this.summary ??= new Meta(this, 0));
  }

  ownFields(): Fields {
    return (this.fields ??= {});
  }

  /** What `rawlen` returns. */
  length(): number {
    return this.hash instanceof WeakHash ? findBorder(this.hash) : this.size;
  }

  get(key: Value): Value {
    if (typeof key === 'string') return this.getString(key);
    if (typeof key === 'number') return this.getNumber(key);
    return this.hash?.get(key);
  }

  getNumber(key: number): Value {
    const array = this.array;
    if (array !== undefined && key >>> 0 === key && key < array.length) return array[key];
    return this.hash?.get(key);
  }

  getString(text: string): Value {
    const value = this.hash?.get(text);
    if (value !== undefined || this.fields === undefined) return value;
    const key = findFieldKey(text);
    return key === undefined ? undefined : this.fields[key.property];
  }

  getField(key: FieldKey): Value {
    const value = this.fields?.[key.property];
    if (value !== undefined || (this.meta.flags & TableFlag.HashedNames) === 0) return value;
    return this.hash?.get(key.text);
  }

  /** Like every setter here, ignores `__newindex` and does not check whether the table is frozen. */
  set(key: Value, value: Value): void {
    if (typeof key === 'string') return this.setString(key, value);
    if (typeof key === 'number') return this.setNumber(key, value);
    if (key === undefined) throw new OperatorError('table index is nil');
    if (key instanceof Vector && (key.x !== key.x || key.y !== key.y || key.z !== key.z)) {
      throw new OperatorError('table index contains NaN');
    }
    if (!this.overwriteHashed(key, value) && value !== undefined) this.addHashed(key, value);
  }

  setString(text: string, value: Value): void {
    if (this.overwriteHashed(text, value)) return this.summary?.refreshFamily();
    const isDictionary = this.hash !== undefined;
    const key = isDictionary && this.fields === undefined && text[0] !== '_' ? undefined : findFieldKey(text);
    const isField =
      key !== undefined &&
      (key.isMetamethod ||
        this.fields?.[key.property] !== undefined ||
        (!isDictionary && keysInUse.current.has(key)));
    if (isField) this.setField(key, value);
    else if (value !== undefined) this.addHashed(text, value);
  }

  setField(key: FieldKey, value: Value): void {
    const isInFields = this.meta.canStore || this.fields?.[key.property] !== undefined;
    if (isInFields || !this.overwriteHashed(key.text, value)) {
      if (value === undefined && this.fields?.[key.property] === undefined) return;
      if (!isInFields && this.isWeak) this.addHashed(key.text, value);
      else this.ownFields()[key.property] = value;
    }
    if (key.isMetamethod) this.summary?.refreshFamily();
  }

  setNumber(key: number, value: Value): void {
    const array = this.array;
    const isIndex = key >>> 0 === key;
    if (isIndex && array !== undefined && key < array.length) {
      if (value === undefined) return this.clearItem(array, key);
      // As in the reference, an array whose last slot has just been filled counts as full.
      if (key === array.length - 1 && array.at(key) === undefined) this.size = key;
      array[key] = value;
      if (key === this.size + 1) this.raiseSize(array);
    } else if (key !== key) {
      throw new OperatorError('table index is NaN');
    } else if (!this.overwriteHashed(key, value) && value !== undefined) {
      if (isIndex && !this.isWeak) this.addIndex(key, value);
      else this.addHashed(key, value);
    }
  }

  /** Sets the key after the border to a value that is not nil. */
  append(value: Value): void {
    const array = this.array;
    const key = this.size + 1;
    // Every 4,096th item takes the long way, which watches the limit and looks for a drained queue.
    if (array?.length === key && this.hash === undefined && (key & 0xfff) !== 0) {
      array.push(value);
      this.size = key;
    } else {
      this.setNumber(this.length() + 1, value);
    }
  }

  clear(): void {
    if (this.array !== undefined) emptyArray(this.array);
    this.size = 0;
    for (const property in this.fields) this.fields[property] = undefined;
    this.hash = undefined;
    this.meta = this.meta.withFlags(this.meta.flags & ~TableFlag.HashedNames);
    this.summary?.refreshFamily();
  }

  /** A copy that has the same metatable and order, and is not frozen. */
  clone(): Table {
    const copy = new Table(this.fields && { ...this.fields }, this.array?.slice(), this.size);
    copy.meta = this.meta.withFlags(this.meta.flags & ~TableFlag.Frozen);
    if (this.hash !== undefined) {
      const hash = (copy.hash = this.hash instanceof WeakHash ? new WeakHash(this.hash.mode) : new Hash());
      forEachHashed(this.hash, (value, key) => hash.add(key, value));
    }
    return copy;
  }

  /** Visits the entries in the order of `next`. */
  forEach(visit: (value: Value, key: Value) => void): void {
    const { array, fields, hash } = this;
    if (array !== undefined) {
      for (let key = 1; key < array.length; key++) if (array[key] !== undefined) visit(array[key], key);
      if (array[0] !== undefined) visit(array[0], 0);
    }
    for (const property in fields) {
      const value = fields[property];
      if (value !== undefined) visit(value, textOfProperty(property));
    }
    if (hash !== undefined) forEachHashed(hash, visit);
  }

  private get isWeak(): boolean {
    return this.meta.mode !== undefined || this.hash instanceof WeakHash;
  }

  private addFlag(flag: TableFlag): void {
    this.meta = this.meta.withFlags(this.meta.flags | flag);
  }

  /** Stores to the hash's entry for `key`, live or cleared, if it has one. */
  private overwriteHashed(key: Value, value: Value): boolean {
    const hash = this.hash;
    if (hash === undefined) return false;
    const position = hash.find(key);
    if (position >= 0) hash.setAt(position, value);
    return position >= 0;
  }

  private addHashed(key: Value, value: Value): void {
    // A `__mode` that was set after `setmetatable` takes effect here, where the order may change.
    if (this.meta.mode !== undefined && !(this.hash instanceof WeakHash)) this.applyMode();
    (this.hash ??= new Hash()).add(key, value);
    if (typeof key === 'string') this.addFlag(TableFlag.HashedNames);
  }

  /** Moves every entry to where the table's `__mode`, or its lack of one, wants it. */
  private applyMode(): void {
    const entries: [Value, Value][] = [];
    this.forEach((value, key) => entries.push([key, value]));
    const mode = this.meta.mode;
    this.clear();
    // The array's empty slots would hide the integer keys in the hash.
    if (this.array !== undefined) this.array.length = 0;
    if (mode !== undefined) this.hash = new WeakHash(mode);
    for (const [key, value] of entries) {
      if (mode === undefined) this.set(key, value);
      else this.addHashed(key, value);
    }
    this.summary?.refreshFamily();
  }

  private clearItem(array: Value[], key: number): void {
    if (key === array.length - 1 && key > 0) array.pop();
    else if (array[key] !== undefined) array[key] = undefined;
    if (key !== this.size) return;
    while (key > 0 && (key >= array.length || array[key] === undefined)) key--;
    this.size = key;
  }

  private raiseSize(array: Value[]): void {
    let size = this.size;
    while (size + 1 < array.length && array[size + 1] !== undefined) size++;
    this.size = size;
  }

  /** Adds an integer key past the end of the array. */
  private addIndex(key: number, value: Value): void {
    if (key >= 0x1000 && (key & (key - 1)) === 0) this.spillIfDrained();
    if (key >= (this.array?.length ?? 0) + SLOTS_PER_ITEM || key > MAX_LIST_SIZE) {
      if (key === this.size + 1) throw new OperatorError('table overflow');
      this.addHashed(key, value);
      return this.gatherStrayIndexes(this.hash as Hash);
    }
    const array = (this.array ??= newArray(value));
    const from = array.length;
    if (key === from) array.push(value);
    else array[key] = value;
    this.pullFromHash(array, from);
  }

  /** Fills the array's new slots, from `from` on, with what the hash holds for them and right after. */
  private pullFromHash(array: Value[], from: number): void {
    const hash = this.hash;
    for (let key = from; hash !== undefined && key <= array.length; key++) {
      const value = hash.take(key);
      if (value !== undefined) array[key] = value;
    }
    if (hash?.isEmpty === true) this.hash = undefined;
    this.raiseSize(array);
  }

  /** A list that is filled out of order starts in the hash, and moves once enough of it is there. */
  private gatherStrayIndexes(hash: Hash): void {
    if (++hash.strayIndexes < Math.max(MIN_STRAY_INDEXES, hash.end / 2)) return;
    hash.strayIndexes = 0;
    const countsByBits = new Array<number>(33).fill(0);
    forEachHashed(hash, (_value, key) => {
      if (typeof key === 'number' && key >>> 0 === key) countsByBits[32 - Math.clz32(key)]++;
    });
    let length = 0;
    for (let bits = 0, count = this.size; 2 ** bits < MAX_LIST_SIZE; bits++) {
      count += countsByBits[bits];
      if (countsByBits[bits] > 0 && count * SLOTS_PER_ITEM >= 2 ** bits) length = 2 ** bits;
    }
    if (length === 0) return;
    const array = (this.array ??= [,]);
    const from = array.length;
    array.length = Math.max(from, length);
    this.pullFromHash(array, from);
  }

  /** A queue that is cleared at its head would grow the array for ever, so its rest moves to the hash. */
  private spillIfDrained(): void {
    const array = this.array;
    if (array === undefined || array[1] !== undefined || this.size + 1 !== array.length) return;
    let count = 0;
    for (let key = 0; key < array.length; key++) if (array[key] !== undefined) count++;
    if (count * SLOTS_PER_ITEM * 4 > array.length) return;
    for (let key = 2; key < array.length; key++)
      if (array[key] !== undefined) this.addHashed(key, array[key]);
    array.length = 1;
    this.size = 0;
  }
}

/** The index of the last item that is not nil. */
export function borderOf(array: readonly Value[]): number {
  let size = array.length - 1;
  while (size > 0 && array.at(size) === undefined) size--;
  return size;
}

/** Keeps the slots, as the reference does. Holes, unlike nils, leave an array of numbers unboxed. */
function emptyArray(array: Value[]): void {
  const { length } = array;
  array.length = 0;
  array.length = length;
}

/** V8 learns for each literal what its arrays come to hold, so numbers get literals of their own. */
function newArray(firstItem: Value): Value[] {
  if (typeof firstItem !== 'number') return [,];
  return (firstItem | 0) === firstItem ? [,] : [,];
}

function forEachHashed(hash: Hash, visit: (value: Value, key: Value) => void): void {
  for (let position = 0; position < hash.end; position++) {
    const value = hash.valueAt(position);
    if (value !== undefined) visit(value, hash.keyAt(position));
  }
}

function findBorder(hash: Hash): number {
  let low = 0;
  let high = 1;
  while (hash.get(high) !== undefined) [low, high] = [high, high * 2];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (hash.get(middle) === undefined) high = middle;
    else low = middle;
  }
  return low;
}
