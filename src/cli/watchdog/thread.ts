// The watchdog's thread. It reaches the main one through Node's inspector, which can run code there in the
// middle of any JavaScript. No port is opened for that.
// Invariant: it leaves a time limit to the main thread for as long as that one's event loop turns.
import { once } from 'node:events';
import { write } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import type { Breach, Orders } from './index.js';

/** A step that ends this soon after the limit leaves the script its cleanups and its traceback. */
const PATIENCE_MS = 1000;
/** Nothing can break into a call to the system, or into V8's own work on one value. */
const KILL_AFTER_MS = 3000;
const ASK_EVERY_MS = 100;
const MEASURE_EVERY_MS = 10;

const { event, remainingMs, timeMessage, stepBytes } = workerData as Orders;

/** Resolves when the main thread has dealt with it. Does nothing in a Node that has no inspector. */
async function breakIn(breach: Breach): Promise<void> {
  if (!process.features.inspector) return;
  const session = new (await import('node:inspector/promises')).Session();
  session.connectToMainThread();
  await session.post('Runtime.evaluate', { expression: `process.emit('${event}', '${breach}')` });
  session.disconnect();
}

function isAnswered(): Promise<boolean> {
  parentPort!.postMessage('there?');
  return Promise.race([once(parentPort!, 'message').then(() => true), sleep(PATIENCE_MS, false)]);
}

async function watchTime(milliseconds: number): Promise<void> {
  await sleep(Math.max(milliseconds, 0));
  while (await isAnswered()) await sleep(ASK_EVERY_MS);
  void breakIn('time');
  await sleep(KILL_AFTER_MS);
  // Standard error may be the very thing that blocks.
  write(2, `${timeMessage}\n`, () => {});
  await sleep(ASK_EVERY_MS);
  process.kill(process.pid, 'SIGKILL');
}

function watchMemory(step: number): void {
  let lowest = process.memoryUsage.rss();
  let isLooking = false;
  setInterval(() => {
    const size = process.memoryUsage.rss();
    lowest = Math.min(lowest, size);
    if (isLooking || size < lowest + step) return;
    [lowest, isLooking] = [size, true];
    void breakIn('memory').then(() => (isLooking = false));
  }, MEASURE_EVERY_MS);
}

if (remainingMs !== undefined) void watchTime(remainingMs);
if (stepBytes !== undefined) watchMemory(stepBytes);
