// A Luau table and its raw operations. Each key lives in exactly one of three parts:
//
//   array    the integer keys below `array.length`, each at its own index (`indexes.ts`);
//   fields   string keys that the script's code names (`fields.ts`);
//   hash     all other keys, and all keys of a weak table.
//
// Invariant: `array` and `fields`, once made, are never replaced, since generated code, summaries and
// traversals hold on to them.
import { spend } from './budget.js';
import { OperatorError } from './errors.js';
import {
  copyFields,
  findFieldKey,
  keysInUse,
  makeFields,
  putUncached,
  textOfProperty,
  type FieldKey,
  type Fields,
} from './fields.js';
import { Hash, WeakHash } from './hash.js';
import { addIndex, clearIndex, emptySlots, findBorder, MAX_LIST_SIZE, putItem, trimmed } from './indexes.js';
import { Meta, NO_METATABLE, TableFlag } from './meta.js';
import { running } from './running.js';
import { Vector, type Value } from './value.js';

/** Making a table weak takes this much memory for each entry, so the host is asked first for a large one. */
const BYTES_PER_MOVED_ENTRY = 160;
const MANY_SLOTS = 4096;

export class Table {
  fields: Fields | undefined;
  array: Value[] | undefined;
  /** The border that was last found, if the array has slack. With no array yet, the size reserved for it. */
  borderHint: number;
  hash: Hash | undefined;
  meta: Meta;
  /** What it means to have this table as a metatable, once some table has. */
  summary: Meta | undefined;

  /** `array` has its items from index 1, and does not end in nil. */
  constructor(fields?: Fields, array?: Value[]) {
    this.fields = fields;
    this.array = array;
    this.borderHint = 0;
    this.hash = undefined;
    this.meta = NO_METATABLE;
    this.summary = undefined;
  }

  /** Takes over an array whose items start at index 1, and may end in nils. */
  static fromArray(array: Value[], fields?: Fields): Table {
    return new Table(fields, trimmed(array));
  }

  static fromList(items: readonly Value[]): Table {
    // eslint-disable-next-line no-sparse-arrays -- the hole at index 0 that every list has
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

  /** Whether `table.create` has reserved a list that the first item has yet to make. */
  get isReserved(): boolean {
    return this.array === undefined && this.borderHint > 0;
  }

  /** About how many entries a walk over it looks at. */
  get slotCount(): number {
    return (this.array?.length ?? 0) + (this.hash?.end ?? 0);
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

  summaryForOthers(): Meta {
    return (this.summary ??= new Meta(this, 0));
  }

  ownFields(): Fields {
    return (this.fields ??= {});
  }

  /** What `rawlen` returns. */
  length(): number {
    if ((this.meta.flags & TableFlag.Slack) !== 0) return findBorder(this);
    return this.array === undefined ? 0 : this.array.length - 1;
  }

  get(key: Value): Value {
    if (typeof key === 'string') return this.getString(key);
    if (typeof key === 'number') return this.getNumber(key);
    return this.hash?.get(key);
  }

  getNumber(key: number): Value {
    const array = this.array;
    if (array !== undefined && key >>> 0 === key && key < array.length) return array.at(key);
    return this.hash?.get(key);
  }

  getString(text: string): Value {
    const value = this.hash?.get(text);
    if (value !== undefined || this.fields === undefined) return value;
    return findFieldKey(text)?.read(this.fields);
  }

  getField(key: FieldKey): Value {
    const value = this.ownField(key);
    if (value !== undefined || (this.meta.flags & TableFlag.HashedNames) === 0) return value;
    return this.hash?.getName(key);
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
      (key.isMetamethod || (!isDictionary && keysInUse.current.has(key)) || this.ownField(key) !== undefined);
    if (isField) this.setField(key, value);
    else if (value !== undefined) this.addHashed(text, value);
  }

  setField(key: FieldKey, value: Value): void {
    const isInFields = this.meta.canStore || this.ownField(key) !== undefined;
    if (isInFields || !this.overwriteHashed(key.text, value)) {
      if (value === undefined && this.ownField(key) === undefined) return;
      if (!isInFields && this.isWeak) this.addHashed(key.text, value);
      else putUncached(this.ownFields(), key.property, value);
    }
    if (key.isMetamethod) this.summary?.refreshFamily();
  }

  /** As `setField`, for a table that must keep its shape: V8 gives that up after a dozen computed stores. */
  defineField(key: FieldKey, value: Value): void {
    const property = { value, writable: true, enumerable: true, configurable: true };
    if (this.meta.canStore && !key.isMetamethod)
      Object.defineProperty(this.ownFields(), key.property, property);
    else this.setField(key, value);
  }

  setNumber(key: number, value: Value): void {
    const array = this.array;
    const isIndex = key >>> 0 === key;
    if (isIndex && array !== undefined && key < array.length) {
      if (value === undefined) clearIndex(this, array, key);
      else putItem(array, key, value);
    } else if (key !== key) {
      throw new OperatorError('table index is NaN');
    } else if (!this.overwriteHashed(key, value) && value !== undefined) {
      if (isIndex && !this.isWeak) addIndex(this, key, value);
      else this.addHashed(key, value);
    }
  }

  /** Sets the key after the border to a value that is not nil. */
  append(value: Value): void {
    const array = this.array;
    if (array !== undefined && this.meta.canAppend && array.length < MAX_LIST_SIZE) array.push(value);
    else this.setNumber(this.length() + 1, value);
  }

  clear(): void {
    const { array } = this;
    if (array !== undefined) {
      emptySlots(array);
      this.addFlag(TableFlag.Slack);
    }
    for (const property in this.fields) this.fields[property] = undefined;
    this.hash?.clear();
    this.hash = undefined;
    this.removeFlag(TableFlag.HashedNames | TableFlag.HashedIndexes);
    this.summary?.refreshFamily();
  }

  /** A copy that has the same metatable and order, and is not frozen. The caller may fill its hash itself. */
  clone(fillsHash = true): Table {
    const copy = new Table(this.fields && copyFields(this.fields), this.array?.slice());
    copy.borderHint = this.borderHint;
    copy.meta = this.meta.withFlags(this.meta.flags & ~TableFlag.Frozen);
    copy.hash = fillsHash ? this.hash?.clone() : this.hash?.makeAnother();
    return copy;
  }

  /** Visits the entries in the order of `next`. */
  forEach(visit: (value: Value, key: Value) => void): void {
    const { array, fields, hash } = this;
    if (array !== undefined) {
      for (let key = 1; key < array.length; key++) if (array.at(key) !== undefined) visit(array.at(key), key);
      if (array.at(0) !== undefined) visit(array.at(0), 0);
    }
    for (const property in fields) {
      const value = fields[property];
      if (value !== undefined) visit(value, textOfProperty(property));
    }
    hash?.forEach(visit);
  }

  private ownField(key: FieldKey): Value {
    const { fields } = this;
    return fields === undefined ? undefined : key.read(fields);
  }

  private get isWeak(): boolean {
    return this.meta.mode !== undefined || this.hash instanceof WeakHash;
  }

  removeFlag(flag: TableFlag): void {
    this.meta = this.meta.withFlags(this.meta.flags & ~flag);
  }

  addFlag(flag: TableFlag): void {
    this.meta = this.meta.withFlags(this.meta.flags | flag);
  }

  /** Stores to the hash's entry for `key`, live or cleared, if it has one. */
  private overwriteHashed(key: Value, value: Value): boolean {
    const hash = this.hash;
    if (hash === undefined) return false;
    const position = hash.findAgain(key);
    if (position >= 0) hash.setAt(position, value);
    return position >= 0;
  }

  /** Adds a key that is in no part yet. */
  addHashed(key: Value, value: Value): void {
    // A `__mode` that was set after `setmetatable` takes effect here, where the order may change.
    if (this.meta.mode !== undefined && !(this.hash instanceof WeakHash)) this.applyMode();
    (this.hash ??= new Hash()).add(key, value);
    if (typeof key === 'string') this.addFlag(TableFlag.HashedNames);
  }

  /** Moves every entry to where the table's `__mode`, or its lack of one, wants it. */
  private applyMode(): void {
    const slots = this.slotCount;
    if (slots > MANY_SLOTS) running.vm.host.reserve?.(slots * BYTES_PER_MOVED_ENTRY);
    spend(slots * 16);
    const entries: [Value, Value][] = [];
    this.forEach((value, key) => entries.push([key, value]));
    const mode = this.meta.mode;
    this.clear();
    // The array's empty slots would hide the integer keys in the hash.
    if (this.array !== undefined) this.array.length = 0;
    if (mode !== undefined) this.hash = new WeakHash(mode);
    this.addFlag(TableFlag.Slack | TableFlag.HashedIndexes);
    for (const [key, value] of entries) {
      if (mode === undefined) this.set(key, value);
      else this.addHashed(key, value);
    }
    this.summary?.refreshFamily();
  }
}
