// Classifies and converts the plain JavaScript values that events are made of.
// Invariant: only own keys count, and `__proto__` is a key like any other.
import { DispatchError } from './errors.js';

/** Any event. Its shape is known only to its sender, so the receiver may annotate it as it likes. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- `unknown` would forbid `({ city }) => ...`
export type EventValue = any;
export type EventMap = Record<string, unknown>;

type TextualType = 'uuid' | 'date' | 'uri';
export type ValueType =
  'null' | 'boolean' | 'number' | 'string' | TextualType | 'binary' | 'array' | 'map' | 'other';

/** The objects that scripts hold as handles. Absent until one comes out of a script, which spares a look-up. */
let opaque: WeakSet<object> | undefined;

/** From now on nothing here looks inside `object`, so no reply or message can show a script what it holds. */
export function markOpaque(object: object): void {
  (opaque ??= new WeakSet()).add(object);
}

function isOpaque(value: unknown): boolean {
  return opaque !== undefined && opaque.has(value as object);
}

export function isList(value: unknown): value is EventValue[] {
  return Array.isArray(value) && !isOpaque(value);
}

export function isMap(value: unknown): value is EventMap {
  return isPlainObject(value) && !isOpaque(value);
}

export function isPlainObject(value: unknown): value is EventMap {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // The last test admits the plain objects of another realm.
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as EventMap).then === 'function';
}

/** By its tag, since `instanceof` does not know the class of another realm, such as a test runner's. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

export function typeOf(value: unknown): ValueType {
  if (value === null || value === undefined) return 'null';
  const type = typeof value;
  if (type === 'boolean' || type === 'number' || type === 'string') return type;
  if (isOpaque(value)) return 'other';
  if (Array.isArray(value)) return 'array';
  if (isPlainObject(value)) return 'map';
  if (isBytes(value)) return 'binary';
  if (value instanceof Date) return 'date';
  if (value instanceof URL) return 'uri';
  const mark = (value as EventMap).llsdType;
  return mark === 'uuid' || mark === 'date' || mark === 'uri' ? mark : 'other';
}

/** The value under an own key of a map; `undefined` for anything else. */
export function getKey(map: unknown, key: string): unknown {
  return isMap(map) && Object.hasOwn(map, key) ? map[key] : undefined;
}

export function setKey(map: object, key: string | number, value: unknown): void {
  Object.defineProperty(map, key, { value, writable: true, enumerable: true, configurable: true });
}

const SHOWN_LENGTH = 80;

function hideOpaque(this: EventMap, key: string, value: unknown): unknown {
  return isOpaque(this[key]) ? 'userdata' : value;
}

/** A short form of a value, for error messages. */
export function show(value: unknown): string {
  if (isOpaque(value)) return 'a userdata';
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'string' && typeof value !== 'object') return String(value);
  try {
    const text = typeof value === 'string' ? `'${value}'` : JSON.stringify(value, hideOpaque);
    if (typeOf(value) === 'other') return `an instance of ${value?.constructor.name}`;
    return text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}...` : text;
  } catch {
    return 'an object';
  }
}

// Not `Number(text)` alone, which also reads '0x10' and 'Infinity'.
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function cannotConvert(value: unknown, wanted: string): never {
  throw new DispatchError(`expected ${wanted}, got ${typeOf(value)}`);
}

function toReal(value: unknown): number {
  if (typeof value === 'number') return value;
  if (typeof value === 'string') return DECIMAL.test(value.trim()) ? Number(value) : 0;
  if (typeof value === 'boolean') return value ? 1 : 0;
  return typeOf(value) === 'null' ? 0 : cannotConvert(value, 'number');
}

function toInteger(value: unknown): number {
  return Math.trunc(toReal(value)) || 0;
}

function toBoolean(value: unknown): boolean {
  const isPrimitive = ['null', 'boolean', 'number', 'string'].includes(typeOf(value));
  return isPrimitive ? Boolean(value) : cannotConvert(value, 'boolean');
}

function toString(value: unknown): string {
  if (typeof value === 'string') return value;
  const type = typeOf(value);
  if (type === 'date' && value instanceof Date) return value.toJSON() ?? '';
  if (type === 'null' || value === false) return '';
  return ['binary', 'array', 'map', 'other'].includes(type) ? cannotConvert(value, 'string') : String(value);
}

/** Lenient conversions between scalars. Each throws a `DispatchError` for a value that has no such form. */
export const convert = { boolean: toBoolean, integer: toInteger, real: toReal, string: toString } as const;
