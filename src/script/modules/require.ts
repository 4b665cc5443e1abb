// One script's `require`: asks the host's loader, then the built-in modules.
// Invariant: what a name means in a file is settled the first time that it is found.
import { messageOf } from '../../events/errors.js';
import { isThenable, show } from '../../events/values.js';
import { openLibrary } from '../../stdlib/library.js';
import { checkString } from '../../vm/arguments.js';
import type { Call, Result } from '../../vm/call.js';
import { Environment } from '../../vm/environment.js';
import { LuauError } from '../../vm/errors.js';
import type { Table } from '../../vm/table.js';
import type { LuauFunction, Value } from '../../vm/value.js';
import { jsonLibrary } from '../json/index.js';
import { withCaller } from '../positions.js';
import type { ScriptServices } from '../services.js';
import { decodeText, encodeText } from '../values/text.js';
import { toScript } from '../values/to-script.js';
import { builtInChunk, isPublicBuiltIn, SYSTEM_MODULES } from './built-in.js';
import type { ModuleLibrary } from './library.js';
import type { FoundModule, ModuleRequest } from './loader.js';
import { isAbsolute } from './paths.js';
import { ModuleRunner, type Module } from './runner.js';
import { decodeSource, isSource } from './source.js';

export interface ModulesOptions {
  readonly library: ModuleLibrary;
  /** The script's file, or else its name. Text. */
  readonly path: string;
  /** The globals of the built-in modules, with `requireBuiltIn` as their `require`. */
  builtInGlobals(): Table;
}

export class Modules {
  readonly #runner: ModuleRunner;
  /** What was found, by `FROM\0NAME`, or by the name alone if it means the same everywhere. */
  readonly #found = new Map<string, Module>();
  /** The answers that an async loader still owes, so that it is asked once. */
  readonly #pending = new Map<string, PromiseLike<unknown>>();
  readonly #pathsByChunkName = new Map<string, string>();

  constructor(
    private readonly script: ScriptServices,
    private readonly options: ModulesOptions,
  ) {
    this.#runner = new ModuleRunner(script);
  }

  /** The script's global `require`. */
  require(call: Call, args: readonly Value[]): Result {
    const name = decodeText(checkString(args[0], 1, 'require', args.length));
    if (name === '' || name.includes('\0')) throw failure(name, 'that is not the name of a module');
    if (isAbsolute(name)) throw failure(name, 'the name is an absolute path; make it relative');
    const { path, library } = this.options;
    if (library.loader === undefined) return this.#runner.run(call, this.#publicBuiltIn(name, []));
    return withCaller((call, caller) => {
      const from = this.#pathsByChunkName.get(caller?.routine.source ?? '') ?? path;
      const known = this.#found.get(name) ?? this.#found.get(`${from}\0${name}`);
      return known ? this.#runner.run(call, known) : this.#ask(call, name, { from, script: path, tried: [] });
    });
  }

  /** The `require` of the built-in modules. It reaches the private ones too. */
  requireBuiltIn(call: Call, name: string): Result {
    return this.#runner.run(call, this.#builtIn(name));
  }

  /** Call it after closing a thread, which may have been in a module that other fibers wait for. */
  forgetClosed(): void {
    this.#runner.forgetClosed();
  }

  #builtIn(name: string): Module {
    const load = (): LuauFunction => {
      if (name === 'json') return () => openLibrary(jsonLibrary);
      const supplied = this.options.library.supplied.get(name);
      if (supplied === undefined && SYSTEM_MODULES.includes(name)) {
        throw failure(name, "the host has not called installSystemModules of 'raffia/node'");
      }
      const chunk = builtInChunk(name, supplied?.source);
      if (chunk === undefined) throw failure(name, 'there is no such built-in module');
      const main = this.script.vm.load(chunk, new Environment(this.options.builtInGlobals()));
      return supplied ? (call) => main(call, toScript(supplied.membersFor?.(this.script))) : main;
    };
    // The first script of a process compiles them for all others, which must not cost it its limit.
    return { key: `\0${name}`, name, load: () => (call) => this.script.unmetered(() => load()(call)) };
  }

  #publicBuiltIn(name: string, tried: string[]): Module {
    if (isPublicBuiltIn(name)) return this.#builtIn(name);
    const places = /^[.@]/.test(name) && tried.length > 0 ? tried : [...tried, 'the built-in modules'];
    throw new LuauError(encodeText(`module '${name}' not found; tried:\n  ${places.join('\n  ')}`));
  }

  #ask(call: Call, name: string, request: ModuleRequest): Result {
    const key = `${request.from}\0${name}`;
    const accept = (call: Call, answer: unknown): Result => {
      this.#pending.delete(key);
      const module = this.#readAnswer(name, answer, request.tried);
      this.#found.set(isSource(answer) ? name : key, module);
      return this.#runner.run(call, module);
    };
    const refuse = (_call: Call, reason: unknown): never => {
      this.#pending.delete(key);
      throw failure(name, messageOf(reason), reason);
    };
    let answer: unknown;
    try {
      answer = this.#pending.get(key) ?? this.options.library.loader?.(name, request);
    } catch (thrown) {
      return refuse(call, thrown);
    }
    if (!isThenable(answer)) return accept(call, answer);
    this.#pending.set(key, answer);
    return this.script.awaitHost(answer, {
      waitingIn: encodeText(`require '${name}'`),
      resolved: accept,
      rejected: refuse,
      abort: () => this.#pending.delete(key),
    });
  }

  #readAnswer(name: string, answer: unknown, tried: string[]): Module {
    if (answer === undefined || answer === null) {
      return this.#publicBuiltIn(name, tried.length > 0 ? tried : ["the host's module loader"]);
    }
    const found = isSource(answer) ? { source: answer, path: name } : (answer as FoundModule);
    if (!isSource(found.source) || typeof found.path !== 'string') {
      throw failure(name, `the module loader must return source or { source, path }, got ${show(answer)}`);
    }
    const chunkName = encodeText(found.name ?? found.path);
    this.#pathsByChunkName.set(chunkName, found.path);
    const load = () => {
      const { vm } = this.script;
      const chunk = this.options.library.compile(decode(name, found), chunkName, this.script);
      if (typeof chunk === 'string') throw new LuauError(chunk, 0);
      return vm.load(chunk, new Environment(vm.globals));
    };
    return { key: found.path, name: chunkName, load };
  }
}

function decode(name: string, found: FoundModule): string {
  try {
    return decodeSource(found.source);
  } catch (error) {
    throw failure(name, `${found.name ?? found.path}: ${messageOf(error)}`);
  }
}

function failure(name: string, problem: string, cause?: unknown): LuauError {
  return new LuauError(encodeText(`cannot require '${name}': ${problem}`), 1, cause);
}
