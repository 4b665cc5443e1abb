// Loads the command from the plain scripts that `tools/command-script.mjs` makes, and keeps V8's bytecode
// for them in a file between runs.
// Invariant: that file is beside the scripts, so whoever can write it could change the command anyway. If it
// is missing, stale or cannot be written, the command only starts later.
import type { Script } from 'node:vm';
import type * as Command from './command.js';

/** What a chunk has in place of `import`. */
interface Linker {
  readonly url: string;
  load(name: string): unknown;
  import(name: string): Promise<unknown>;
}

/** What a chunk has for `performance`. The global one loads a dozen of Node's modules when it is first read. */
const STOPWATCH = { now: () => process.uptime() * 1000 };

type Chunk = (linker: Linker, performance: typeof STOPWATCH, process: NodeJS.Process) => unknown;
type Chunks = Record<string, Chunk>;

// An `import` of a built-in reads every export, which loads all of Node's streams for `node:fs`, and its
// source maps for `node:module`. Node before 20.16 has no other way.
const builtIn: (name: string) => unknown =
  process.getBuiltinModule ?? (await import('node:module')).createRequire(import.meta.url);
const fs = builtIn('node:fs') as typeof import('node:fs');
const vm = builtIn('node:vm') as typeof import('node:vm');

const FOLDER =
  import.meta.dirname ??
  (builtIn('node:url') as typeof import('node:url')).fileURLToPath(new URL('.', import.meta.url));
const SCRIPT = `${FOLDER}/command.cjs`;
const CACHE = `${FOLDER}/command-${process.version}-${process.arch}.cache`;

/** A built-in or a dependency. */
function loadExternal(name: string): unknown {
  return (
    builtIn(name) ?? (builtIn('node:module') as typeof import('node:module')).createRequire(SCRIPT)(name)
  );
}

function compile(filename: string, cachedData?: Buffer): Script {
  // The scripts are ASCII, and this is the quickest way to read that.
  return new vm.Script(fs.readFileSync(filename, 'latin1'), { filename, cachedData });
}

/** Each call makes a fresh copy of every chunk that it needs. */
function link(script: Script, ownProcess = process, external = loadExternal): typeof Command {
  const first: Chunks = script.runInThisContext();
  let rest: Chunks | undefined;
  const loaded = new Map<string, unknown>();
  const linker: Linker = {
    url: import.meta.url,
    load(name) {
      if (!name.startsWith('./')) return external(name);
      if (!loaded.has(name)) {
        const chunk =
          first[name] ?? (rest ??= compile(`${FOLDER}/command-rest.cjs`).runInThisContext())[name];
        loaded.set(name, chunk(linker, STOPWATCH, ownProcess));
      }
      return loaded.get(name);
    },
    import: async (name) => (name.startsWith('./') ? linker.load(name) : import(name)),
  };
  return linker.load('./command.js') as typeof Command;
}

/** A copy that can go the whole way of a run and leave no trace: it hears no signal, and what it prints is dropped. */
function linkForRehearsal(script: Script): typeof Command {
  const deafProcess = Object.create(process, { on: { value: () => deafProcess }, off: { value() {} } });
  const muteFs = Object.create(fs, {
    writeSync: { value: (_descriptor: number, bytes: string) => bytes.length },
  });
  return link(script, deafProcess, (name) => (name === 'node:fs' ? muteFs : loadExternal(name)));
}

/** V8 checks its own version and flags, but of the source only the length. So the file ends with this. */
function stampOf(file: string): Buffer {
  const { size, mtimeMs } = fs.statSync(file);
  return Buffer.from(`\n${size} ${mtimeMs}`);
}

function readCache(stamp: Buffer): Buffer | undefined {
  try {
    const bytes = fs.readFileSync(CACHE);
    return bytes.subarray(-stamp.length).equals(stamp) ? bytes.subarray(0, -stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

/** The file appears whole or not at all, whatever other runs do meanwhile. */
async function writeCache(script: Script, stamp: Buffer): Promise<void> {
  const draft = `${CACHE}.${process.pid}`;
  try {
    fs.accessSync(FOLDER, fs.constants.W_OK);
    // V8 keeps only the functions that have run.
    await linkForRehearsal(script).rehearse();
    fs.writeFileSync(draft, Buffer.concat([script.createCachedData(), stamp]), { flag: 'wx', flush: true });
    fs.renameSync(draft, CACHE);
  } catch {
    fs.unlink(draft, () => {});
  }
}

export async function loadFromCodeCache(): Promise<typeof Command> {
  const stamp = stampOf(SCRIPT);
  const cachedData = readCache(stamp);
  const script = compile(SCRIPT, cachedData);
  const isMissed = cachedData === undefined || script.cachedDataRejected;
  // Bytecode that was made under other flags would be of no use to the next ordinary run.
  if (isMissed && process.execArgv.length === 0) await writeCache(script, stamp);
  return link(script);
}
