// The entry of a pool's threads, which piscina calls with each request.
// Invariant: piscina's ports keep the thread alive only between requests. So Node tells, by `beforeExit`,
// when a request waits for something that can never happen.
import { setTimeout as sleep } from 'node:timers/promises';
import { MessagePort, parentPort } from 'node:worker_threads';
import { messageOf } from '../../../events/errors.js';
import { stopPacing } from '../../../script/scheduler/pacing.js';
import type { Request, ThreadSettings } from './messages.js';
import { Workshop } from './workshop.js';

/** A job that is still to come may be what the others wait for, through a host module. */
const STALL_PATIENCE_MS = 2000;
/** How long a host module's unfinished work may delay the end. */
const LINGER_MS = 1000;

let workshop: Workshop;
let ports: MessagePort[] | undefined;
let openRequests = 0;

stopPacing();

/**
 * Piscina does not hand its port out. `getActiveResourcesInfo` is no way round that: it gives only names, and
 * leaves out work such as zlib's, which would pass for a stall. Without this call, stalls only go unnoticed.
 */
function findPorts(): MessagePort[] {
  const handles = (process as { _getActiveHandles?(): unknown[] })._getActiveHandles?.() ?? [];
  return handles.filter((handle) => handle instanceof MessagePort);
}

function watchForStalls(): void {
  let busyMsAtStall: number | undefined;
  process.on('beforeExit', () => {
    if (workshop.isIdle) return;
    const isStalled = busyMsAtStall === workshop.time.busyMs;
    if (isStalled) workshop.stopAll('deadlock', 'stalled: nothing is left that could wake the script');
    busyMsAtStall = workshop.time.busyMs;
    setTimeout(() => {}, isStalled ? 0 : STALL_PATIENCE_MS);
  });
}

async function start(settings: ThreadSettings): Promise<string | undefined> {
  try {
    workshop = new Workshop(settings, (report) => parentPort!.postMessage(report));
    watchForStalls();
    await workshop.open();
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** Ends the thread from within, so that the `exit` listeners of host modules run. */
async function finish(): Promise<void> {
  await Promise.race([
    new Promise((resolve) => process.once('beforeExit', resolve)),
    sleep(LINGER_MS, undefined, { ref: false }),
  ]);
  process.exit();
}

export default async function serve(request: Request): Promise<string | void> {
  ports ??= findPorts();
  if (openRequests++ === 0) for (const port of ports) port.unref();
  try {
    if ('start' in request) return await start(request.start);
    if ('run' in request) return await workshop.run(request.run);
    if ('stop' in request) return workshop.stopAll('stopped', 'the script was stopped');
    return await finish();
  } finally {
    if (--openRequests === 0) for (const port of ports) port.ref();
  }
}
