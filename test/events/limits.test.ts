import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { systemClock } from '../../src/events/index.js';
import { deferred, setUp, turns } from './harness.js';

/** Two ops that sleep for `seconds`, and note when they start. */
function naps(apiLimits, opLimits = {}) {
  const world = setUp();
  const starts = [];
  const handler = ({ reqid, seconds = 0 }, { sleep }) => {
    starts.push([reqid, world.clock.now()]);
    return sleep(seconds);
  };
  world.hub.api('A', { ...apiLimits, ops: { nap: { ...opLimits, handler }, free: handler } });
  const nap = (reqid, seconds, op = 'nap') => world.send('A', { op, seconds }, reqid);
  return { ...world, starts, nap, times: () => starts.map(([, time]) => time) };
}

describe('concurrency', () => {
  test('calls wait their turn', async () => {
    const { nap, pass, starts } = naps({ concurrency: 2 });
    [10, 3, 3, 3].forEach((seconds, reqid) => nap(reqid, seconds));
    await pass(20);
    expect(starts).toEqual([
      [0, 0],
      [1, 0],
      [2, 3],
      [3, 6],
    ]);
  });

  test("a call that waits for its op takes none of the API's room", async () => {
    const { nap, pass, starts } = naps({ concurrency: 2 }, { concurrency: 1 });
    ['nap', 'nap', 'free', 'free'].forEach((op, reqid) => nap(reqid, 5, op));
    await pass(20);
    expect(starts).toEqual([
      [0, 0],
      [2, 0],
      [3, 5],
      [1, 5],
    ]);
  });

  test('a synchronous op with room replies during the post', () => {
    const { hub, ask } = setUp();
    hub.api('A', { concurrency: 1, rate: { count: 1, perMs: 1 }, timeoutMs: 1, ops: { one: () => 1 } });
    expect(ask('A', { op: 'one' })).toEqual([{ data: 1, reqid: 1 }]);
  });

  test('a cancelled handler keeps its slot if it cannot know, and loses it if it was told', async () => {
    const { hub, client, send, take } = setUp();
    const { promise, resolve } = deferred();
    const ops = {
      deaf: () => promise,
      told: (_, { signal }) => signal && deferred().promise,
      next: () => {},
    };
    hub.api('A', { concurrency: 1, ops });
    ['deaf', 'told', 'next'].forEach((op) => send('A', { op }, op));
    client.cancel('deaf');
    await turns();
    expect(hub.stats().requests).toBe(2);
    resolve();
    await turns();
    expect(take()).toEqual([]);
    client.cancel('told');
    await turns();
    expect(take()).toEqual([{ reqid: 'next' }]);
  });
});

describe('rate', () => {
  test('is a sliding window on the clock, with no timer left over', async () => {
    const { nap, pass, times, clock } = naps({ rate: { count: 2, perMs: 60_000 } });
    nap(0);
    await pass(50);
    for (const reqid of [1, 2, 3, 4]) nap(reqid);
    await pass(100);
    expect([times(), clock.timerCount]).toEqual([[0, 50, 60, 110, 120], 0]);
  });

  test('cancelled calls use none of it', async () => {
    const { nap, pass, starts, client, clock } = naps({ rate: { count: 1, perMs: 1000 } });
    for (const reqid of [0, 1, 2, 3]) nap(reqid);
    client.cancel(1);
    await pass(1.5);
    client.cancel(3);
    expect([starts, clock.timerCount]).toEqual([
      [
        [0, 0],
        [2, 1],
      ],
      0,
    ]);
  });

  test('random calls and cancels keep within every limit, and all the rest are answered', async () => {
    const count = fc.integer({ min: 1, max: 3 });
    const rate = fc.record({ count, perMs: fc.constantFrom(1000, 4000) });
    const limits = fc.record({ concurrency: count, rate }, { requiredKeys: [] });
    const step = fc.record({
      op: fc.constantFrom('nap', 'free'),
      seconds: fc.nat(5),
      wait: fc.nat(2),
      cancel: fc.nat(30),
    });
    const steps = fc.array(step, { maxLength: 25, size: 'max' });
    const property = fc.asyncProperty(limits, limits, steps, async (apiLimits, opLimits, calls) => {
      const { nap, pass, starts, client, take, hub, clock, log } = naps(apiLimits, opLimits);
      const cancelledAt = new Map();
      for (const [reqid, { op, seconds, wait, cancel }] of calls.entries()) {
        nap(reqid, seconds, op);
        if (wait === 2) await pass(1);
        if (client.cancel(cancel)) cancelledAt.set(cancel, clock.now());
      }
      await pass(1000);
      const endOf = ([reqid, time]) => cancelledAt.get(reqid) ?? time + calls[reqid].seconds;
      const opStarts = starts.filter(([reqid]) => calls[reqid].op === 'nap');
      for (const [{ concurrency = Infinity, rate }, bound] of [
        [apiLimits, starts],
        [opLimits, opStarts],
      ]) {
        bound.forEach(([reqid, time], index) => {
          expect(time).toBeLessThanOrEqual(cancelledAt.get(reqid) ?? Infinity);
          expect(bound.slice(0, index).filter((start) => endOf(start) > time).length).toBeLessThan(
            concurrency,
          );
          if (index >= rate?.count)
            expect(time - bound[index - rate.count][1]).toBeGreaterThanOrEqual(rate.perMs / 1000);
        });
      }
      const answered = take().map(({ reqid }) => reqid);
      expect(answered.sort()).toEqual([...calls.keys()].filter((reqid) => !cancelledAt.has(reqid)).sort());
      expect([hub.stats().requests, clock.timerCount, log.warning]).toEqual([0, 0, []]);
    });
    await fc.assert(property, { seed: 4, numRuns: 300 });
  });
});

describe('timeoutMs', () => {
  test("counts from the start, and an op's own replaces the API's", async () => {
    const { nap, pass, take, times, log } = naps(
      { concurrency: 1, timeoutMs: 60_000 },
      { timeoutMs: 100_000 },
    );
    nap(0, 90);
    nap(1, 90, 'free');
    nap(2, 90);
    await pass(500);
    const error = "A op 'free': timed out after 60000 ms";
    expect(take()).toEqual([{ reqid: 0 }, { error, reqid: 1 }, { reqid: 2 }]);
    expect([times(), log.warning]).toEqual([[0, 90, 150], [error]]);
  });

  test.each([
    ['virtual', undefined],
    ['real', systemClock],
  ])('frees the slot of a handler that hangs, in %s time', async (_, clock) => {
    const { hub, send, take } = setUp(clock);
    let context;
    const done = deferred();
    const ops = { hang: (_, given) => ((context = given), deferred().promise), next: () => done.resolve() };
    hub.api('A', { concurrency: 1, timeoutMs: 5, ops });
    for (const op of ['hang', 'next']) send('A', { op }, op);
    await done.promise;
    expect(take()).toEqual([
      { error: expect.stringContaining('timed out'), reqid: 'hang' },
      { reqid: 'next' },
    ]);
    expect(context.signal.reason.message).toContain('timed out');
  });
});
