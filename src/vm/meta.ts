// Sums up a table's metatable and its own flags, so that a fast path has one boolean to test.
// Invariant: a summary is refreshed whenever a metamethod of its metatable changes. Every store to a
// name that starts with `__` takes the slow path for that reason.
import { fieldKey, type FieldKey, type Fields } from './fields.js';
import type { Table } from './table.js';
import type { Value } from './value.js';

export const Metamethod = {
  index: fieldKey('__index'),
  newIndex: fieldKey('__newindex'),
  mode: fieldKey('__mode'),
  call: fieldKey('__call'),
  namecall: fieldKey('__namecall'),
  iter: fieldKey('__iter'),
  len: fieldKey('__len'),
  eq: fieldKey('__eq'),
  lt: fieldKey('__lt'),
  le: fieldKey('__le'),
  add: fieldKey('__add'),
  sub: fieldKey('__sub'),
  mul: fieldKey('__mul'),
  div: fieldKey('__div'),
  idiv: fieldKey('__idiv'),
  mod: fieldKey('__mod'),
  pow: fieldKey('__pow'),
  unm: fieldKey('__unm'),
  concat: fieldKey('__concat'),
  tostring: fieldKey('__tostring'),
  metatable: fieldKey('__metatable'),
} satisfies Record<string, FieldKey>;

export const enum TableFlag {
  Frozen = 1,
  /** Some string keys are in the hash, so a name that is not among the fields may still be present. */
  HashedNames = 2,
  /** The hash may have keys that the array would cover if it grew, so only `addIndex` may grow it. */
  HashedIndexes = 4,
  /** The array may end in nil, so its length is not a border. */
  Slack = 8,
}

/** Shared by all tables with the same metatable and flags. */
export class Meta {
  /** The fields of the `__index` table, if a name that the table's own fields lack is next sought there. */
  inherited: Fields | undefined = undefined;
  /** Whether a name that the table's own fields lack is simply nil. */
  hasOnlyFields = true;
  /** Whether any field may be stored without further thought. */
  canStore = true;
  /** The same for a value other than nil, in a slot of the array or just after the last. */
  canStoreItems = true;
  /** Whether a raw append is a `push`. */
  canAppend = true;
  /** Whether an entry that is present may be overwritten. */
  readonly isWritable: boolean;
  /** Whether `#` is the last index of the array. */
  hasPlainLength = true;
  hasPlainEquality = true;
  index: Value = undefined;
  newIndex: Value = undefined;
  iter: Value = undefined;
  /** The `__mode` of a weak table. */
  mode: string | undefined = undefined;

  constructor(
    readonly metatable: Table | undefined,
    readonly flags: number,
    /** The summaries of this metatable, by flags. */
    private readonly family: Meta[] = [],
  ) {
    this.isWritable = (flags & TableFlag.Frozen) === 0;
    family[flags] = this;
    this.refresh();
  }

  withFlags(flags: number): Meta {
    return flags === this.flags ? this : (this.family[flags] ?? new Meta(this.metatable, flags, this.family));
  }

  refreshFamily(): void {
    this.family.forEach((meta) => meta.refresh());
  }

  private refresh(): void {
    const read = (key: FieldKey): Value => this.metatable?.getField(key);
    const index = read(Metamethod.index);
    const mode = read(Metamethod.mode);
    const hasHashedNames = (this.flags & TableFlag.HashedNames) !== 0;
    const isIndexTable = typeof index === 'object' && index.type === 'table';
    this.index = index;
    this.newIndex = read(Metamethod.newIndex);
    this.iter = read(Metamethod.iter);
    this.mode = typeof mode === 'string' && /[kv]/.test(mode) ? mode : undefined;
    this.inherited = isIndexTable && !hasHashedNames ? index.ownFields() : undefined;
    this.hasOnlyFields = index === undefined && !hasHashedNames;
    const lacks = (flags: number): boolean => (this.flags & flags) === 0 && this.mode === undefined;
    this.canStore = lacks(TableFlag.Frozen | TableFlag.HashedNames) && this.newIndex === undefined;
    this.canStoreItems = lacks(TableFlag.Frozen | TableFlag.HashedIndexes) && this.newIndex === undefined;
    this.canAppend = lacks(TableFlag.Slack | TableFlag.HashedIndexes);
    this.hasPlainLength = lacks(TableFlag.Slack) && read(Metamethod.len) === undefined;
    this.hasPlainEquality = read(Metamethod.eq) === undefined;
  }
}

export const NO_METATABLE = new Meta(undefined, 0);
