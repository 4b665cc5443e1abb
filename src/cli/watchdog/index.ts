// Holds `--timeout` and `--memory` within one long step, where the runtime cannot: a compile, a pass over a
// huge value, a host module's own loop. A second thread (`thread.ts`) breaks in and has this one exit.
// Invariant: a small script does not pay for that thread. It starts when a long step has become possible.
import { closeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { LONGEST_TIMEOUT_MS } from '../../events/clock.js';
import type { Limits } from '../../index.js';
import { detectHeapProbe, type HeapProbe } from '../../script/scheduler/heap.js';
import { running } from '../../vm/running.js';
import { Exit } from '../exit.js';
import { printError } from '../output.js';

/** What the thread is told. It calls back by emitting `event` on `process`, with the name of a `Breach`. */
export interface Orders {
  readonly event: string;
  readonly remainingMs: number | undefined;
  readonly timeMessage: string;
  /** The memory is looked at each time that the process has grown by this much. */
  readonly stepBytes: number | undefined;
}

export type Breach = 'time' | 'memory';

/** The build puts every chunk beside this entry. */
const THREAD_ENTRY = './watchdog-thread.js';
const EVENT = 'raffia:watchdog';
/** A run that has lasted this long does not feel the thread's start. */
const START_AFTER_MS = 200;
/** One step may rightly hold a few copies of all that a script has. */
const TIMES_THE_LIMIT = 4;
/** Above the share at which the runtime stops a script, and below that at which V8 ends the process. */
const FATAL_SHARE_OF_HEAP = 0.9;
/** Below this there is no danger, so the runtime is left to stop the script in good order. */
const LEAST_ROOM_BYTES = 256 * 1024 * 1024;
const LOOKS_PER_BOUND = 16;
const MEGABYTE = 1024 * 1024;

let pending: { limits: Limits; startedAt: number } | undefined;
let bytesAtLastLook = 0;

/** For the runtime, which looks at the heap before it compiles or allocates much, and always with `--memory`. */
export const watchedHeap: HeapProbe = {
  usedBytes() {
    start();
    return (bytesAtLastLook = detectHeapProbe()!.usedBytes());
  },
  get capacity() {
    return detectHeapProbe()!.capacity;
  },
  collectGarbage: () => detectHeapProbe()!.collectGarbage?.(),
};

/** The time counts from here. `isUnforeseeable` says that a long step can come with no look at the heap. */
export function prepareWatchdog(limits: Limits, isUnforeseeable: boolean): void {
  if (limits.wallMs === undefined && limits.memoryBytes === undefined) return;
  pending = { limits, startedAt: performance.now() };
  if (isUnforeseeable) start();
  else setTimeout(start, START_AFTER_MS).unref();
}

function describe(breach: string): string {
  return `raffia: the script has ${breach} in one long step, so its cleanups were not run`;
}

function exitNow(message: string): never {
  printError(message);
  // Node would go on to tell of a debugger, since that is the way by which the thread breaks in.
  process.on('exit', () => closeSync(2));
  process.exit(Exit.limit);
}

/** Gives the room that one step may take, and the use of the heap that none may reach. */
function boundsOf(memoryBytes: number): { room: number; fatal: number } {
  const { capacity = Infinity } = watchedHeap;
  return { room: memoryBytes * TIMES_THE_LIMIT + LEAST_ROOM_BYTES, fatal: capacity * FATAL_SHARE_OF_HEAP };
}

function checkMemory(memoryBytes: number): void {
  // What the host gathers between a script's steps is not the script's.
  if (running.vm === undefined) return;
  const heap = detectHeapProbe()!;
  const { room, fatal } = boundsOf(memoryBytes);
  const ceiling = Math.min(bytesAtLastLook + room, fatal);
  if (heap.usedBytes() <= ceiling) return;
  heap.collectGarbage?.();
  if (heap.usedBytes() <= ceiling) return;
  const breach =
    ceiling === fatal
      ? 'used up the memory of the JavaScript heap'
      : `used more than its memory limit of ${memoryBytes / MEGABYTE} MB`;
  exitNow(describe(breach));
}

function start(): void {
  if (pending === undefined) return;
  const { limits, startedAt } = pending;
  pending = undefined;
  const { wallMs = Infinity, memoryBytes } = limits;
  const workerData: Orders = {
    event: EVENT,
    remainingMs: wallMs > LONGEST_TIMEOUT_MS ? undefined : startedAt + wallMs - performance.now(),
    timeMessage: describe(`reached its time limit of ${wallMs} ms`),
    stepBytes: memoryBytes && Math.min(...Object.values(boundsOf(memoryBytes))) / LOOKS_PER_BOUND,
  };
  process.on(EVENT, (breach: Breach) =>
    breach === 'time' ? exitNow(workerData.timeMessage) : checkMemory(memoryBytes!),
  );
  const { Worker }: typeof import('node:worker_threads') = createRequire(import.meta.url)(
    'node:worker_threads',
  );
  // It gets none of the user's flags, and its streams are not joined to the command's.
  const options = { workerData, env: {}, execArgv: [], stdout: true, stderr: true };
  const thread = new Worker(new URL(THREAD_ENTRY, import.meta.url), options);
  thread.on('message', () => thread.postMessage('here'));
  thread.on('error', (error) => printError(`raffia: a long step can now pass the limits: ${error.message}`));
  thread.unref();
}
