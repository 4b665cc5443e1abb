import { constants, PerformanceObserver } from 'node:perf_hooks';
import { afterEach, expect, test, vi } from 'vitest';
import { Runtime } from '../../src/index.js';

let now = performance.now();

afterEach(() => vi.restoreAllMocks());

/** How often the event loop turns in two seconds of a clock that only the script moves. */
async function countTurns(prelude, options) {
  const end = now + 2000;
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  let [turns, release] = [0, () => {}];
  const waiting = new Promise<void>((resolve) => (release = resolve));
  const onTurn = () => (now < end ? (turns++, setImmediate(onTurn)) : release());
  const runtime = new Runtime({
    globals: { isOver: () => now >= end, wait: () => waiting },
    print: () => void now++,
  });
  runtime.api('Slow', { ops: { wait: () => waiting } });
  setImmediate(onTurn);
  await runtime.run(`${prelude} repeat print() until isOver()`, options);
  return turns;
}

/** Runs a script whose every round takes 1 ms. `turn` gives how much of one turn of the event loop it had. */
async function withBusyScript(round, check) {
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  const script = new Runtime({ globals: { tick: () => void now++ } }).start(
    `while true do tick() ${round} end`,
  );
  const turn = async (hostMs = 0) => {
    const before = (now += hostMs);
    await new Promise(setImmediate);
    return Math.round(now - before);
  };
  const settle = async () => {
    for (let turns = 0; turns < 500; turns++) await turn();
  };
  try {
    await settle();
    await check(turn, settle);
  } finally {
    await script.stop();
  }
}

const inFiber = (call) => `local fiber = require 'fiber' fiber.launch('waiter', ${call}) fiber.yield()`;

test('a script that has the thread to itself pauses every 100 ms', async () => {
  const turns = await countTurns('', { ownsThread: true });
  expect(turns).toBeGreaterThanOrEqual(17);
  expect(turns).toBeLessThanOrEqual(21);
});

test.each([
  ['shares the thread', '', false],
  ['waits for a host function', inFiber('wait'), true],
  ['waits for a reply', inFiber("require('leap').request, 'Slow', { op = 'wait' }"), true],
])('a script that %s pauses after each slice', async (_title, prelude, ownsThread) => {
  expect(await countTurns(prelude, { ownsThread })).toBeGreaterThan(150);
});

test('slices are short after two long turns of the event loop, and then grow again', () =>
  withBusyScript('', async (turn, settle) => {
    expect([await turn(30), await turn()]).toEqual([8, 8]);
    expect([await turn(30), await turn()]).toEqual([1, 1]);
    await settle();
    expect(await turn()).toBe(8);
  }));

test('a host that is always busy soon leaves its scripts whole slices', () =>
  withBusyScript('', async (turn) => {
    for (let turns = 0; turns < 10; turns++) await turn(30);
    for (let turns = 0; turns < 10; turns++) expect(await turn(30)).toBe(8);
  }));

test('the young generation is collected early once short slices have not helped', () =>
  withBusyScript('for i = 1, 3000 do kept = { i } end', async (turn) => {
    const countCollections = async () => {
      const entries = [];
      const observer = new PerformanceObserver((list) => entries.push(...list.getEntries()));
      observer.observe({ entryTypes: ['gc'] });
      for (let turns = 0; turns < 30; turns++) await turn();
      observer.disconnect();
      const { NODE_PERFORMANCE_GC_MINOR: minor, NODE_PERFORMANCE_GC_FLAGS_FORCED: forced } = constants;
      return entries.filter(({ detail }) => detail.kind === minor && detail.flags & forced).length;
    };
    for (const hostMs of [30, 0, 30]) await turn(hostMs);
    expect(await countCollections()).toBe(0);
    for (const hostMs of [30, 30]) await turn(hostMs);
    expect(await countCollections()).toBeGreaterThan(0);
  }));
