// Walks a table's entries: the list from 1, then index 0, then the fields, then the hash.
// Invariant: clearing or overwriting entries never moves the others, so both are safe during a walk.
import { spend } from './budget.js';
import type { Call } from './call.js';
import { OperatorError } from './errors.js';
import { FieldKey, findFieldKey, keyAfter, type Fields } from './fields.js';
import { WeakHash } from './hash.js';
import type { Table } from './table.js';
import type { Value } from './value.js';

const enum Part {
  List,
  Zero,
  Fields,
  Hash,
}

export const NO_ITEMS: readonly Value[] = [];
const NO_PROPERTIES: string[] = [];
const BEFORE_THE_FIELDS = new FieldKey('', '');
/** An index at which a list has nothing, for as long as a walk may last. */
const PAST_THE_LIST = 0x3000_0000;

/** It also serves as the `Loop` of a `for` over a table (`loops.ts`). */
export class Traversal {
  /** The value of the key that `next` has just returned. */
  value: Value = undefined;
  /** The last list index that was visited. */
  index = 0;
  private part = Part.List;
  private properties = NO_PROPERTIES;
  private field = BEFORE_THE_FIELDS;
  /** Those of the hash, once the walk has got there, unless they are weak. */
  private entries: readonly unknown[] = NO_ITEMS;
  /** The next place to look at among the properties, or in the hash. */
  private position = 0;

  constructor(
    private table: Table,
    readonly items = NO_ITEMS,
  ) {}

  /** As `next`, for compiled code that has walked the list itself as far as `index`. */
  advance(_call: Call, index: number): Value {
    this.index = index;
    return this.next();
  }

  /** The next key, or `undefined` at the end. The step through a dictionary is short enough for V8 to inline. */
  next(): Value {
    const { entries, position } = this;
    if (position * 2 < entries.length && (this.value = entries[position * 2 + 1] as Value) !== undefined) {
      this.position = position + 1;
      return entries[position * 2] as Value;
    }
    return this.part === Part.Fields ? this.nextField() : this.nextElsewhere();
  }

  private nextElsewhere(): Value {
    if (this.part === Part.Hash) return this.nextHashed();
    const { array, fields } = this.table;
    if (this.part === Part.List && array !== undefined) {
      const from = this.index;
      let index = from + 1;
      while (index < array.length && (this.value = array.at(index)) === undefined) index++;
      if (index - from > 64) spend((index - from) >> 3);
      if (index < array.length) return (this.index = index);
      this.index = PAST_THE_LIST;
      this.part = Part.Zero;
      if ((this.value = array.at(0)) !== undefined) return 0;
    }
    if (fields === undefined) return this.firstHashed();
    this.startFields(fields);
    return this.nextField();
  }

  private nextField(): Value {
    const { properties } = this;
    while (this.position < properties.length) {
      const field = (this.field = keyAfter(this.field, properties[this.position++]));
      if ((this.value = field.read(this.table.fields as Fields)) !== undefined) return field.text;
    }
    return this.firstHashed();
  }

  private firstHashed(): Value {
    this.part = Part.Hash;
    this.position = 0;
    return this.nextHashed();
  }

  private nextHashed(): Value {
    const { hash } = this.table;
    if (hash === undefined) return undefined;
    const position = hash.findLive(this.position);
    if (position < 0) return undefined;
    if (!(hash instanceof WeakHash)) this.entries = hash.entries;
    this.position = position + 1;
    this.value = hash.valueAt(position);
    return hash.keyAt(position);
  }

  /** Goes to just after `key`, which may have been cleared. */
  seek(table: Table, key: Value): void {
    // Step by step through one table, which is how `next` is used, needs no search.
    const isUnderWay = table === this.table && this.position > 0;
    if (isUnderWay && this.position * 2 <= this.entries.length && this.entries[this.position * 2 - 2] === key)
      return;
    const hashed = key === undefined ? -1 : (table.hash?.find(key) ?? -1);
    this.table = table;
    this.entries = NO_ITEMS;
    this.value = undefined;
    if (hashed >= 0) {
      this.part = Part.Hash;
      this.position = hashed + 1;
    } else if (
      key === undefined ||
      (typeof key === 'number' && key >>> 0 === key && table.array !== undefined)
    ) {
      this.part = key === 0 ? Part.Zero : Part.List;
      this.index = key ?? 0;
    } else if (!(isUnderWay && this.part === Part.Fields && this.field.text === key)) {
      const property = typeof key === 'string' ? findFieldKey(key)?.property : undefined;
      this.startFields(table.fields);
      this.position = this.properties.indexOf(property as string) + 1;
      if (this.position === 0) throw new OperatorError("invalid key to 'next'", 0);
    }
  }

  private startFields(fields: Fields | undefined): void {
    this.part = Part.Fields;
    this.position = 0;
    this.properties = fields === undefined ? NO_PROPERTIES : Object.keys(fields);
  }
}
