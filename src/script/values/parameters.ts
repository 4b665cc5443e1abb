// The parameter lists of `host.fn`: what may be written in one, and the TypeScript types that follow.
import { check } from '../../events/checks.js';
import type { EventValue } from '../../events/values.js';
import type { Ref, ScriptFunction } from './handles.js';

interface ArgumentTypes {
  any: EventValue;
  boolean: boolean;
  number: number;
  integer: number;
  string: string;
  bytes: Uint8Array;
  table: EventValue;
  function: ScriptFunction;
  userdata: EventValue;
  ref: Ref;
}

export type ArgumentType = keyof ArgumentTypes;

/** `'T?'` may be nil, `'...T'` takes all the rest, and `'signal'` takes nothing from the script. */
export type Parameter = ArgumentType | `${ArgumentType}?` | `...${ArgumentType}` | 'signal';

type ArgumentOf<P> = P extends ArgumentType
  ? ArgumentTypes[P]
  : P extends `${infer T extends ArgumentType}?`
    ? ArgumentTypes[T] | undefined
    : AbortSignal;

export type ArgumentsOf<Parameters extends readonly Parameter[]> = Parameters extends readonly []
  ? []
  : Parameters extends readonly [`...${infer T extends ArgumentType}`]
    ? ArgumentTypes[T][]
    : Parameters extends readonly [infer First, ...infer Rest extends readonly Parameter[]]
      ? [ArgumentOf<First>, ...ArgumentsOf<Rest>]
      : EventValue[];

const TYPES = [
  'any',
  'boolean',
  'number',
  'integer',
  'string',
  'bytes',
  'table',
  'function',
  'userdata',
  'ref',
];

export function typeOfParameter(parameter: Parameter): ArgumentType | 'signal' {
  return parameter.replace(/^\.\.\.|\?$/, '') as ArgumentType | 'signal';
}

export function checkParameters(params: readonly Parameter[]): void {
  check(Array.isArray(params), 'host.fn', 'params', 'an array', params);
  for (const [index, parameter] of (params as readonly Parameter[]).entries()) {
    const option = `params[${index}]`;
    const isKnown =
      parameter === 'signal' || (typeof parameter === 'string' && TYPES.includes(typeOfParameter(parameter)));
    check(isKnown, 'host.fn', option, `signal or one of ${TYPES.join(', ')}`, parameter);
    const isInPlace = !parameter.startsWith('...') || index === params.length - 1;
    check(isInPlace, 'host.fn', option, "the last, to start with '...'", parameter);
  }
}
