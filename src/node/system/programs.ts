// Runs the programs of `process.exec`.
// Invariant: the file that was checked is the one that runs: no `cwd` or `PATH` of the script's changes it.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { access, constants, stat } from 'node:fs/promises';
import { constants as system } from 'node:os';
import { basename, delimiter, isAbsolute, resolve } from 'node:path';
import { isList, isMap } from '../../events/values.js';
import { signalLater, watchChild } from '../children.js';
import { Bounds, demand, readBytes, readOptions, readPairs, readText } from './bounds.js';
import { shorten } from './operations.js';
import { entriesOf, refusal, type Permission } from './permissions.js';

const KILL_AFTER_MS = 500;
/** As in a shell, a program that a signal has ended has this plus the signal's number as its code. */
const SIGNAL_BASE = 128;
const EXTENSIONS = process.platform === 'win32' ? ['.exe', '.com', ''] : [''];
/** These have the system load other code into any program. */
const LOADER_VARIABLE = /^(LD_|DYLD_|GCONV_PATH$)/;

async function isProgram(path: string): Promise<boolean> {
  try {
    await access(path, constants.X_OK);
    return (await stat(path)).isFile();
  } catch {
    return false;
  }
}

/** A name is looked up in the host's `PATH`, but for its relative folders. A path stands for itself. */
async function findProgram(program: string, folder: string): Promise<string | undefined> {
  if (basename(program) !== program) return resolve(folder, program);
  for (const place of (process.env.PATH ?? '').split(delimiter).filter(isAbsolute)) {
    for (const extension of EXTENSIONS) {
      const path = resolve(place, program + extension);
      if (await isProgram(path)) return path;
    }
  }
  return undefined;
}

function readArguments(args: unknown = []): string[] {
  if (isMap(args) && Object.keys(args).length === 0) return [];
  demand(isList(args), 'the arguments', 'a list', args);
  return args.map((value, index) => readText(`argument ${index + 1}`, value));
}

function terminate(child: ChildProcess, reason: Error): void {
  child.kill('SIGTERM');
  signalLater(child, 'SIGKILL', KILL_AFTER_MS);
  // Its own children may hold the pipes open for long.
  for (const pipe of child.stdio) pipe?.destroy(reason);
}

export class Programs {
  constructor(
    private readonly permission: Permission | undefined,
    private readonly folder: string,
  ) {}

  async exec(program: string, givenArgs: unknown, given: unknown, signal: AbortSignal): Promise<object> {
    const path = await this.find(program);
    const args = readArguments(givenArgs);
    const options = readOptions(given, ['cwd', 'env', 'stdin']);
    const input = readBytes('stdin', options.stdin);
    const env = { ...process.env, ...Object.fromEntries(this.readVariables(options.env)) };
    const cwd = resolve(this.folder, readText('cwd', options.cwd ?? '.'));
    if (!(await stat(cwd).catch(() => undefined))?.isDirectory())
      throw new Error(`cwd '${cwd}' is not a folder`);
    const bounds = new Bounds(options, Infinity);

    return bounds.run(signal, async (signal) => {
      const child = spawn(path, args, { cwd, env, windowsHide: true });
      await watchChild(child);
      // A program need not read its input.
      child.stdin.on('error', () => {}).end(input);
      const output = [child.stdout, child.stderr].map((pipe) => bounds.collect('the output', pipe));
      if (signal.aborted) terminate(child, signal.reason);
      signal.addEventListener('abort', () => terminate(child, signal.reason));
      const [[status, killer], stdout, stderr] = await Promise.all([
        once(child, 'exit', { signal }),
        ...output,
      ]);
      const code = status ?? SIGNAL_BASE + system.signals[killer as NodeJS.Signals];
      return { ok: code === 0, code, signal: killer, stdout, stderr };
    });
  }

  private async find(program: string): Promise<string> {
    const path = await findProgram(program, this.folder);
    const entries = entriesOf(this.permission);
    if (this.permission !== true && !entries.includes(program)) {
      const allowed = await Promise.all(entries.map((entry) => findProgram(entry, this.folder)));
      if (path === undefined || !allowed.includes(path)) throw refusal('run', shorten(program));
    }
    if (path !== undefined) return path;
    throw new Error(`no such program in PATH${/\s/.test(program) ? '; pass its arguments as a list' : ''}`);
  }

  private readVariables(table: unknown): [string, string][] {
    const pairs = readPairs('env', table);
    for (const [name] of pairs) {
      demand(/^[^=\0]+$/.test(name), 'each key of env', "a name without '='", name);
      if (this.permission === true || !LOADER_VARIABLE.test(name)) continue;
      throw new Error(`permission denied; setting ${name} needs --allow-run without a list`);
    }
    return pairs;
  }
}
