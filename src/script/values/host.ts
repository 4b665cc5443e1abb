// `host`: how a host marks the values that should not simply be copied into a script.
// Invariant: a mark is plain data under a registered symbol, so one copy of this package reads another's.
// A CommonJS host module that is loaded by the command meets two copies.
import { check, checkFunction, checkName, checkOptional, checkOptions } from '../../events/checks.js';
import { isMap, type EventValue } from '../../events/values.js';
import { checkParameters, type ArgumentsOf, type Parameter } from './parameters.js';

const MARK = Symbol.for('raffia.host');

/** Any function of the host's. */
export type HostFunction = (...args: EventValue[]) => unknown;

export interface HostFunctionOptions<Parameters extends readonly Parameter[] = readonly Parameter[]> {
  /** What messages call it. @default the key under which it is handed to a script */
  name?: string;
  /** What `LL.help` prints. */
  help?: string;
  /** @default any number of arguments, unchecked */
  params?: Parameters;
}

export interface UserdataOptions<T> {
  /** What `typeof` says. @default 'userdata' */
  name?: string;
  /** The names of the object's own methods, or functions that take the object first. */
  methods?:
    | readonly (keyof T & string)[]
    | Readonly<Record<string, (this: T, object: T, ...args: EventValue[]) => unknown>>;
}

/** What `host.multi`, `host.userdata` and `host.null` are. Only a conversion can read it. */
export interface HostValue {
  readonly [Symbol.toStringTag]: 'HostValue';
}

export interface FunctionMark extends HostFunctionOptions {
  readonly kind: 'function';
  readonly implementation: HostFunction;
}

export interface UserdataMark {
  readonly kind: 'userdata';
  readonly object: object;
  readonly name: string;
  readonly methods: ReadonlyMap<string, HostFunction>;
}

type Mark =
  | FunctionMark
  | UserdataMark
  | { readonly kind: 'multi'; readonly values: readonly unknown[] }
  | { readonly kind: 'null' | 'array' };

export function markOf(value: object): Mark | undefined {
  return (value as { [MARK]?: Mark })[MARK];
}

function withMark<T extends object>(target: T, mark: Mark): T {
  return Object.defineProperty(target, MARK, { value: mark });
}

/** A class, so that nothing takes it for a map. */
class Marked implements HostValue {
  get [Symbol.toStringTag](): 'HostValue' {
    return 'HostValue';
  }
}

function listMethods(object: object, methods: unknown): [string, HostFunction][] {
  const place = 'host.userdata';
  if (Array.isArray(methods)) {
    const members = object as Record<string, HostFunction>;
    return methods.map((name: string) => {
      check(typeof members[name] === 'function', place, 'each of methods', 'a method of the object', name);
      return [name, (_object, ...args) => members[name](...args)];
    });
  }
  check(isMap(methods), place, 'methods', 'a list of names or a map of functions', methods);
  for (const [name, method] of Object.entries(methods)) checkFunction(place, `methods.${name}`, method);
  return Object.entries(methods as Record<string, HostFunction>);
}

export const host = Object.freeze({
  /** Gives a function checked arguments and a help text. Called from JavaScript, it checks nothing. */
  fn<const Parameters extends readonly Parameter[] = readonly ['...any'], Result = unknown>(
    options: HostFunctionOptions<Parameters>,
    implementation: (...args: ArgumentsOf<Parameters>) => Result,
  ): (...args: ArgumentsOf<Parameters>) => Result {
    checkOptions('host.fn', 'the options', options, ['name', 'help', 'params']);
    checkFunction('host.fn', 'the implementation', implementation);
    const { name, help, params } = options;
    checkOptional('host.fn', 'name', 'string', name);
    checkOptional('host.fn', 'help', 'string', help);
    if (params !== undefined) checkParameters(params);
    return withMark((...args: ArgumentsOf<Parameters>) => implementation(...args), {
      kind: 'function',
      name,
      help,
      params: params?.slice(),
      implementation: implementation as HostFunction,
    });
  },

  /** Several results of a host function, or none. */
  multi(...values: unknown[]): HostValue {
    return withMark(new Marked(), { kind: 'multi', values });
  },

  /** An opaque handle with the listed methods and nothing else. It comes back as `object`. */
  userdata<T extends object>(object: T, options: UserdataOptions<T> = {}): HostValue {
    check(Object(object) === object, 'host.userdata', 'the object', 'an object', object);
    checkOptions('host.userdata', 'the options', options, ['name', 'methods']);
    const { name = 'userdata', methods = [] } = options;
    checkName('host.userdata', 'name', name);
    return withMark(new Marked(), {
      kind: 'userdata',
      object,
      name,
      methods: new Map(listMethods(object, methods)),
    });
  },

  /** Goes in as the script's `host.null`, which unlike `nil` can be seen in a table. */
  null: withMark(new Marked(), { kind: 'null' }) as HostValue,

  /** A copy of `items` that comes back as an array even when it is empty. */
  array<T>(items: readonly T[] = []): T[] {
    check(Array.isArray(items), 'host.array', 'the items', 'an array', items);
    return withMark([...items], { kind: 'array' });
  },
});
