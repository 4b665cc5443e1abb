// Checks and converts the arguments of a host function, with the messages of Luau's own functions.
import { argumentError, checkNumber, checkString, checkTable, typeError } from '../../vm/arguments.js';
import { unproxied } from '../../vm/loops.js';
import { Table } from '../../vm/table.js';
import { Thread } from '../../vm/thread.js';
import { LuauBuffer, Userdata, type Value } from '../../vm/value.js';
import { refFor } from './handles.js';
import { typeOfParameter, type ArgumentType, type Parameter } from './parameters.js';
import { decodeExactly, decodeText, encodeText, toByteArray } from './text.js';
import { toHost } from './to-host.js';

/** Takes what the checks of vm/arguments.ts take. */
type Reader = (value: Value, position: number, name: string, count: number) => unknown;

function copy(value: Value, position: number, name: string): unknown {
  if (typeof value === 'string') return decodeExactly(value);
  if (typeof value !== 'object' && typeof value !== 'function') return value;
  return toHost(value, `${decodeText(name)}() argument #${position}`);
}

function only(expected: string, accepts: (value: Value) => boolean): Reader {
  return (value, position, name, count) => {
    if (!accepts(value)) throw typeError(value, position, name, count, expected);
    return copy(value, position, name);
  };
}

const READERS: Record<ArgumentType, Reader> = {
  boolean: only('boolean', (value) => typeof value === 'boolean'),
  function: only('function', (value) => typeof value === 'function'),
  userdata: only('userdata', (value) => value instanceof Userdata),
  number: checkNumber,

  any(value, position, name, count) {
    if (position > count) throw typeError(value, position, name, count, 'value');
    return copy(value, position, name);
  },

  integer(value, position, name, count) {
    const number = checkNumber(value, position, name, count);
    if (!Number.isInteger(number))
      throw argumentError(position, name, 'number has no integer representation');
    return number;
  },

  string(value, position, name, count) {
    const text = decodeExactly(checkString(value, position, name, count));
    if (typeof text !== 'string') throw argumentError(position, name, 'string is not valid UTF-8');
    return text;
  },

  bytes(value, position, name, count) {
    return value instanceof LuauBuffer
      ? value.bytes.slice()
      : toByteArray(checkString(value, position, name, count));
  },

  table(value, position, name, count) {
    return copy(checkTable(unproxied(value), position, name, count), position, name);
  },

  ref(value, position, name, count) {
    if (value instanceof Table || value instanceof Thread) return refFor(value);
    throw typeError(value, position, name, count, 'table or thread');
  },
};

/** The function that turns what a script passes into the arguments of the host function `name`, maybe in place. */
export function makeArgumentReader(
  name: string,
  params: readonly Parameter[] | undefined,
): (values: Value[], signal: AbortSignal | undefined) => unknown[] {
  const nameBytes = encodeText(name);
  if (params === undefined) {
    return (values: unknown[]) => {
      for (let i = 0; i < values.length; i++) values[i] = copy(values[i] as Value, i + 1, nameBytes);
      return values;
    };
  }
  const steps = params.map((parameter) => {
    const type = typeOfParameter(parameter);
    const read = type === 'signal' ? undefined : READERS[type];
    return { read, isOptional: parameter.endsWith('?'), isRest: parameter.startsWith('...') };
  });
  return (values, signal) => {
    const args: unknown[] = [];
    const count = values.length;
    let index = 0;
    for (const { read, isOptional, isRest } of steps) {
      if (read === undefined) {
        args.push(signal);
      } else if (isRest) {
        while (index < count) args.push(read(values[index], ++index, nameBytes, count));
      } else {
        const value = values[index++];
        args.push(isOptional && value === undefined ? undefined : read(value, index, nameBytes, count));
      }
    }
    return args;
  };
}
