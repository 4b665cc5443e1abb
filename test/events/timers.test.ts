import { expect, test } from 'vitest';
import { connect, setUp } from './harness.js';

test('scheduleAfter replies at once, and once more when due', async () => {
  const { ask, take, pass, hub } = setUp();
  expect(ask('Timers', { op: 'scheduleAfter', after: '2.5' }, 7)).toEqual([{ reqid: 7 }]);
  await pass(2);
  expect(ask('Timers', { op: 'isRunning', id: 7 })).toEqual([{ running: true, reqid: 1 }]);
  expect(ask('Timers', { op: 'timeUntilCall', id: 7 })).toEqual([{ ok: true, remaining: 0.5, reqid: 1 }]);
  await pass(10);
  expect(take()).toEqual([{ reqid: 7 }]);
  expect(ask('Timers', { op: 'isRunning', id: 7 })).toEqual([{ running: false, reqid: 1 }]);
  expect(ask('Timers', { op: 'timeUntilCall' })).toEqual([{ ok: false, remaining: 0, reqid: 1 }]);
  expect(hub.stats()).toMatchObject({ timers: 0, requests: 0 });
});

test('a timer of no length fires after its immediate reply', async () => {
  const { ask, take, pass } = setUp();
  expect(ask('Timers', { op: 'scheduleAfter', after: 0 })).toEqual([{ reqid: 1 }]);
  await pass(0);
  expect(take()).toEqual([{ reqid: 1 }]);
});

test('scheduleEvery counts from 0 until it is cancelled', async () => {
  const { ask, take, pass } = setUp();
  expect(ask('Timers', { op: 'scheduleEvery', every: 10 }, 7)).toEqual([{ reqid: 7 }]);
  await pass(35);
  expect(take()).toEqual([0, 1, 2].map((i) => ({ reqid: 7, i })));
  expect([1, 2].map(() => ask('Timers', { op: 'cancel', id: 7 })[0].ok)).toEqual([true, false]);
  await pass(35);
  expect(take()).toEqual([]);
});

test.each([
  [{ op: 'scheduleAfter', after: -1 }, 'got -1'],
  [{ op: 'scheduleAfter', after: NaN }, 'got NaN'],
  [{ op: 'scheduleAfter', after: [] }, 'after: expected number'],
  [{ op: 'scheduleAfter', reqid: undefined }, 'missing reqid, after'],
  [{ op: 'scheduleEvery', every: 0.0009 }, 'got 0.0009'],
  [{ op: 'cancel' }, 'missing id'],
  [{ op: 'isRunning' }, 'missing id'],
])('%j is an error and makes no timer', (request, message) => {
  const { ask, clock } = setUp();
  expect(ask('Timers', request).map(({ error }) => error)).toEqual([expect.stringContaining(message)]);
  expect(clock.timerCount).toBe(0);
});

test('an id belongs to one reply pump, and to one live timer', async () => {
  const { hub, ask, take, pass } = setUp();
  const other = connect(hub);
  const request = { op: 'scheduleAfter', after: 1 };
  ask('Timers', request);
  expect(ask('Timers', request)[0].error).toContain('still running');
  expect(other.ask('Timers', request)).toEqual([{ reqid: 1 }]);
  other.ask('Timers', { op: 'cancel', id: 1 }, 2);
  await pass(2);
  expect([take(), other.take(), ask('Timers', request)]).toEqual([[{ reqid: 1 }], [], [{ reqid: 1 }]]);
});

test('a timer goes with its request, and with its client wherever it replies', () => {
  const { client, send, clock, hub } = setUp();
  for (const reply of [client.replyPump, 'elsewhere', undefined]) {
    send('Timers', { op: 'scheduleEvery', every: 1, reply });
  }
  expect([clock.timerCount, client.cancel(1), clock.timerCount]).toEqual([2, true, 1]);
  client.close();
  expect([clock.timerCount, hub.stats().timers, hub.stats().requests]).toEqual([0, 0, 0]);
});

test('a timer that a client makes through a forwarding listener goes with it too', () => {
  const { client, send, hub } = setUp();
  send(client.commandPump, { op: 'listen', source: 'detour', dest: 'Timers', listener: 'forwarder' });
  send('detour', { op: 'scheduleEvery', every: 1, reply: 'elsewhere' });
  expect(hub.stats().timers).toBe(1);
  client.close();
  expect(hub.stats().timers).toBe(0);
});

test('a late timer catches up one tick at a time, from when each was due', () => {
  const timers = [];
  const clock = {
    time: 0,
    now: () => clock.time,
    setTimerAt: (...timer) => timers.push(timer),
    clearTimer() {},
  };
  const { ask, take } = setUp(clock);
  ask('Timers', { op: 'scheduleEvery', every: 1 }, 7);
  clock.time = 3.5;
  timers[0][1]();
  expect([take(), timers.map(([deadline]) => deadline)]).toEqual([[{ reqid: 7, i: 0 }], [1, 2]]);
  expect(ask('Timers', { op: 'timeUntilCall', id: 7 })[0].remaining).toBe(-1.5);
});
