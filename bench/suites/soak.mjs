// A long run of requests with random cancels and failures. It fails if a reply is lost or the heap grows.
//
//   soak [REQUESTS]
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Runtime } from '../../dist/index.js';
import { liveBytes } from '../heap.mjs';
import { inFreshProcess, pathOf } from '../measure.mjs';
import { count, figure, megabytes, printParagraph, printTable } from '../report.mjs';

const FIBERS = 1000;
const FEWEST_REQUESTS = 100_000;
const SAMPLES = 10;
const PATIENCE_MS = 30_000;

/** Room for the requests that are under way. Over 10 million, a leak of one byte for each is far past it. */
const ALLOWED_GROWTH_BYTES = 2e6;

/** Serves an API that answers or fails at each pace, and keeps its own tally. */
function serveEcho(runtime, onRequest) {
  const tally = { answered: 0, failed: 0, awaitingAbort: 0 };
  function answer({ id, shouldFail, isPicked }) {
    if (!isPicked) tally[shouldFail ? 'failed' : 'answered']++;
    if (shouldFail) throw new Error(`request ${id} failed`);
    return { id };
  }
  runtime.api('Echo', {
    ops: {
      now: answer,
      promise: async (request) => answer(request),
      later: (request) => nextTurn(request).then(answer),
      async never(_request, { signal }) {
        tally.awaitingAbort++;
        await once(signal, 'abort');
        tally.awaitingAbort--;
      },
    },
  });
  runtime.pumps.obtain('Echo').listen('counter', onRequest);
  return tally;
}

export async function soak(requests) {
  // Every failure is logged as a warning, and here there are many on purpose.
  const runtime = new Runtime({ logger: { debug() {}, info() {}, warning() {} }, randomSeed: 1 });
  const heap = [];
  const interval = Math.floor(requests / SAMPLES);
  let received = 0;
  const served = serveEcho(runtime, () => {
    // In the middle of each interval, so that all the fibers are still at work at the last sample too.
    if (++received % interval === Math.floor(interval / 2)) heap.push({ received, bytes: liveBytes() });
  });
  const statsBefore = runtime.hub.stats();

  const start = performance.now();
  const script = runtime.start(readFileSync(pathOf('programs/soak.luau')), { args: [FIBERS, requests] });
  // The fiber whose reply is lost waits for ever.
  let receivedEarlier = 0;
  const watchdog = setInterval(() => {
    if (received === receivedEarlier) script.stop(new Error('a reply was lost'));
    receivedEarlier = received;
  }, PATIENCE_MS);
  const [tally] = await script.result.finally(() => clearInterval(watchdog));
  const seconds = (performance.now() - start) / 1000;

  await nextTurn();
  const { answered, failed, cancelled, tooLateToCancel } = tally;
  assert.deepEqual([received, answered + failed + cancelled + tooLateToCancel], [requests, requests]);
  assert.deepEqual(served, { answered, failed, awaitingAbort: 0 });
  assert.deepEqual(runtime.hub.stats(), statsBefore);
  return { tally, heap, seconds };
}

export function report(size = '10000000') {
  const requests = Number(size);
  if (!Number.isInteger(requests) || requests < FEWEST_REQUESTS) {
    throw new Error(`the number of requests must be ${FEWEST_REQUESTS} or more, got '${size}'`);
  }
  const { tally, heap, seconds } = inFreshProcess(import.meta.url, soak, requests);
  printParagraph(
    `${count(requests)} requests over ${count(FIBERS)} fibers took ${figure(seconds, ' s')}, and no reply was lost.`,
  );
  printTable(
    ['Answered', 'Failed in the handler', 'Cancelled', 'Ended before their cancel'],
    [[tally.answered, tally.failed, tally.cancelled, tally.tooLateToCancel].map(count)],
  );
  printTable(
    ['After this many requests', 'Heap'],
    heap.map(({ received, bytes }) => [count(received), megabytes(bytes)]),
  );
  // From the second sample, since code is still being optimized at the first.
  const growth = heap.at(-1).bytes - heap[1].bytes;
  if (growth > ALLOWED_GROWTH_BYTES) throw new Error(`the heap grew by ${megabytes(growth)}`);
}
