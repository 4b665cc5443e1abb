// Fits a script's values into JSON, for result files and for the queue. The format is kept for ever.
// Invariant: `fromJson` gives back what `toJson` was given. What cannot be held throws, and is never dropped.
import { isList, isMap, show } from '../../events/values.js';

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

const TAGS = ['$number', '$bytes', '$table'];

function mapValues<T>(object: object, convert: (value: never) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value as never)]));
}

function tagOf(object: object): string | undefined {
  const keys = Object.keys(object);
  return keys.length === 1 && TAGS.includes(keys[0]) ? keys[0] : undefined;
}

/** Throws a `TypeError` for a function or a host's object. */
export function toJson(value: unknown): Json {
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value : { $number: String(value) };
  if (value === null || value === undefined) return null;
  if (isList(value)) return Array.from(value, toJson);
  if (value instanceof Uint8Array) return { $bytes: Buffer.from(value).toString('base64') };
  if (value instanceof Date || value instanceof URL) return value.toJSON();
  if (!isMap(value)) {
    const what = typeof value === 'object' ? show(value) : `a ${typeof value}`;
    throw new TypeError(`it holds ${what}, and only data can pass between threads`);
  }
  const fields = mapValues(value, toJson);
  return tagOf(fields) === undefined ? fields : { $table: fields };
}

export function fromJson(json: Json): unknown {
  if (typeof json !== 'object' || json === null) return json;
  if (Array.isArray(json)) return json.map(fromJson);
  switch (tagOf(json)) {
    case '$number':
      return Number(json.$number);
    case '$bytes':
      return new Uint8Array(Buffer.from(json.$bytes as string, 'base64'));
    case '$table':
      return mapValues(json.$table as object, fromJson);
    default:
      return mapValues(json, fromJson);
  }
}
