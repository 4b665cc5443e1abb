// Matches a request against the prototype that an op requires.
// Invariant: the request is never changed; where a scalar needs converting, its containers are copied.
import { check } from './checks.js';
import { DispatchError } from './errors.js';
import { convert, isMap, setKey, typeOf, type EventMap, type ValueType } from './values.js';

const MAX_DEPTH = 64;

/** What a prototype of each type accepts, besides its own type. */
const ALSO_ACCEPTS: Partial<Record<ValueType, readonly ValueType[]>> = {
  boolean: ['number', 'string'],
  number: ['boolean', 'string'],
  string: ['boolean', 'number', 'uuid', 'date', 'uri'],
  uuid: ['string'],
  date: ['string'],
  uri: ['string'],
};

export function checkPrototype(place: string, path: string, prototype: unknown, depth = 0): void {
  const type = typeOf(prototype);
  check(type !== 'other', place, path, "null or a sample value, such as 0 or ''", prototype);
  check(depth <= MAX_DEPTH, place, 'required', `nested at most ${MAX_DEPTH} deep`, prototype);
  if (type !== 'map' && type !== 'array') return;
  for (const [key, item] of Object.entries(prototype as object)) {
    checkPrototype(place, `${path}.${key}`, item, depth + 1);
  }
}

/** Returns the request with its scalars in the prototype's types, or throws with everything that is wrong. */
export function matchPrototype(prototype: EventMap, request: unknown): unknown {
  const problems: string[] = [];
  // No arguments at all is an empty Luau table, and lacks keys as an empty map does.
  const matched = match(prototype, request ?? {}, '', problems);
  if (problems.length > 0) throw new DispatchError(problems.join('; '));
  return matched;
}

function match(prototype: unknown, value: unknown, path: string, problems: string[]): unknown {
  const wanted = typeOf(prototype);
  if (wanted === 'null') return value;
  const actual = typeOf(value);
  if (actual === wanted) {
    if (Array.isArray(prototype)) return matchArray(prototype, value as unknown[], path, problems);
    return isMap(prototype) ? matchMap(prototype, value as EventMap, path, problems) : value;
  }
  if (!ALSO_ACCEPTS[wanted]?.includes(actual)) {
    problems.push(`${path || 'arguments'}: expected ${wanted}, got ${actual}`);
    return value;
  }
  // JavaScript cannot tell the prototype 0 from 0.0, so a number is never truncated here.
  if (wanted === 'number') return convert.real(value);
  return wanted === 'boolean' || wanted === 'string' ? convert[wanted](value) : value;
}

function matchMap(prototype: EventMap, map: EventMap, path: string, problems: string[]): EventMap {
  let matched = map;
  let missing: string[] | undefined;
  for (const key of Object.keys(prototype)) {
    const keyPath = path ? `${path}.${key}` : key;
    const value = Object.hasOwn(map, key) ? map[key] : undefined;
    if (value === undefined) {
      (missing ??= []).push(keyPath);
      continue;
    }
    const item = match(prototype[key], value, keyPath, problems);
    if (Object.is(item, value)) continue;
    if (matched === map) matched = { ...map };
    setKey(matched, key, item);
  }
  if (missing) problems.push(`missing ${missing.join(', ')}`);
  return matched;
}

function matchArray(prototype: unknown[], array: unknown[], path: string, problems: string[]): unknown[] {
  if (array.length < prototype.length) {
    problems.push(`${path}: expected an array of at least ${prototype.length} items, got ${array.length}`);
    return array;
  }
  let matched = array;
  prototype.forEach((wanted, index) => {
    const item = match(wanted, array[index], `${path}[${index}]`, problems);
    if (Object.is(item, array[index])) return;
    if (matched === array) matched = [...array];
    matched[index] = item;
  });
  return matched;
}
