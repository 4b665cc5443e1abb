// The base library's functions that choose the globals of code: `getfenv`, `setfenv` and `loadstring`.
import { argumentError, checkInteger, checkString, checkTable } from '../vm/arguments.js';
import { spend } from '../vm/budget.js';
import { returnNone, returnTwo, type Result } from '../vm/call.js';
import { describeClosure, describeFrame, type ClosureInfo } from '../vm/closure.js';
import { Environment } from '../vm/environment.js';
import { LuauError } from '../vm/errors.js';
import { running } from '../vm/running.js';
import { keep, NativeRoutine, Reason, unwind } from '../vm/unwind.js';
import type { Value } from '../vm/value.js';
import type { Chunk } from '../vm/vm.js';
import type { Library } from './library.js';
import { afterWork } from './resumable.js';
import { beforeZero } from './text.js';

const GETFENV = new NativeRoutine('getfenv');
const SETFENV = new NativeRoutine('setfenv');

/** How much of a chunk's name, or of its source in place of one, messages show. */
const MAX_SHOWN_NAME = 255;
const MAX_SHOWN_SOURCE = 241;
/** Compiling a byte takes about this many units of `spend`. */
const COMPILE_COST = 30;
/** How much source a script's recent chunks may have in all. They take some hundred times that in memory. */
const MAX_RECENT_BYTES = 16 * 1024;
const BYTES_PER_CHUNK = 128;

class RecentChunks extends Map<string, Chunk | string> {
  bytes = 0;
}

/** A script often loads one text again and again. Reusing its chunk also keeps what V8 has learned of it. */
function compileOnce(source: string, name: string): Chunk | string {
  const { host, libraryState } = running.vm;
  const bytes = source.length + BYTES_PER_CHUNK;
  if (bytes > MAX_RECENT_BYTES) return host.compile(source, name);
  let recent = libraryState.get(RecentChunks) as RecentChunks | undefined;
  // A name has no zero byte.
  const key = `${name}\0${source}`;
  let chunk = recent?.get(key);
  if (chunk === undefined) {
    if (recent === undefined || recent.bytes + bytes > MAX_RECENT_BYTES)
      libraryState.set(RecentChunks, (recent = new RecentChunks()));
    recent.set(key, (chunk = host.compile(source, name)));
    recent.bytes += bytes;
  }
  return chunk;
}

/** A chunk's name as messages show it. */
function shownName(chunkName: string): string {
  const name = beforeZero(chunkName);
  if (name[0] === '=') return name.slice(1, 1 + MAX_SHOWN_NAME);
  if (name[0] === '@') {
    return name.length > 1 + MAX_SHOWN_NAME ? `...${name.slice(3 - MAX_SHOWN_NAME)}` : name.slice(1);
  }
  const [line] = name.slice(0, MAX_SHOWN_SOURCE).split(/[\r\n]/, 1);
  return `[string "${line}${line.length < name.length ? '...' : ''}"]`;
}

/** Hands `use` the closure that `target`, a function or a level, stands for: `undefined` if it is native. */
function withClosure(routine: NativeRoutine, target: Value, use: (info?: ClosureInfo) => Value): Result {
  if (typeof target === 'function') return use(describeClosure(target));
  const level = checkInteger(target, 1, routine.name, 1);
  if (level < 0) throw argumentError(1, routine.name, 'level must be non-negative');
  if (level === 0) return use();
  unwind(Reason.Inspect);
  return keep(routine, () => {
    const frame = running.thread.frameAt(level - 1);
    if (frame === undefined) throw argumentError(1, routine.name, 'invalid level');
    return use(describeFrame(frame));
  });
}

export const environments = {
  getfenv(_call, target = 1) {
    return withClosure(GETFENV, target, (info) =>
      info === undefined ? running.thread.globals : info.environment.globalsOf(info.closure),
    );
  },

  setfenv(call, target, table) {
    const globals = checkTable(table, 2, 'setfenv', arguments.length - 1);
    if (typeof target !== 'function' && checkInteger(target, 1, 'setfenv', 1) === 0) {
      running.thread.globals = globals;
      return returnNone(call);
    }
    return withClosure(SETFENV, target, (info) => {
      if (info === undefined) throw new LuauError("'setfenv' cannot change environment of given object");
      info.environment.setGlobalsOf(info.closure, globals);
      return info.closure;
    });
  },

  loadstring(call, text, name) {
    const source = checkString(text, 1, 'loadstring', arguments.length - 1);
    const chunkName = shownName(checkString(name ?? source, 2, 'loadstring', 2));
    spend(1000 + source.length * COMPILE_COST);
    const chunk = compileOnce(source, chunkName);
    if (typeof chunk === 'string') return returnTwo(call, undefined, chunk);
    return afterWork(running.vm.load(chunk, new Environment(running.thread.globals)));
  },
} satisfies Library;
