// Gives each field name that appears in a program a property name of our own, such as `$17`.
//
// A table keeps such fields in a plain object under those names, so `point.x` compiles to an ordinary
// property access, and the engine's shapes and inline caches do the work: polymorphic sites, doubles
// stored in place, methods known as constants.
// Invariant: no property name is made of a script's text, so none can be `__proto__` or `constructor`.
import type { Value } from './value.js';

export type Fields = Record<string, Value>;

/** Compiling a reader takes as long as it saves in about this many reads. */
const READS_BEFORE_COMPILING = 2000;
/** A reader lasts as long as the process, so there is a limit to them. */
let readersLeft = 4096;

export class FieldKey {
  /** Whether it starts with `__`: a metatable's summary (`meta.ts`) may depend on its value. */
  readonly isMetamethod: boolean;
  /** The key that came after this one in the last walk, and so probably will in the next. */
  follower: FieldKey = this;
  /** Where it was last found in a table's hash. */
  position = 0;
  read: (fields: Fields) => Value = readByName;
  reads = 0;

  constructor(
    readonly text: string,
    readonly property: string,
  ) {
    this.isMetamethod = text.startsWith('__');
  }
}

/**
 * All keys share this one access, so the engine can cache nothing at it. A key that is read often gets a
 * function of its own, which sees only the shapes that are asked for that key.
 */
function readByName(this: FieldKey, fields: Fields): Value {
  if (++this.reads === READS_BEFORE_COMPILING && readersLeft-- > 0) {
    this.read = new Function('fields', `return fields.${this.property};`) as FieldKey['read'];
  }
  return fields[this.property];
}

/** Keys last as long as the process. Names past this many are looked up as computed keys are. */
const MAX_KEYS = 100_000;
const MAX_KEY_LENGTH = 100;

const keysByText = new Map<string, FieldKey>();
const keysByProperty = new Map<string, FieldKey>();
/** In front of the Map, for `object[name]`: a hit costs a third as much. */
const RECENT_KEYS = 512;
const recentKeys = new Array<FieldKey | undefined>(RECENT_KEYS).fill(undefined);

export function findFieldKey(text: string): FieldKey | undefined {
  if (text === '') return keysByText.get(text);
  const place =
    (text.length + text.charCodeAt(0) * 7 + text.charCodeAt(text.length - 1) * 31) & (RECENT_KEYS - 1);
  const recent = recentKeys[place];
  if (recent !== undefined && recent.text === text) return recent;
  const key = keysByText.get(text);
  if (key !== undefined) recentKeys[place] = key;
  return key;
}

/**
 * The engine's own copy of a name, which lets go of the source text that `text` may be a slice of.
 * An object without a prototype has no shape, so V8 makes none for each name.
 */
function internalize(text: string): string {
  return Object.keys({ __proto__: null, [text]: true })[0];
}

/** The key for a name that the VM or a library defines. It is kept as it is, so it should be a literal. */
export function fieldKey(text: string): FieldKey {
  let key = keysByText.get(text);
  if (key === undefined) {
    // V8's parser internalizes a string this short, with a quarter of the garbage that `internalize` makes.
    const property: string = JSON.parse(`"$${keysByText.size}"`);
    key = new FieldKey(text, property);
    keysByText.set(text, key);
    keysByProperty.set(property, key);
  }
  return key;
}

/** The key for a name in a script, if there is room for it. */
export function tryFieldKey(text: string): FieldKey | undefined {
  const hasRoom = keysByText.size < MAX_KEYS && text.length <= MAX_KEY_LENGTH;
  return keysByText.get(text) ?? (hasRoom ? fieldKey(internalize(text)) : undefined);
}

export function textOfProperty(property: string): string {
  return keysByProperty.get(property)!.text;
}

/** The key of `property`, for a walk that has come from `previous`. Records of one kind need no look-up. */
export function keyAfter(previous: FieldKey, property: string): FieldKey {
  const { follower } = previous;
  return follower.property === property ? follower : (previous.follower = keysByProperty.get(property)!);
}

/**
 * The keys that the running script's own code names. Only these become fields when they are set as
 * computed keys, so that a table's order does not depend on what other scripts the process has run.
 */
export const keysInUse = { current: new Set<FieldKey>() };

/** A store that sees so many names (`shapes.ts`) that V8 keeps no cache at it, and converts no list for one. */
export function putUncached<T extends object>(object: T, key: keyof T, value: T[keyof T]): void {
  object[key] = value;
}

/** Not a spread alone: whenever such a copy gains a field, V8 gives it a shape that no other object has. */
export function copyFields(fields: Fields): Fields {
  return { __proto__: Object.prototype, ...fields } as unknown as Fields;
}

/** Adding fields one by one is several times faster, but with more than this V8 gives up on the shape. */
const MAX_ADDED_FIELDS = 12;

export function makeFields(entries: Record<string, Value>): Fields {
  const texts = Object.keys(entries);
  if (texts.length > MAX_ADDED_FIELDS)
    return Object.fromEntries(texts.map((text) => [fieldKey(text).property, entries[text]]));
  const fields: Fields = {};
  for (const text of texts) putUncached(fields, fieldKey(text).property, entries[text]);
  return fields;
}
