import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { FairClock, ThreadTime } from '../../../src/node/batch/thread/fair-clock.js';

let thread, job, neighbour;

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['performance'] });
  thread = new ThreadTime();
  [job, neighbour] = [new FairClock(thread), new FairClock(thread)];
});
afterEach(() => vi.useRealTimers());

function turn(clock, ms, isResting = false) {
  clock.onTurnStart();
  vi.advanceTimersByTime(ms);
  clock.onTurnEnd(isResting);
  thread.tick();
}

test('waiting for a turn does not count', () => {
  for (let round = 0; round < 100; round++) {
    turn(job, 1);
    turn(neighbour, 7);
  }
  expect([job.elapsedMs, neighbour.elapsedMs]).toEqual([100, 700]);
});

test('a long wait counts, however busy the thread is', () => {
  turn(job, 0, true);
  for (let round = 0; round < 125; round++) turn(neighbour, 8);
  expect(job.elapsedMs).toBe(992);
});

test('short waits that a neighbour stretches count for little, but do count', () => {
  for (let round = 0; round < 100; round++) {
    turn(job, 0, true);
    turn(neighbour, 8);
    job.onWake();
  }
  expect(job.elapsedMs).toBeCloseTo(40);
});

test('a blocked thread counts against the job that blocks it', () => {
  turn(job, 0, true);
  turn(neighbour, 5000);
  expect(job.elapsedMs).toBeLessThan(50);
  expect(neighbour.elapsedMs).toBe(5000);
});
