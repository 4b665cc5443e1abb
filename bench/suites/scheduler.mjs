// The scheduler's costs: the programs in programs/scheduler, beside the same work in async/await and Tarantool.
import assert from 'node:assert/strict';
import { CLI, inFreshProcess, millisecondsOf, outputOf, pathOf, repeat } from '../measure.mjs';
import { tarantoolVersion } from '../peers.mjs';
import { beside, figure, printParagraph, printTable } from '../report.mjs';

const PROCESSES = 3;

/** Each fiber's stack takes several memory maps in Tarantool, and Linux allows a process 65,530 by default. */
const TARANTOOL_FIBERS = 10_000;

// The title, the program, its number of fibers, and its amount of work.
const ROWS = [
  ['A yield, among 1,000 fibers', 'ring', 1000, 2e6],
  ['A hand-over', 'pingpong', 0, 1e6],
  ['A hand-over, with 100,000 parked', 'pingpong', 1e5, 1e6],
  ['A launch, of 10,000', 'launch', 1e4],
  ['A launch, of 100,000', 'launch', 1e5],
  ['A request, among 100 fibers', 'request', 100, 2e5],
  ['A request, among 10,000 fibers', 'request', 1e4, 2e5],
];

class AsyncQueue {
  #items = [];
  #waiters = [];

  put(item) {
    if (this.#waiters.length > 0) this.#waiters.shift()(item);
    else this.#items.push(item);
  }

  take() {
    return this.#items.length > 0 ? this.#items.shift() : new Promise((wake) => this.#waiters.push(wake));
  }
}

async function ring(tasks, switches) {
  let done = 0;
  async function takeTurns() {
    for (let turn = 0; turn < switches / tasks; turn++) {
      await null;
      done++;
    }
  }
  const milliseconds = await millisecondsOf(() => Promise.all(repeat(tasks, takeTurns)));
  assert.equal(done, switches);
  return (milliseconds * 1e6) / switches;
}

async function pingpong(parked, trips) {
  const [there, back, gate] = repeat(3, () => new AsyncQueue());
  repeat(parked, async () => await gate.take());
  let value = 0;
  async function echo() {
    for (let trip = 0; trip < trips; trip++) back.put((await there.take()) + 1);
  }
  async function drive() {
    for (let trip = 0; trip < trips; trip++) {
      there.put(value);
      value = await back.take();
    }
  }
  const milliseconds = await millisecondsOf(() => Promise.all([echo(), drive()]));
  assert.equal(value, trips);
  return (milliseconds * 1e6) / (2 * trips);
}

const WITH_AWAIT = { ring, pingpong, launch: (tasks) => ring(tasks, tasks) };

export const timeWithAwait = (program, ...sizes) => WITH_AWAIT[program](...sizes);

export function report() {
  printParagraph(
    `The time of one operation, in the fastest of ${PROCESSES} fresh processes. A request is a round trip to the host.`,
    "In brackets is a peer's time over Raffia's. Tarantool is not given 100,000 fibers: their stacks pass Linux's",
    'default limit on memory maps.',
  );
  const hasTarantool = tarantoolVersion() !== undefined;
  const fastest = (measure) => Math.min(...repeat(PROCESSES, measure));
  const fastestCommand = (...command) => fastest(() => Number(outputOf(...command)));
  const fileOf = (name) => pathOf(`programs/scheduler/${name}`);
  const rows = ROWS.map(([title, program, ...sizes]) => {
    const ours = fastestCommand(process.execPath, CLI, 'run', fileOf(`${program}.luau`), ...sizes);
    if (!(program in WITH_AWAIT)) return [title, figure(ours, ' ns'), figure(), figure()];
    const withAwait = fastest(() => inFreshProcess(import.meta.url, timeWithAwait, program, ...sizes));
    const tarantool =
      hasTarantool && sizes[0] <= TARANTOOL_FIBERS
        ? fastestCommand('tarantool', fileOf('tarantool.lua'), program, ...sizes)
        : undefined;
    return [title, figure(ours, ' ns'), beside(ours, withAwait, ' ns'), beside(ours, tarantool, ' ns')];
  });
  printTable(['', 'Raffia', 'async/await', 'Tarantool'], rows);
}
