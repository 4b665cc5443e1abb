// What a script finds in its globals beyond Luau's own library: `LL`, `task`, `host`, `require` and `arg`.
// Invariant: none of it loads a built-in module before it is called.
import { openLibrary, type Library } from '../stdlib/library.js';
import { argumentError, checkFunction, checkNumber, checkString } from '../vm/arguments.js';
import { returnNone } from '../vm/call.js';
import { LuauError } from '../vm/errors.js';
import { fieldKey } from '../vm/fields.js';
import { Table } from '../vm/table.js';
import { Link } from '../vm/thread.js';
import type { Value } from '../vm/value.js';
import { help, leaphelp, setdtor } from './extras/index.js';
import type { Instance } from './instance.js';
import { folderOf, isAbsolute, joinPath } from './modules/paths.js';
import { forwardTo, requireForScript } from './scheduler/built-ins.js';
import { checkStop, currentInstance, eventPrimitives } from './scheduler/kernel.js';
import { currentBase, pause } from './scheduler/threads.js';
import { decodeText, encodeText, hostLibrary } from './values/index.js';

function forwardAll(module: string, names: string[]): Library {
  return Object.fromEntries(names.map((name) => [name, forwardTo(module, name)]));
}

function sourceFolder(): string {
  return folderOf(currentInstance().settings.path) || '.';
}

export const taskLibrary = forwardAll('scheduler/tasks', ['spawn', 'defer', 'delay', 'wait', 'cancel']);

/** The functions of `LL` that are plain globals too. */
const PLAIN = {
  ...forwardAll('scheduler/logging', ['print_debug', 'print_info', 'print_warning']),
  help,
  leaphelp,
  get_event_pumps: eventPrimitives.pumps,
  get_event_next: forwardTo('scheduler/idle', 'nextEvent'),

  post_on(call, pump, data) {
    currentInstance().mailbox.post(checkString(pump, 1, 'post_on', arguments.length - 1), data);
    return returnNone(call);
  },

  sleep(_call, time) {
    const seconds = checkNumber(time, 1, 'sleep', arguments.length - 1);
    if (!(seconds >= 0)) throw argumentError(1, 'sleep', 'number of seconds from 0 up expected');
    for (let thread = currentBase(); thread.link !== Link.Root; thread = thread.resumer!) {
      if (thread.resumer !== currentInstance().runner.root) continue;
      currentInstance().runner.pauseFor(seconds);
      return pause(returnNone);
    }
    throw new LuauError('sleep would block, which a synchronous call cannot');
  },
} satisfies Library;

const LL = {
  ...PLAIN,
  setdtor,

  atexit(call, fn) {
    currentInstance().exitFunctions.push(checkFunction(fn, 1, 'atexit', arguments.length - 1));
    return returnNone(call);
  },

  source_path: () => encodeText(currentInstance().settings.path),

  source_dir: () => encodeText(sourceFolder()),

  abspath(_call, path) {
    const text = decodeText(checkString(path, 1, 'abspath', arguments.length - 1));
    const resolved = joinPath(sourceFolder(), text);
    // So that it starts with `source_dir()` for a script that has only a name.
    return encodeText(sourceFolder() === '.' && !isAbsolute(resolved) ? `./${resolved}` : resolved);
  },

  check_stop: checkStop,
} satisfies Library;

export function openScriptGlobals(instance: Instance, args: readonly Value[]): void {
  const arg = Table.fromList(args);
  arg.setNumber(0, encodeText(instance.settings.name));
  arg.setField(fieldKey('n'), args.length);
  const own: Library = {
    LL: openLibrary(LL),
    task: instance.taskLibrary,
    host: openLibrary(hostLibrary),
    require: requireForScript,
    arg,
  };
  for (const entries of [PLAIN as Library, own]) {
    for (const name in entries) instance.vm.globals.defineField(fieldKey(name), entries[name]);
  }
}
