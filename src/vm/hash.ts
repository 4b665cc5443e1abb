// The part of a table for keys that are neither fields nor list indexes.
// Invariant: entries keep their position until a new key is added, so clearing them during a traversal
// is safe, and the traversal follows the order of insertion.
import { Vector, type Value } from './value.js';

const MIN_ENTRIES_TO_COMPACT = 8;

export class Hash {
  protected positions = new Map<Value, number>();
  protected keys: unknown[] = [];
  /** `undefined` marks an entry that was cleared. */
  protected values: unknown[] = [];
  /** Vectors are equal by value but a Map compares by identity, so one of each stands for the rest. */
  private vectors: Map<string, Vector> | undefined = undefined;
  /** The number of entries at which to look for cleared ones. */
  private compactAt = MIN_ENTRIES_TO_COMPACT;
  /** How many list indexes were added here since the table last tried to move them to its array. */
  strayIndexes = 0;

  /** One past the last position. */
  get end(): number {
    return this.keys.length;
  }

  /** Whether it knows no key at all, not even a cleared one. */
  get isEmpty(): boolean {
    return this.positions.size === 0;
  }

  /** The position of `key`, even if it was cleared since, or -1. */
  find(key: Value): number {
    if (this.vectors !== undefined && key instanceof Vector) key = this.vectors.get(vectorText(key));
    return this.positions.get(key) ?? -1;
  }

  keyAt(position: number): Value {
    return this.keys[position] as Value;
  }

  valueAt(position: number): Value {
    return this.values[position] as Value;
  }

  setAt(position: number, value: Value): void {
    this.values[position] = value;
  }

  get(key: Value): Value {
    const position = this.find(key);
    return position < 0 ? undefined : this.valueAt(position);
  }

  forEach(visit: (value: Value, key: Value) => void): void {
    for (let position = 0; position < this.end; position++) {
      const value = this.valueAt(position);
      if (value !== undefined) visit(value, this.keyAt(position));
    }
  }

  /** Adds a key that `find` does not know. */
  add(key: Value, value: Value): void {
    if (this.keys.length >= this.compactAt) this.compact();
    this.append(key, value);
  }

  /** Forgets `key` altogether, and returns the value it had. */
  take(key: number): Value {
    const position = this.find(key);
    if (position < 0) return undefined;
    const value = this.valueAt(position);
    this.setAt(position, undefined);
    this.positions.delete(key);
    return value;
  }

  protected append(key: Value, value: Value): void {
    if (key instanceof Vector) (this.vectors ??= new Map()).set(vectorText(key), key);
    this.positions.set(key, this.keys.length);
    this.keys.push(key);
    this.values.push(value);
  }

  protected reset(): void {
    this.positions = new Map();
    this.vectors = undefined;
    this.keys = [];
    this.values = [];
  }

  /** Drops the cleared entries if they are the greater part. Each look is paid for by as many additions. */
  private compact(): void {
    const end = this.keys.length;
    let live = 0;
    for (let position = 0; position < end; position++) if (this.valueAt(position) !== undefined) live++;
    if (live * 2 <= end) {
      const entries: Value[] = [];
      this.forEach((value, key) => entries.push(key, value));
      this.reset();
      for (let i = 0; i < entries.length; i += 2) this.append(entries[i], entries[i + 1]);
    }
    this.compactAt = this.keys.length * 2 + MIN_ENTRIES_TO_COMPACT;
  }
}

function vectorText({ x, y, z }: Vector): string {
  return `${x},${y},${z}`;
}

function isCollectable(value: Value): value is Value & object {
  return typeof value === 'function' || (typeof value === 'object' && !(value instanceof Vector));
}

function unwrap(held: unknown): Value {
  return (held instanceof WeakRef ? held.deref() : held) as Value;
}

/** Holds every entry of a weak table. An entry whose key or value was collected reads as cleared. */
export class WeakHash extends Hash {
  private weakPositions = new WeakMap<object, number>();
  private readonly hasWeakKeys: boolean;
  private readonly hasWeakValues: boolean;

  constructor(readonly mode: string) {
    super();
    this.hasWeakKeys = mode.includes('k');
    this.hasWeakValues = mode.includes('v');
  }

  override find(key: Value): number {
    return this.hasWeakKeys && isCollectable(key) ? (this.weakPositions.get(key) ?? -1) : super.find(key);
  }

  override keyAt(position: number): Value {
    return unwrap(this.keys[position]);
  }

  override valueAt(position: number): Value {
    return this.keyAt(position) === undefined ? undefined : unwrap(this.values[position]);
  }

  override setAt(position: number, value: Value): void {
    this.values[position] = this.hasWeakValues && isCollectable(value) ? new WeakRef(value) : value;
  }

  protected override append(key: Value, value: Value): void {
    const position = this.end;
    if (this.hasWeakKeys && isCollectable(key)) {
      this.weakPositions.set(key, position);
      this.keys.push(new WeakRef(key));
    } else {
      super.append(key, undefined);
    }
    this.setAt(position, value);
  }

  protected override reset(): void {
    super.reset();
    this.weakPositions = new WeakMap();
  }
}
