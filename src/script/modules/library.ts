// The modules that one runtime offers, and their compiled form, which all of its scripts share.
// Invariant: a chunk is reused only for the very source that it was compiled from.
import type { Chunk, VmHost } from '../../vm/vm.js';
import type { ScriptServices } from '../services.js';
import { toLoader, type ModuleLoader, type ModuleOption } from './loader.js';

/** Past this many the oldest goes, since a loader may make up names without end. */
const MAX_CHUNKS = 1000;

/** A built-in module that is not in this entry's bundle. */
export interface SuppliedModule {
  readonly source: string;
  /** What its chunk gets as `...`. */
  membersFor?(script: ScriptServices): object;
}

export class ModuleLibrary {
  readonly loader: ModuleLoader | undefined;
  readonly supplied = new Map<string, SuppliedModule>();
  readonly #chunks = new Map<string, { source: string; chunk: Chunk }>();

  /** Throws a `TypeError` if the option is wrong. */
  constructor(modules: ModuleOption | undefined) {
    this.loader = toLoader(modules);
  }

  /** `source` and `name` are bytes. Returns a syntax error's message in place of a chunk. */
  compile(source: string, name: string, compiler: Pick<VmHost, 'compile'>): Chunk | string {
    const known = this.#chunks.get(name);
    if (known?.source === source) return known.chunk;
    const chunk = compiler.compile(source, name);
    if (typeof chunk === 'string') return chunk;
    if (this.#chunks.size >= MAX_CHUNKS) this.#chunks.delete(this.#chunks.keys().next().value!);
    this.#chunks.set(name, { source, chunk });
    return chunk;
  }
}
