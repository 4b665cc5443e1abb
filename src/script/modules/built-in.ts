// The modules in lib-scripts/. Each is compiled when a script first needs it, once for the whole process.
// Invariant: they find each other by name alone, so no module of a script's can stand in for one.
import sources from 'virtual:lib-scripts';
import { compile } from '../../compiler/index.js';
import { findBuiltin } from '../../stdlib/index.js';
import { BUILT_IN_PREFIX } from '../../vm/traceback.js';
import type { Chunk } from '../../vm/vm.js';

/** These work on a script's data for as long as that takes. The rest is the scheduler, whose steps are atomic. */
const INTERRUPTIBLE = ['coro', 'inspect', 'mapargs', 'printf', 'util'];

/** A hand-over is little more than two calls of these, so it would feel the stubs of a library. */
const QUEUES = ['Queue', 'WaitQueue'];

/** The modules whose source only a host in Node has. */
export const SYSTEM_MODULES = ['fs', 'http', 'process'];

const chunks = new Map<string, Chunk>();

/** Scripts can require the files at the top of the folder, but none in a folder below. */
export function isPublicBuiltIn(name: string): boolean {
  return name === 'json' || SYSTEM_MODULES.includes(name) || (sources.has(name) && !/^_|\//.test(name));
}

export function builtInChunk(name: string, source = sources.get(name)): Chunk | undefined {
  let chunk = chunks.get(name);
  if (chunk === undefined && source !== undefined) {
    const isInterruptible = INTERRUPTIBLE.includes(name);
    chunk = compile(source, {
      name: `${BUILT_IN_PREFIX}${name}.luau`,
      findBuiltin,
      isInterruptible,
      use: QUEUES.includes(name) ? undefined : 'library',
    });
    chunks.set(name, chunk);
  }
  return chunk;
}
