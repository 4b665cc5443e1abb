// Turns what a host gives as a script into a chunk.
// Invariant: whatever is wrong with the source comes out as a `ScriptError`.
import { compile, CompileError, type CompileOptions } from '../compiler/index.js';
import { check } from '../events/checks.js';
import { findBuiltin } from '../stdlib/index.js';
import { countTokens } from '../syntax/index.js';
import { toLuauError } from '../vm/errors.js';
import type { Chunk } from '../vm/vm.js';
import { ScriptError } from './errors.js';
import { decodeSource, isSource, SourceError, type ModuleLibrary, type Source } from './modules/index.js';
import { detectHeapProbe, type HeapProbe } from './scheduler/heap.js';
import { decodeText, encodeText } from './values/text.js';

const NO_EVAL =
  "Raffia compiles scripts with `new Function`, which is forbidden here; a Content Security Policy must allow 'unsafe-eval'";

/** Compiling a shorter source takes too little memory to ask first. */
const LARGE_SOURCE_BYTES = 32 * 1024;
/** About what the tree, the generated code and the engine's own copy take for dense code. */
const BYTES_PER_TOKEN = 500;
/** An escape or a carriage return in a string adds pieces to it, which V8 keeps apart at first. */
const BYTES_PER_ESCAPE = 64;

/** What `runtime.compile` returns. Any runtime can run it, any number of times. */
export class CompiledScript {
  /** @internal */
  constructor(
    readonly name: string,
    /** @internal */
    readonly chunk: Chunk,
  ) {}
}

export type ScriptSource = Source | CompiledScript;

/** `source` and `name` are bytes. Returns a syntax error's message in place of a chunk. */
export function compileBytes(source: string, name: string, use?: CompileOptions['use']): Chunk | string {
  try {
    return compile(source, { name, findBuiltin, use });
  } catch (error) {
    if (error instanceof CompileError) return error.message;
    throw error;
  }
}

/** Asks `reserve` for about the heap that compiling takes, unless the source is small. It cannot be stopped midway. */
export function reserveToCompile(source: string, reserve: (bytes: number) => void): void {
  if (source.length < LARGE_SOURCE_BYTES) return;
  // Counting the tokens reads the strings among them, so those must fit first.
  let bytes = 0;
  for (const mark of '\\\r')
    for (let at = 0; (at = source.indexOf(mark, at) + 1) > 0;) bytes += BYTES_PER_ESCAPE;
  reserve(bytes);
  reserve(bytes + countTokens(source) * BYTES_PER_TOKEN);
}

function checkRoom(source: string, name: string, hostProbe: HeapProbe | undefined): void {
  if (source.length < LARGE_SOURCE_BYTES) return;
  const probe = hostProbe ?? detectHeapProbe();
  const fits = (bytes: number) => probe?.capacity === undefined || probe.usedBytes() + bytes < probe.capacity;
  // Mostly there is room even for a token in every byte, and then they need not be counted.
  if (fits(source.length * BYTES_PER_TOKEN)) return;
  reserveToCompile(source, (bytes) => {
    if (!fits(bytes)) probe?.collectGarbage?.();
    if (!fits(bytes))
      throw new ScriptError('limit', `${name}: there is not enough memory to compile this much code`);
  });
}

export function checkSource(place: string, source: ScriptSource): void {
  const isValid = isSource(source) || source instanceof CompiledScript;
  check(isValid, place, 'source', 'a string, a Uint8Array or a compiled script', source);
}

export function toChunk(source: ScriptSource, name: string, library: ModuleLibrary, heap?: HeapProbe): Chunk {
  if (source instanceof CompiledScript) return source.chunk;
  let chunk: Chunk | string;
  try {
    chunk = library.compile(decodeSource(source), encodeText(name), {
      compile(bytes, chunkName) {
        checkRoom(bytes, name, heap);
        return compileBytes(bytes, chunkName, 'script');
      },
    });
  } catch (error) {
    throw error instanceof SourceError
      ? new ScriptError('syntax', `${name}: ${error.message}`)
      : toFault(error);
  }
  if (typeof chunk === 'string') throw new ScriptError('syntax', decodeText(chunk));
  return chunk;
}

/** For an exception that no script is to blame for. */
export function toFault(thrown: unknown): ScriptError {
  if (thrown instanceof ScriptError) return thrown;
  const { value, cause = thrown } = toLuauError(thrown);
  const isEvalRefused = (cause as Error | undefined)?.name === 'EvalError';
  return new ScriptError('runtime', isEvalRefused ? NO_EVAL : decodeText(String(value)), { cause });
}
