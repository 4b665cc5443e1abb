// Compiles Luau source to a chunk. The source is parsed and analysed at once; a function may be turned
// into JavaScript later (`timing.ts`).
import { LuauSyntaxError, parse, type FunctionNode } from '../syntax/index.js';
import { LuauError } from '../vm/errors.js';
import { findFieldKey, tryFieldKey, type FieldKey } from '../vm/fields.js';
import type { Value } from '../vm/value.js';
import type { Chunk } from '../vm/vm.js';
import { Facts } from './facts.js';
import type { ChunkContext } from './lower/builder.js';
import { lowerFunction, lowerOutlined } from './lower/functions.js';
import { FunctionRoutine, OutlinedRoutine, type Origin } from './routines.js';
import { chooseTiming, type Use } from './timing.js';
import { VectorGuesses } from './vector-guesses.js';

export interface CompileOptions {
  /** What messages call the chunk, one byte per code unit. */
  readonly name: string;
  /** The standard library's function for a path such as `math.floor`. Without it nothing is inlined. */
  readonly findBuiltin?: (path: string) => Value;
  /** If false, time slices never end inside this chunk's code. @default true */
  readonly isInterruptible?: boolean;
  /** What the chunk is for, if that is known. It decides when its functions are compiled. */
  readonly use?: Use;
  /** Is shown each piece of JavaScript as it is generated. */
  readonly onCode?: (code: string) => void;
}

/** A syntax error. The message is `NAME:LINE: text`, one byte per code unit. */
export class CompileError extends Error {
  override readonly name = 'CompileError';

  constructor(
    message: string,
    readonly line: number,
    readonly column: number,
  ) {
    super(message);
  }
}

function parseNamed(source: string, name: string): FunctionNode {
  try {
    return parse(source);
  } catch (error) {
    if (!(error instanceof LuauSyntaxError)) throw error;
    throw new CompileError(`${name}:${error.line}: ${error.message}`, error.line, error.column);
  }
}

function keysOf({ names }: Facts): FieldKey[] {
  return [...names].flatMap((name) => (typeof name === 'string' && tryFieldKey(name)) || []);
}

/** `source` holds one byte per code unit. Throws a `CompileError`. */
export function compile(source: string, options: CompileOptions): Chunk {
  const main = parseNamed(source, options.name);
  const facts = new Facts(main);
  const keys = keysOf(facts);
  const timingOf = chooseTiming(main, source.length, options.use);
  const origin: Origin = { name: options.name, use: options.use, onCode: options.onCode };
  const context = {
    facts,
    isInterruptible: options.isInterruptible ?? true,
    guesses: new VectorGuesses(main, facts, source),
    keyOf: findFieldKey,
    findBuiltin: options.findBuiltin ?? (() => undefined),
    prototypeOf: (node, upvalues, itself): FunctionRoutine =>
      new FunctionRoutine(
        origin,
        node.name,
        node.line,
        node.parameters.length,
        node.isVararg,
        timingOf(node),
        () => lowerFunction(context, node, upvalues, itself),
      ),
    outline: (expression, variables, upvalues, line): OutlinedRoutine =>
      new OutlinedRoutine(origin, () => lowerOutlined(context, expression, variables, upvalues, line)),
  } satisfies ChunkContext;
  try {
    return { keys, instantiate: context.prototypeOf(main, [], undefined).compile() };
  } catch (error) {
    if (!(error instanceof LuauError)) throw error;
    throw new CompileError(`${options.name}:1: ${error.value as string}`, 1, 1);
  }
}
