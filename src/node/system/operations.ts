// Turns one list of operations into the functions of a module, and into the ops of an API.
// Invariant: either way the implementation gets arguments of the listed types, then an `AbortSignal`.
import { check } from '../../events/checks.js';
import type { ApiDefinition, OpDefinition } from '../../events/definition.js';
import { isList, isMap, type EventValue } from '../../events/values.js';
import { host } from '../../script/values/host.js';
import { describeFileError } from '../usage.js';

type ParameterType = 'string' | 'bytes' | 'table?' | 'any?';

interface Operation {
  readonly params: Readonly<Record<string, ParameterType>>;
  readonly help: string;
}

export type Operations<Name extends string = string> = Readonly<Record<Name, Operation>>;

type Loader<Name extends string> = () => Promise<
  Record<NoInfer<Name>, (...args: EventValue[]) => Promise<unknown>>
>;

const SHOWN_LENGTH = 200;

export function lazily<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

export function shorten(text: string): string {
  return text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}...` : text;
}

function hidePasswords(text: string): string {
  return text.replace(/(:\/\/[^\s/:@]*:)[^\s/]*@/g, '$1***@');
}

/** Names the call and what it was about. */
export function explain(name: string, subjects: unknown[], error: unknown): Error {
  const subject = subjects.map((each) => `'${shorten(hidePasswords(String(each)))}'`).join(' to ');
  return new Error(`${name} ${subject}: ${hidePasswords(describeFileError(error))}`, { cause: error });
}

function bind<Name extends string>(module: string, name: Name, { params }: Operation, load: Loader<Name>) {
  const types = Object.values(params);
  return async (...args: unknown[]): Promise<unknown> => {
    const signal = args.at(-1) as AbortSignal;
    try {
      const implementation = await load();
      signal.throwIfAborted();
      return await implementation[name](...args);
    } catch (error) {
      // Whatever fails after a cancel is its doing.
      signal.throwIfAborted();
      const subjects = args.filter((_value, index) => types[index] === 'string');
      throw explain(`${module}.${name}`, subjects, error);
    }
  };
}

function entries<Name extends string>(operations: Operations<Name>): [Name, Operation][] {
  return Object.entries(operations) as [Name, Operation][];
}

export function toFunctions<Name extends string>(
  module: string,
  operations: Operations<Name>,
  load: Loader<Name>,
): Record<string, unknown> {
  const functions = entries(operations).map(([name, operation]) => {
    const { params, help } = operation;
    const options = {
      name: `${module}.${name}`,
      help: `${module}.${name}(${Object.keys(params).join(', ')}): ${help}`,
      params: [...Object.values(params), 'signal' as const],
    };
    return [name, host.fn(options, bind(module, name, operation, load))];
  });
  return Object.fromEntries(functions);
}

function readArgument(place: string, key: string, type: ParameterType, value: unknown): unknown {
  if (type === 'bytes' && value instanceof Uint8Array) return value;
  if (!type.endsWith('?')) check(typeof value === 'string', place, key, 'a string', value);
  if (type === 'bytes') return Buffer.from(value as string);
  if (value === null || value === undefined) return undefined;
  if (type === 'table?') check(isMap(value) || isList(value), place, key, 'a table', value);
  return value;
}

export function toApi<Name extends string>(
  module: string,
  operations: Operations<Name>,
  load: Loader<Name>,
): ApiDefinition {
  const ops = entries(operations).map(([name, operation]): [string, OpDefinition] => {
    const params = Object.entries(operation.params);
    const run = bind(module, name, operation, load);
    return [
      name,
      {
        description: operation.help,
        required: params.filter(([, type]) => !type.endsWith('?')).map(([key]) => key),
        handler: (request, { signal }) =>
          run(
            ...params.map(([key, type]) => readArgument(`${module}.${name}`, key, type, request[key])),
            signal,
          ),
      },
    ];
  });
  return { description: `The blocking calls of the module '${module}'.`, ops: Object.fromEntries(ops) };
}
