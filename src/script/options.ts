// What a host can ask of a runtime and of one script, and the checks on it.
// Invariant: a wrong option throws at once, with its name and its value.
import { check, checkFunction, checkOptional, checkOptions } from '../events/checks.js';
import type { EventClient } from '../events/client.js';
import type { Clock } from '../events/clock.js';
import type { Deliver } from '../events/command-pump.js';
import type { Logger } from '../events/logger.js';
import { isPlainObject } from '../events/values.js';
import type { ModuleOption } from './modules/index.js';
import type { HeapProbe } from './scheduler/heap.js';
import type { TurnWatcher } from './scheduler/runner.js';
import type { TraceSink } from './scheduler/trace.js';

/** A script that passes one of these is stopped, and fails with the kind `limit`. */
export interface Limits {
  /** Time spent running, across blocking calls. */
  cpuMs?: number;
  /** Real time from its start. */
  wallMs?: number;
  /** How many fibers it may have at once, apart from `main`. */
  fibers?: number;
  /** How much the JavaScript heap may grow on its account. */
  memoryBytes?: number;
  /** The real time that cleanups and `atexit` functions get in all after a stop. @default 1000 */
  graceMs?: number;
}

/** What a runtime sets for all of its scripts, and a run may set for one. */
export interface CommonOptions {
  /** Copied into each script's globals. A run's are added to the runtime's. */
  globals?: Readonly<Record<string, unknown>>;
  /** Gets each line of `print`. If it returns a promise, the script pauses for it. @default console.log */
  print?: (line: string) => unknown;
  /** @default the console, without debug messages */
  logger?: Logger;
  /** A run's limits are added to the runtime's, and override them. */
  limits?: Limits;
  /** Gets what the fibers do, as Chrome trace events. */
  trace?: TraceSink;
  /** What `math.random` starts from. @default a different one for each script */
  randomSeed?: number;
}

export interface RuntimeOptions extends CommonOptions {
  modules?: ModuleOption;
  /** @default real time */
  clock?: Clock;
  /** How memory is measured. @default that of Node or Chromium, if either is found */
  heap?: HeapProbe;
}

export interface ScriptOptions extends CommonOptions {
  /** What messages call the script. @default 'script' */
  name?: string;
  /** Its file, for `LL.source_path` and `require`. @default the name */
  path?: string;
  /** Its `...` and `arg`. */
  args?: readonly unknown[];
  /** Stops it. */
  signal?: AbortSignal;
  /** Gives the script the pumps of a LEAP host in place of the runtime's: see `PluginRole`. */
  connect?: (deliver: Deliver) => EventClient;
  /** @internal Resolves to no values, so that it does not matter what the chunk returns. */
  ignoresResults?: boolean;
  /** @internal Takes the place of `print`, and gets each line as it is, one byte per code unit. */
  printBytes?: (line: string) => unknown;
  /** @internal Says that the event loop serves nothing but this script. */
  ownsThread?: boolean;
  /** @internal */
  watcher?: TurnWatcher;
}

export interface ChunkOptions {
  /** @default the session's name */
  name?: string;
  args?: readonly unknown[];
  /** Whether to wait for the fibers that are not daemons. @default true */
  drain?: boolean;
  /** Abandons the chunk and whichever fiber is busy, and cancels those that it would wait for. */
  signal?: AbortSignal;
}

/** The options of one script, with the runtime's filled in. */
export interface Settings extends ScriptOptions, Pick<RuntimeOptions, 'heap'> {
  name: string;
  path: string;
  limits: Limits;
}

const COMMON = ['globals', 'print', 'logger', 'limits', 'trace', 'randomSeed'];
const LIMITS = ['cpuMs', 'wallMs', 'fibers', 'memoryBytes', 'graceMs'] as const;

function checkLimits(place: string, limits: Limits): void {
  checkOptions(place, 'limits', limits, LIMITS);
  for (const [name, value] of Object.entries(limits)) {
    if (value === undefined) continue;
    const isNumber = typeof value === 'number';
    if (name === 'graceMs')
      check(isNumber && value >= 0, place, 'limits.graceMs', 'a number from 0 up', value);
    else if (name !== 'fibers')
      check(isNumber && value > 0, place, `limits.${name}`, 'a number above 0', value);
    else
      check(
        isNumber && value >= 0 && value === Math.floor(value),
        place,
        'limits.fibers',
        'a whole number',
        value,
      );
  }
}

function checkCommon(place: string, { globals, print, limits, trace, randomSeed }: CommonOptions): void {
  check(globals === undefined || isPlainObject(globals), place, 'globals', 'a plain object', globals);
  checkOptional(place, 'print', 'function', print);
  checkOptional(place, 'trace', 'function', trace);
  check(
    randomSeed === undefined || Number.isInteger(randomSeed),
    place,
    'randomSeed',
    'an integer',
    randomSeed,
  );
  if (limits !== undefined) checkLimits(place, limits);
}

function checkInvocation(place: string, { name, args, signal }: ChunkOptions): void {
  checkOptional(place, 'name', 'string', name);
  check(args === undefined || Array.isArray(args), place, 'args', 'an array', args);
  const isSignal = typeof signal?.addEventListener === 'function' && typeof signal.aborted === 'boolean';
  check(signal === undefined || isSignal, place, 'signal', 'an AbortSignal', signal);
}

export function checkRuntimeOptions(options: RuntimeOptions): void {
  checkOptions('Runtime', 'the options', options, [...COMMON, 'modules', 'clock', 'heap']);
  checkCommon('Runtime', options);
  if (options.heap !== undefined) checkFunction('Runtime', 'heap.usedBytes', options.heap?.usedBytes);
}

export function checkScriptOptions(place: string, options: ScriptOptions): void {
  const { connect, ignoresResults, ownsThread, printBytes, watcher, ...rest } = isPlainObject(options)
    ? options
    : ({} as ScriptOptions);
  checkOptions(place, 'the options', isPlainObject(options) ? rest : options, [
    ...COMMON,
    'name',
    'path',
    'args',
    'signal',
  ]);
  checkCommon(place, options);
  checkInvocation(place, options);
  checkOptional(place, 'path', 'string', options.path);
  checkOptional(place, 'connect', 'function', connect);
  checkOptional(place, 'ignoresResults', 'boolean', ignoresResults);
  checkOptional(place, 'ownsThread', 'boolean', ownsThread);
  checkOptional(place, 'printBytes', 'function', printBytes);
  checkOptional(place, 'watcher', 'object', watcher);
}

export function checkChunkOptions(options: ChunkOptions): void {
  checkOptions('session.run', 'the options', options, ['name', 'args', 'drain', 'signal']);
  checkInvocation('session.run', options);
  checkOptional('session.run', 'drain', 'boolean', options.drain);
}

export function mergeOptions(runtime: RuntimeOptions, script: ScriptOptions, defaultName: string): Settings {
  const name = script.name ?? defaultName;
  const limits: Limits = {};
  for (const limit of LIMITS) limits[limit] = script.limits?.[limit] ?? runtime.limits?.[limit];
  // Not a spread: V8 takes a microsecond for each key that is added to such a copy.
  return Object.assign({}, script, {
    name,
    path: script.path ?? name,
    globals: script.globals === undefined ? runtime.globals : { ...runtime.globals, ...script.globals },
    limits,
    print: script.print ?? runtime.print,
    trace: script.trace ?? runtime.trace,
    randomSeed: script.randomSeed ?? runtime.randomSeed,
    heap: runtime.heap,
  });
}
