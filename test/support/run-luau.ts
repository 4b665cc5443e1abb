// Runs Luau on the bare VM, with the standard library and no scheduler.
import { compile, CompileError, type CompileOptions } from '../../src/compiler/index.js';
import { findBuiltin, openStandardLibrary } from '../../src/stdlib/index.js';
import { rawToString } from '../../src/vm/coerce.js';
import { Environment } from '../../src/vm/environment.js';
import { Thread } from '../../src/vm/thread.js';
import { Vm } from '../../src/vm/vm.js';

export interface Options {
  name?: string;
  /** Suspends at every check of the time slice. */
  alwaysPause?: boolean;
  /** The room on the JavaScript stack: with 0, every call unwinds it. */
  room?: number;
  sliceMs?: number;
  host?: Partial<Vm['host']>;
  onCode?: (code: string) => void;
  use?: CompileOptions['use'];
}

/** Yields at each pause, and returns the message of the error that ended the script, if any. */
export function* execute(source: string, print: (line: string) => void, options: Options = {}) {
  const { name = 'test', alwaysPause, room, sliceMs = Infinity, onCode, use } = options;
  const tryCompile = (text: string, chunkName: string) => {
    try {
      return compile(text, { name: chunkName, findBuiltin, onCode, use });
    } catch (error) {
      if (error instanceof CompileError) return error.message;
      throw error;
    }
  };
  const clock = () => performance.now() / 1000;
  const vm = new Vm({ print, compile: tryCompile, clock, time: () => Date.now() / 1000, ...options.host });
  openStandardLibrary(vm);
  const chunk = tryCompile(source, name);
  if (typeof chunk === 'string') return chunk;
  const thread = (vm.mainThread = new Thread(vm.load(chunk, new Environment(vm.globals))));
  const call = room === undefined ? undefined : room * 2 + 1;
  for (;;) {
    const result = vm.run(thread, { alwaysPause, call, deadline: performance.now() + sliceMs });
    if (result.kind === 'returned') return undefined;
    if (result.kind === 'failed') return vm.enter(() => rawToString(result.error.value));
    yield;
  }
}

/** What the script prints, with `error: MESSAGE` as the last line if it fails. Source and output are bytes. */
export function runLuau(source: string, options: Options = {}): string {
  const lines: string[] = [];
  const run = execute(source, (line) => lines.push(line), options);
  let step = run.next();
  while (!step.done) step = run.next();
  if (step.value !== undefined) lines.push(`error: ${step.value}`);
  return lines.join('\n');
}
