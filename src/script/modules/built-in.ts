// The modules in lib-scripts/. Each is compiled when a script first needs it, once for the whole process.
// Invariant: they find each other by name alone, so no module of a script's can stand in for one.
import sources from 'virtual:lib-scripts';
import { compile } from '../../compiler/index.js';
import { findBuiltin } from '../../stdlib/index.js';
import { BUILT_IN_PREFIX } from '../../vm/traceback.js';
import type { Chunk } from '../../vm/vm.js';

/** These work on a script's data for as long as that takes. The rest is the scheduler, whose steps are atomic. */
const INTERRUPTIBLE = ['coro', 'inspect', 'mapargs', 'printf', 'util'];

const chunks = new Map<string, Chunk>();

/** Scripts can require the files at the top of the folder, but none in a folder below. */
export function isPublicBuiltIn(name: string): boolean {
  return sources.has(name) && !/^_|\//.test(name);
}

export function builtInChunk(name: string): Chunk | undefined {
  let chunk = chunks.get(name);
  const source = sources.get(name);
  if (chunk === undefined && source !== undefined) {
    const isInterruptible = INTERRUPTIBLE.includes(name);
    chunk = compile(source, { name: `${BUILT_IN_PREFIX}${name}.luau`, findBuiltin, isInterruptible });
    chunks.set(name, chunk);
  }
  return chunk;
}
