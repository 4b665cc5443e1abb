// Walks a table's entries: the list from 1, then index 0, then the fields, then the hash.
// Invariant: clearing or overwriting entries never moves the others, so both are safe during a walk.
import { spend } from './budget.js';
import { OperatorError } from './errors.js';
import { FieldKey, findFieldKey, keyAfter, type Fields } from './fields.js';
import type { Table } from './table.js';
import type { Value } from './value.js';

const enum Part {
  List,
  Zero,
  Fields,
  Hash,
}

const NO_PROPERTIES: string[] = [];
const BEFORE_THE_FIELDS = new FieldKey('', '');

export class Traversal {
  /** The value of the key that `next` has just returned. */
  value: Value = undefined;
  /** The last list index that was visited. Compiled loops walk the list themselves and hand it over. */
  index = 0;
  private part = Part.List;
  private properties = NO_PROPERTIES;
  private field = BEFORE_THE_FIELDS;
  /** The next place to look at among the properties, or in the hash. */
  private position = 0;

  constructor(public table: Table) {}

  /** The next key, or `undefined` at the end. */
  next(): Value {
    const { array, fields, hash } = this.table;
    if (this.part === Part.List) {
      const from = this.index;
      const length = array?.length ?? 0;
      let index = from + 1;
      while (index < length && (this.value = (array as Value[]).at(index)) === undefined) index++;
      if (index - from > 64) spend((index - from) >> 3);
      if (index < length) return (this.index = index);
      this.part = Part.Zero;
      if ((this.value = array?.at(0)) !== undefined) return 0;
    }
    if (this.part === Part.Zero) this.startFields(fields);
    if (this.part === Part.Fields) {
      while (this.position < this.properties.length) {
        const field = (this.field = keyAfter(this.field, this.properties[this.position++]));
        if ((this.value = field.read(fields as Fields)) !== undefined) return field.text;
      }
      this.part = Part.Hash;
      this.position = 0;
    }
    while (hash !== undefined && this.position < hash.end) {
      const position = this.position++;
      if ((this.value = hash.valueAt(position)) !== undefined) return hash.keyAt(position);
      if ((position & 0x3ff) === 0x3ff) spend(0x80);
    }
    return undefined;
  }

  /** Whether the list is still being walked. */
  get isInList(): boolean {
    return this.part === Part.List;
  }

  /** Goes to just after `key`, which may have been cleared. */
  seek(table: Table, key: Value): void {
    const isSameFields = table === this.table && this.part === Part.Fields;
    const hashed = key === undefined ? -1 : (table.hash?.find(key) ?? -1);
    this.table = table;
    if (hashed >= 0) {
      this.part = Part.Hash;
      this.position = hashed + 1;
    } else if (
      key === undefined ||
      (typeof key === 'number' && key >>> 0 === key && table.array !== undefined)
    ) {
      this.part = key === 0 ? Part.Zero : Part.List;
      this.index = key ?? 0;
    } else {
      const property = typeof key === 'string' ? findFieldKey(key)?.property : undefined;
      // Step by step through one table, which is how `next` is used, needs no search.
      if (isSameFields && this.properties[this.position - 1] === property) return;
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
