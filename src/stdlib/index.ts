// Luau's standard library. The functions are shared by all scripts; the tables are each script's own.
import { fieldKey } from '../vm/fields.js';
import { Table } from '../vm/table.js';
import type { Value } from '../vm/value.js';
import type { Vm } from '../vm/vm.js';
import { baseLibrary } from './base.js';
import { bit32Library } from './bit32.js';
import { bufferLibrary } from './buffer.js';
import { coroutineLibrary } from './coroutine.js';
import { debugLibrary } from './debug.js';
import { environments } from './environments.js';
import { openLibrary, type Library } from './library.js';
import { mathLibrary } from './math.js';
import { osLibrary } from './os.js';
import { protectedCalls } from './protected-calls.js';
import { seedRandom } from './random.js';
import { stringLibrary } from './string.js';
import { tableLibrary } from './table.js';
import { utf8Library } from './utf8.js';
import { vectorLibrary, vectorMetamethods } from './vector.js';

export interface StandardLibraryOptions {
  /** What `math.random` starts from, as if passed to `math.randomseed`. @default 0 */
  randomSeed?: number;
}

const LIBRARIES: Record<string, Library> = {
  bit32: bit32Library,
  buffer: bufferLibrary,
  coroutine: coroutineLibrary,
  debug: debugLibrary,
  math: mathLibrary,
  os: osLibrary,
  string: stringLibrary,
  table: tableLibrary,
  utf8: utf8Library,
  vector: vectorLibrary,
};

/** Has a place for each table too, so that the globals of all scripts start with one shape. */
const GLOBALS: Library = {
  ...baseLibrary,
  ...protectedCalls,
  ...environments,
  unpack: tableLibrary.unpack,
  ...Object.fromEntries(['_G', ...Object.keys(LIBRARIES)].map((name) => [name, undefined])),
};

/** Gives `vm` its globals, and the metatables of strings and vectors. */
export function openStandardLibrary(vm: Vm, { randomSeed = 0 }: StandardLibraryOptions = {}): void {
  const globals = (vm.globals = openLibrary(GLOBALS));
  globals.setField(fieldKey('_G'), globals);
  for (const name in LIBRARIES) globals.setField(fieldKey(name), openLibrary(LIBRARIES[name]));
  vm.stringMetatable = Table.fromNames({ __index: globals.getString('string') });
  vm.vectorMetatable = openLibrary(vectorMetamethods);
  seedRandom(vm, randomSeed | 0);
}

/** What a fresh script finds at a path such as `type` or `math.floor`, unless that is a table. */
export function findBuiltin(path: string): Value {
  const dot = path.indexOf('.');
  const library = dot < 0 ? GLOBALS : ownEntry(LIBRARIES, path.slice(0, dot));
  return library && ownEntry(library, path.slice(dot + 1));
}

function ownEntry<T>(record: Record<string, T>, name: string): T | undefined {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}
