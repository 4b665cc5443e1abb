// The cost of crossing to the host: calls of its functions, and whole runs of a short script.
import assert from 'node:assert/strict';
import { RUNS, timeRuns } from '../engines.mjs';
import { liveBytes } from '../heap.mjs';
import { inFreshProcess, millisecondsOf } from '../measure.mjs';
import { installPeers } from '../peers.mjs';
import { beside, count, figure, megabytes, printParagraph, printTable } from '../report.mjs';

const PEERS = ['wasmoon', 'luau-web', 'fengari'];
const CALLS = 20_000;
const WARM_UP_RUNS = 2000;
const SCRIPT_RUNS = 100_000;

/** Gives nanoseconds per call. */
export async function timeCalls(engine, isAwaited) {
  const increment = isAwaited ? async (value) => value + 1 : (value) => value + 1;
  const call = isAwaited && engine === 'wasmoon' ? 'increment(value):await()' : 'increment(value)';
  const program = `local value = 0 for _ = 1, ${CALLS} do value = ${call} end assert(value == ${CALLS})`;
  return (Math.min(...(await timeRuns(engine, program, { increment }))) * 1e6) / CALLS;
}

export async function timeScriptRuns() {
  const { Runtime } = await import('../../dist/index.js');
  const runtime = new Runtime();
  runtime.api('Numbers', { ops: { double: ({ value }) => value * 2 } });
  const source = "return require('leap').request('Numbers', { op = 'double', value = ... }).data";
  async function runMany(runs) {
    for (let value = 0; value < runs; value++) {
      const [result] = await runtime.run(source, { args: [value] });
      assert.equal(result, value * 2);
    }
  }
  async function takeStock() {
    // What a WeakRef points to is kept until the turn ends.
    await new Promise(setImmediate);
    const hostTimers = process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
    const { pumps, timers } = runtime.hub.stats();
    return { bytes: liveBytes(), pumps, timers: timers + hostTimers };
  }
  await runMany(WARM_UP_RUNS);
  const before = await takeStock();
  const milliseconds = await millisecondsOf(() => runMany(SCRIPT_RUNS));
  return { before, after: await takeStock(), milliseconds: milliseconds / SCRIPT_RUNS };
}

function callsRow(title, isAwaited) {
  const time = (engine) => inFreshProcess(import.meta.url, timeCalls, engine, isAwaited);
  const ours = time('Raffia');
  const peers = PEERS.map((peer) => (isAwaited && peer === 'fengari' ? undefined : time(peer)));
  return [title, figure(ours, ' ns'), ...peers.map((theirs) => beside(ours, theirs, ' ns'))];
}

export function report() {
  installPeers();
  printParagraph(
    `The time of one call, in the fastest of ${RUNS} runs of ${count(CALLS)} in a fresh process.`,
    "In brackets is a peer's time over Raffia's. fengari has no way of its own to await a promise.",
  );
  printTable(
    ['Host function', 'Raffia', ...PEERS],
    [callsRow('Awaited', true), callsRow('Synchronous', false)],
  );

  const { before, after, milliseconds } = inFreshProcess(import.meta.url, timeScriptRuns);
  printParagraph(
    `A warm \`runtime.run\` of a script's text that makes one request takes **${figure(milliseconds, ' ms')}**,`,
    `as the mean of ${count(SCRIPT_RUNS)} runs that follow ${count(WARM_UP_RUNS)} others.`,
  );
  const row = (title, { bytes, pumps, timers }) => [title, megabytes(bytes), pumps, timers];
  printTable(['', 'Heap', 'Pumps', 'Timers'], [row('Before those runs', before), row('After', after)]);
}
