// The part of a table for keys that are neither fields nor list indexes.
// Invariant: entries keep their position until a new key is added, so clearing them during a traversal
// is safe, and the traversal follows the order of insertion.
import { spend } from './budget.js';
import type { FieldKey } from './fields.js';
import { Vector, type Value } from './value.js';

const MIN_ENTRIES_TO_COMPACT = 8;
/**
 * A few keys are searched one by one. A Map is faster from about five on, but making it takes as long as many
 * searches, which most small tables never see.
 */
const NEVER_INDEXED = 4;
const MAX_UNINDEXED = 16;
const SEARCHES_BEFORE_INDEXING = 48;

export class Hash {
  /**
   * Keys and values in turn. A value of `undefined` marks an entry that was cleared.
   * A traversal holds on to it, so once it is in use it is never replaced.
   */
  entries: unknown[] = [];
  private positions: Map<unknown, number> | undefined = undefined;
  private searches = 0;
  /** Whether a clone has the same `positions`. Whoever then adds or forgets a key makes its own. */
  private isShared = false;
  /** Vectors are equal by value but are compared by identity here, so one of each stands for the rest. */
  private vectors: Map<string, Vector> | undefined = undefined;
  /** The number of entries at which to look for cleared ones. */
  private compactAt = MIN_ENTRIES_TO_COMPACT;
  private taken = 0;
  /** No entry before this position is live. */
  private first = 0;
  /** The position of the key that `get` was last asked for, or -1. It is only a guess, and may be stale. */
  private recent = -1;
  /** How many list indexes were added here since the table last tried to move them to its array. */
  strayIndexes = 0;

  /** One past the last position. */
  get end(): number {
    return this.entries.length >> 1;
  }

  /** Whether it knows no key at all, not even a cleared one. */
  get isEmpty(): boolean {
    return this.taken === this.end;
  }

  /** The position of `key`, even if it was cleared since, or -1. */
  find(key: Value): number {
    if (this.vectors !== undefined && key instanceof Vector) key = this.vectors.get(vectorText(key));
    if (this.positions !== undefined) return this.positions.get(key) ?? -1;
    if (this.end > NEVER_INDEXED && ++this.searches > SEARCHES_BEFORE_INDEXING) this.index();
    // `indexOf` has a loop for each type of key, where `===` would be a call for each entry. It finds values too.
    const { entries } = this;
    let at = entries.indexOf(key);
    while (at > 0 && (at & 1) === 1) at = entries.indexOf(key, at + 1);
    return at >> 1;
  }

  /** As `find`, for a store. Most follow a read of their key, as in `counts[word] += 1`. */
  findAgain(key: Value): number {
    const { recent } = this;
    return recent >= 0 && this.entries[recent * 2] === key ? recent : this.find(key);
  }

  /** The first position from `from` on that is live, or -1. A set that `next` drains is not searched twice. */
  findLive(from: number): number {
    const start = Math.max(from, this.first);
    let position = start;
    while (position < this.end && this.valueAt(position) === undefined) position++;
    if (start === this.first) this.first = position;
    if (position - start > 64) spend((position - start) >> 3);
    return position < this.end ? position : -1;
  }

  keyAt(position: number): Value {
    return this.entries[position * 2] as Value;
  }

  valueAt(position: number): Value {
    return this.entries[position * 2 + 1] as Value;
  }

  setAt(position: number, value: unknown): void {
    if (position < this.first) this.first = position;
    this.entries[position * 2 + 1] = value;
  }

  get(key: Value): Value {
    const position = (this.recent = this.find(key));
    return position < 0 ? undefined : this.valueAt(position);
  }

  /** As `get`, for a name in the script's code. Records of one kind have it at the same position. */
  getName(key: FieldKey): Value {
    const { position, text } = key;
    if (position < this.end && this.entries[position * 2] === text)
      return this.valueAt((this.recent = position));
    const value = this.get(text);
    if (this.recent >= 0) key.position = this.recent;
    return value;
  }

  forEach(visit: (value: Value, key: Value) => void): void {
    for (let position = 0; position < this.end; position++) {
      const value = this.valueAt(position);
      if (value !== undefined) visit(value, this.keyAt(position));
    }
  }

  /** An empty one of the same kind. */
  makeAnother(): Hash {
    return new Hash();
  }

  clone(): Hash {
    const copy = new Hash();
    copy.entries = this.entries.slice();
    copy.positions = this.positions;
    copy.isShared = this.isShared = this.positions !== undefined;
    copy.vectors = this.vectors && new Map(this.vectors);
    copy.compactAt = this.compactAt;
    copy.taken = this.taken;
    return copy;
  }

  /** Adds a key that `find` does not know. */
  add(key: Value, value: Value): void {
    if (this.end >= this.compactAt) this.compact();
    this.append(key, value);
  }

  /** Forgets `key` altogether, and returns the value it had. */
  take(key: number): Value {
    const position = this.find(key);
    if (position < 0) return undefined;
    const value = this.valueAt(position);
    this.entries[position * 2] = null;
    this.setAt(position, undefined);
    if (this.isShared) this.index();
    this.positions?.delete(key);
    this.taken++;
    return value;
  }

  protected append(key: Value, value: Value): void {
    if (key instanceof Vector) (this.vectors ??= new Map()).set(vectorText(key), key);
    if (this.isShared || (this.positions === undefined && this.end >= MAX_UNINDEXED)) this.index();
    this.positions?.set(key, this.end);
    // Not `push`, which V8 stops inlining once it has had to change a list's kind.
    const { entries } = this;
    entries[entries.length] = key;
    entries[entries.length] = value;
  }

  private index(): void {
    this.isShared = false;
    const positions = (this.positions = new Map());
    for (let position = 0; position < this.end; position++)
      positions.set(this.entries[position * 2], position);
  }

  clear(): void {
    this.entries.length = this.taken = this.first = 0;
    this.positions = this.vectors = undefined;
    this.isShared = false;
  }

  /** Drops the cleared entries if they are the greater part. Each look is paid for by as many additions. */
  private compact(): void {
    const end = this.end;
    let live = 0;
    for (let position = 0; position < end; position++) if (this.valueAt(position) !== undefined) live++;
    if (live * 2 <= end) this.rebuild();
    this.compactAt = this.end * 2 + MIN_ENTRIES_TO_COMPACT;
  }

  private rebuild(): void {
    const kept: Value[] = [];
    this.forEach((value, key) => kept.push(key, value));
    this.clear();
    for (let i = 0; i < kept.length; i += 2) this.append(kept[i], kept[i + 1]);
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

  /** The key is at hand, so there is no need to ask whether it is alive. */
  override get(key: Value): Value {
    const position = this.find(key);
    return position < 0 ? undefined : unwrap(super.valueAt(position));
  }

  override makeAnother(): Hash {
    return new WeakHash(this.mode);
  }

  override clone(): Hash {
    const copy = this.makeAnother();
    this.forEach((value, key) => copy.add(key, value));
    return copy;
  }

  override keyAt(position: number): Value {
    return unwrap(super.keyAt(position));
  }

  override valueAt(position: number): Value {
    return this.keyAt(position) === undefined ? undefined : unwrap(super.valueAt(position));
  }

  override setAt(position: number, value: Value): void {
    super.setAt(position, this.hasWeakValues && isCollectable(value) ? new WeakRef(value) : value);
  }

  protected override append(key: Value, value: Value): void {
    const position = this.end;
    if (this.hasWeakKeys && isCollectable(key)) {
      this.weakPositions.set(key, position);
      this.entries.push(new WeakRef(key), undefined);
    } else {
      super.append(key, undefined);
    }
    this.setAt(position, value);
  }

  override clear(): void {
    super.clear();
    this.weakPositions = new WeakMap();
  }
}
