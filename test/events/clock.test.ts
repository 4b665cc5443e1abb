import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { systemClock, VirtualClock } from '../../src/events/index.js';
import { nextTurn } from '../../src/events/next-turn.js';
import { connect, deferred, setUp, turns } from './harness.js';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

describe('the virtual clock', () => {
  test('fires by deadline, then in the order set, skipping what was cleared', async () => {
    const plan = fc.array(fc.record({ deadline: fc.nat(9), isCleared: fc.boolean() }), {
      maxLength: 60,
      size: 'max',
    });
    const property = fc.asyncProperty(plan, async (timers) => {
      const { clock, pass } = setUp();
      const fired = [];
      const set = timers.map(({ deadline }, index) =>
        clock.setTimerAt(deadline, () => fired.push([clock.now(), index])),
      );
      for (const index of [...timers.keys(), ...timers.keys()])
        if (timers[index].isCleared) clock.clearTimer(set[index]);
      await pass(10);
      const kept = timers.flatMap(({ deadline, isCleared }, index) => (isCleared ? [] : [[deadline, index]]));
      expect(fired).toEqual(kept.sort(([left], [right]) => left - right));
    });
    await fc.assert(property, { seed: 5, numRuns: 200 });
  });

  test('stands still while anything holds it, though due timers fire', async () => {
    const clock = new VirtualClock();
    const fired = [];
    for (const deadline of [Infinity, 5, 0]) clock.setTimerAt(deadline, () => fired.push(deadline));
    const [first, second] = [clock.hold(), clock.hold()];
    first();
    first();
    await turns();
    second();
    expect([clock.now(), fired]).toEqual([0, [0]]);
    await turns();
    expect([clock.now(), fired]).toEqual([5, [0, 5]]);
    expect(() => clock.setTimerAt(NaN, () => {})).toThrow('deadline must be a number, got NaN');
  });

  test.each(['finishes', 'is cancelled'])('waits until a call on any of its hubs %s', async (ending) => {
    const { clock, pass } = setUp();
    const { hub } = setUp(clock);
    const { promise, resolve } = deferred();
    hub.api('A', { ops: { wait: () => promise } });
    const { client, send } = connect(hub);
    send('A', { op: 'wait' });
    const passed = pass(1);
    await turns();
    expect(clock.now()).toBe(0);
    if (ending === 'finishes') resolve();
    else client.cancel(1);
    await passed;
    expect(clock.now()).toBe(1);
  });
});

describe('the system clock', () => {
  test('is never early, and keeps the order of deadlines', async () => {
    const start = systemClock.now();
    const deadlines = Array.from({ length: 50 }, (_, index) => start + ((index * 7) % 50) / 5000);
    const fired = [];
    const fire = (deadline) =>
      new Promise((resolve) =>
        systemClock.setTimerAt(deadline, () =>
          resolve(fired.push([deadline, systemClock.now() >= deadline])),
        ),
      );
    await Promise.all(deadlines.map(fire));
    expect(fired).toEqual(deadlines.sort((left, right) => left - right).map((deadline) => [deadline, true]));
  });

  test('lets the loop turn before a timer that was set by another', async () => {
    const order = [];
    await new Promise((resolve) => {
      systemClock.setTimerAt(0, () => {
        setImmediate(() => order.push('turn'));
        systemClock.setTimerAt(0, () => resolve(order.push('timer')));
      });
    });
    expect(order).toEqual(['turn', 'timer']);
  });

  test('waits longer than setTimeout can, and leaves no handle', () => {
    vi.useFakeTimers();
    const DAY = 86_400;
    const callback = vi.fn();
    systemClock.setTimerAt(systemClock.now() + 60 * DAY, callback);
    const later = systemClock.setTimerAt(Infinity, callback);
    vi.advanceTimersByTime(59 * DAY * 1000);
    expect(callback).not.toHaveBeenCalled();
    vi.advanceTimersByTime(2 * DAY * 1000);
    expect(callback).toHaveBeenCalledOnce();
    systemClock.clearTimer(later);
    expect(vi.getTimerCount()).toBe(0);
  });
});

test('without setImmediate, nextTurn keeps order and leaves no live port', async () => {
  const ports = () => process.getActiveResourcesInfo().filter((kind) => kind === 'MessagePort').length;
  const before = ports();
  vi.stubGlobal('setImmediate', undefined);
  const order = [];
  const finished = new Promise((resolve) => {
    nextTurn(() => (order.push(1), nextTurn(resolve)));
    nextTurn(() => order.push(2));
  });
  await null;
  expect([order, ports()]).toEqual([[], before + 1]);
  await finished;
  expect([order, ports()]).toEqual([[1, 2], before]);
});
