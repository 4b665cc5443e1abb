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
  const runtime = new Runtime({ globals: { isOver: () => now >= end, wait: () => waiting }, print: () => void now++ });
  runtime.api('Slow', { ops: { wait: () => waiting } });
  setImmediate(onTurn);
  await runtime.run(`${prelude} repeat print() until isOver()`, options);
  return turns;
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
