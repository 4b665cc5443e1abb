// Where scripts run: one event system, one set of modules, and the defaults for each script.
// Invariant: scripts on one runtime share its pumps, and nothing else that they can change.
import type { Api } from '../events/api.js';
import { check, checkOptional, checkOptions } from '../events/checks.js';
import type { Clock } from '../events/clock.js';
import type { ApiDefinition } from '../events/definition.js';
import { EventHub } from '../events/hub.js';
import type { PumpRegistry } from '../events/pump-registry.js';
import { checkSource, CompiledScript, toChunk, type ScriptSource } from './compiled.js';
import { Instance } from './instance.js';
import { ModuleLibrary, type SuppliedModule } from './modules/index.js';
import { checkRuntimeOptions, checkScriptOptions, mergeOptions } from './options.js';
import type { RuntimeOptions, ScriptOptions } from './options.js';
import { detectHeapProbe } from './scheduler/heap.js';
import { Script, Session } from './script.js';

const DEFAULT_NAME = 'script';

export class Runtime {
  /** The event system that its scripts share with the host. */
  readonly hub: EventHub;
  readonly #options: RuntimeOptions;
  readonly #library: ModuleLibrary;

  constructor(options: RuntimeOptions = {}) {
    checkRuntimeOptions(options);
    this.hub = new EventHub({ clock: options.clock, logger: options.logger });
    this.#options = { ...options };
    this.#library = new ModuleLibrary(options.modules);
    // A global that cannot be converted is refused now, and not by every run.
    if (options.globals !== undefined || options.limits !== undefined) this.#newInstance('Runtime', {});
  }

  get pumps(): PumpRegistry {
    return this.hub.pumps;
  }

  get clock(): Clock {
    return this.hub.clock;
  }

  /** Serves an API on the pump of that name. */
  api(name: string, definition: ApiDefinition): Api {
    return this.hub.api(name, definition);
  }

  /** Declares an API that is built on first use. */
  lazyApi(name: string, definition: ApiDefinition): Api {
    return this.hub.lazyApi(name, definition);
  }

  /** @internal */
  supplyModule(name: string, module: SuppliedModule): void {
    this.#library.supplied.set(name, module);
  }

  /** Compiles once, for any number of runs. Throws a `ScriptError` of the kind `syntax`. */
  compile(source: ScriptSource, options: { name?: string } = {}): CompiledScript {
    checkSource('compile', source);
    checkOptions('compile', 'the options', options, ['name']);
    checkOptional('compile', 'name', 'string', options.name);
    const { name = nameOf(source) } = options;
    return new CompiledScript(name, toChunk(source, name, this.#library, this.#options.heap));
  }

  /** Runs a fresh script to its end. Resolves to what it returns, or rejects with a `ScriptError`. */
  run(source: ScriptSource, options: ScriptOptions = {}): Promise<unknown[]> {
    // A promise of its own, so that a failure which the host ignores is not lost.
    return this.#start('run', source, options).result.then();
  }

  /** The same, with a handle on the script. It starts in a microtask, at the earliest. */
  start(source: ScriptSource, options: ScriptOptions = {}): Script {
    return this.#start('start', source, options);
  }

  /** One script that lasts, and runs chunk after chunk. Its limits count over all of them. */
  session(options: ScriptOptions = {}): Session {
    return new Session(this.#newInstance('session', options));
  }

  #start(place: string, source: ScriptSource, options: ScriptOptions): Script {
    checkSource(place, source);
    return new Script(this.#newInstance(place, options, nameOf(source)), source);
  }

  #newInstance(place: string, options: ScriptOptions, name = DEFAULT_NAME): Instance {
    checkScriptOptions(place, options);
    const settings = mergeOptions(this.#options, options, name);
    const { memoryBytes } = settings.limits;
    const canMeasure = memoryBytes === undefined || (settings.heap ?? detectHeapProbe()) !== undefined;
    check(canMeasure, place, 'limits.memoryBytes', 'left out where no `heap` can be measured', memoryBytes);
    return new Instance(this.hub, this.#library, settings);
  }
}

function nameOf(source: ScriptSource): string {
  return source instanceof CompiledScript ? source.name : DEFAULT_NAME;
}
