// The three calling styles: how each is declared, described, and given its arguments.
// Invariant: a wrong declaration throws when it is read, never at a call.
import { check, isNameList } from './checks.js';
import type { OpMetadata, ParameterType } from './definition.js';
import { DispatchError, messageOf } from './errors.js';
import { checkPrototype, matchPrototype } from './prototype.js';
import { convert, getKey, isList, isMap, typeOf, type EventMap } from './values.js';

export interface Style {
  readonly metadata: Pick<OpMetadata, 'required' | 'optional'>;
  /** Finds the arguments in a single request. A batch entry, or a call by name, brings its own. */
  select(request: EventMap, argsKey: string): unknown;
  /** Makes the handler's first parameter, or throws. */
  bind(args: unknown, warn: Warner): unknown;
}

interface Warner {
  warn(message: string): void;
}

const TYPES: readonly unknown[] = ['any', ...Object.keys(convert)];
const TYPE_NAMES = `(${TYPES.join(', ')})`;
const MAX_POSITIONAL = 255;

export function readStyle(place: string, { required, positional, named, defaults }: EventMap): Style {
  const given = Object.entries({ required, positional, named }).filter(([, value]) => value !== undefined);
  if (given.length > 1)
    check(false, place, given[1][0], `left out when there is ${given[0][0]}`, given[1][1]);
  if (named !== undefined) return namedStyle(place, named, defaults ?? {});
  check(defaults === undefined, place, 'defaults', 'left out unless there is named', defaults);
  return positional === undefined ? wholeRequestStyle(place, required) : positionalStyle(place, positional);
}

function nullsFor(names: readonly string[]): EventMap {
  return Object.fromEntries(names.map((name) => [name, null]));
}

function convertParameter(label: string | number, type: ParameterType, value: unknown): unknown {
  try {
    return type === 'any' ? (value ?? null) : convert[type](value);
  } catch (error) {
    throw new DispatchError(`argument ${label}: ${messageOf(error)}`);
  }
}

function wholeRequestStyle(place: string, required: unknown = null): Style {
  const prototype = isNameList(required) ? nullsFor(required) : required;
  check(prototype === null || isMap(prototype), place, 'required', 'a list of names or a map', required);
  checkPrototype(place, 'required', prototype);
  return {
    metadata: { required: prototype },
    select: (request) => request,
    bind: (request) => (prototype ? matchPrototype(prototype, request) : request),
  };
}

function positionalStyle(place: string, positional: unknown): Style {
  const isCount = Number.isInteger(positional) && Number(positional) >= 0;
  const types = isCount && Number(positional) <= MAX_POSITIONAL ? Array(positional).fill('any') : positional;
  const isValid = Array.isArray(types) && types.every((type) => TYPES.includes(type));
  const expected = `a count from 0 to ${MAX_POSITIONAL} or a list of types ${TYPE_NAMES}`;
  check(isValid, place, 'positional', expected, positional);
  const wanted = `expected ${types.length} argument${types.length === 1 ? '' : 's'}`;
  return {
    metadata: { required: types.map(() => null) },
    select(request, argsKey) {
      if (types.length === 0) return null;
      const args = getKey(request, argsKey);
      if (args === undefined) throw new DispatchError(`missing ${argsKey}: ${wanted}`);
      return args;
    },
    bind(args) {
      if (isMap(args)) throw new DispatchError(`${wanted} in an array, got a map`);
      const items: unknown[] = isList(args) ? args : typeOf(args) === 'null' ? [] : [args];
      if (items.length !== types.length) throw new DispatchError(`${wanted}, got ${items.length}`);
      return types.map((type, index) => convertParameter(index, type, items[index]));
    },
  };
}

function readDefaults(place: string, names: readonly string[], defaults: unknown): EventMap {
  if (Array.isArray(defaults)) {
    const first = names.length - defaults.length;
    check(first >= 0, place, 'defaults', `at most ${names.length} values, one for each name`, defaults);
    return Object.fromEntries(names.slice(first).map((name, index) => [name, defaults[index] ?? null]));
  }
  check(isMap(defaults), place, 'defaults', 'a map or an array', defaults);
  for (const name of Object.keys(defaults)) {
    check(names.includes(name), place, 'each key of defaults', `one of ${names.join(', ')}`, name);
  }
  return Object.fromEntries(Object.entries(defaults).map(([name, value]) => [name, value ?? null]));
}

function namedStyle(place: string, named: unknown, givenDefaults: unknown): Style {
  const isUntyped = isNameList(named) && new Set(named).size === named.length;
  const isTyped = isMap(named) && Object.values(named).every((type) => TYPES.includes(type));
  const expected = `a list of distinct names or a map from name to type ${TYPE_NAMES}`;
  check(isUntyped || isTyped, place, 'named', expected, named);
  const names = isUntyped ? [...named] : Object.keys(named as EventMap);
  const types = names.map((name) => (getKey(named, name) ?? 'any') as ParameterType);
  const defaults = readDefaults(place, names, givenDefaults);
  const required = names.filter((name) => !Object.hasOwn(defaults, name));
  return {
    metadata: { required: nullsFor(required), optional: required.length < names.length ? defaults : null },
    select(request, argsKey) {
      const args = getKey(request, argsKey);
      return args === undefined ? request : args;
    },
    bind(args, call) {
      const type = typeOf(args);
      if (type !== 'map' && type !== 'array' && type !== 'null') {
        throw new DispatchError(`expected a map or an array of arguments, got ${type}`);
      }
      if (isList(args) && args.length > names.length) {
        call.warn(`ignored the surplus of ${args.length} arguments; it takes ${names.length}`);
      }
      const values = names.map((name, index) => {
        const value: unknown = isList(args) ? args[index] : getKey(args, name);
        return value === undefined ? getKey(defaults, name) : value;
      });
      const missing = names.filter((_, index) => values[index] === undefined);
      if (missing.length > 0) throw new DispatchError(`missing ${missing.join(', ')}`);
      return Object.fromEntries(
        names.map((name, index) => [name, convertParameter(name, types[index], values[index])]),
      );
    },
  };
}
