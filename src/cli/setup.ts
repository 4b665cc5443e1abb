// Makes the runtime that the shared options (`options.ts`) ask for.
import {
  Runtime,
  VirtualClock,
  type FoundModule,
  type Limits,
  type Logger,
  type ModuleLoader,
} from '../index.js';
import { fileLoader } from '../node/file-loader.js';
import { loadHostModule } from '../node/host-module.js';
import { installSystemModules } from '../node/system/index.js';
import type { Permissions } from '../node/system/permissions.js';
import { checkFolder } from '../node/usage.js';
import type { Instance } from '../script/instance.js';
import { running } from '../vm/running.js';
import type { SharedOptions } from './options.js';
import { logBacklog, printError } from './output.js';
import type { Sources } from './report.js';
import { openTraceFile } from './trace-file.js';
import { watchedHeap } from './watchdog/index.js';

const MEGABYTE = 1024 * 1024;

export function limitsOf({ timeout, memory }: SharedOptions): Limits {
  return { wallMs: timeout && timeout * 1000, memoryBytes: memory && memory * MEGABYTE };
}

export function loggerOf({ verbose }: SharedOptions, print = printError): Logger {
  return { debug: verbose ? print : () => {}, info: print, warning: print };
}

export function permissionsOf(options: SharedOptions): Permissions {
  const { allowRead: read, allowWrite: write, allowNet: net, allowRun: run, allowEnv: env } = options;
  return { read, write, net, run, env };
}

/** A script that logs waits for a reader that is behind, as it does when it prints. */
function paced(log: (text: string) => void): (text: string) => void {
  return (text) => {
    log(text);
    const backlog = logBacklog();
    if (backlog !== undefined) (running.vm?.host as Instance | undefined)?.pauseUntil(backlog);
  };
}

function loaderOf({ path = [] }: SharedOptions, sources: Sources): ModuleLoader {
  path.forEach(checkFolder);
  const load = fileLoader({ path });
  return (name, request) => {
    const found = load(name, request) as Required<FoundModule> | undefined;
    if (found !== undefined) sources.set(found.name, found.source);
    return found;
  };
}

/**
 * Each module that is loaded is added to `sources`, for reports. `stdin` says whether scripts may read
 * standard input. Throws a `UsageError`.
 */
export async function createRuntime(
  options: SharedOptions,
  sources: Sources,
  { stdin = false, log = printError } = {},
): Promise<Runtime> {
  const runtime = new Runtime({
    modules: loaderOf(options, sources),
    logger: loggerOf(options, paced(log)),
    limits: limitsOf(options),
    heap: (options.timeout ?? options.memory) ? watchedHeap : undefined,
    clock: options.virtualTime ? new VirtualClock() : undefined,
    trace: options.trace === undefined ? undefined : openTraceFile(options.trace),
  });
  installSystemModules(runtime, permissionsOf(options), { stdin });
  for (const file of options.host ?? []) await loadHostModule(file, runtime);
  return runtime;
}
