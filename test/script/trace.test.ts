import { expect, test } from 'vitest';
import { makeRuntime } from '../support/scripts.js';

test('has a track of unbroken spans for each fiber, and a span for each request', async () => {
  const events = [];
  const { runtime } = makeRuntime({ trace: (event) => events.push(event) });
  const source = `require('fiber').launch('client', function()
    require('leap').request('Slow', { op = 'echo', text = 'x', ms = 5000 })
  end)`;
  await runtime.run(source, { name: 'job' });

  const names = events.filter(({ ph }) => ph === 'M');
  expect(names.map(({ args }) => args.name)).toEqual(['job', 'main', 'client']);
  const { tid } = names[2];
  const spans = events.filter((event) => event.ph === 'X' && event.tid === tid);
  expect(spans.map(({ name, args }) => [name, args.waitingIn, args.next])).toEqual([
    ['ready', undefined, 'running'],
    ['running', undefined, 'waiting'],
    ['waiting', 'leap.request', 'ready'],
    ['ready', undefined, 'running'],
    ['running', undefined, 'dead'],
  ]);
  expect(spans.slice(1).map(({ ts }) => ts)).toEqual(spans.slice(0, -1).map(({ ts, dur }) => ts + dur));

  const [begin, end] = events.filter(({ cat }) => cat === 'request');
  expect(begin).toMatchObject({ ph: 'b', tid, name: 'Slow echo', args: { pump: 'Slow', op: 'echo' } });
  expect(end).toMatchObject({ ph: 'e', id: begin.id });
  expect(end.ts - begin.ts).toBeGreaterThanOrEqual(5e6);
});

test('shows a script that uses no fibers', async () => {
  const events = [];
  await makeRuntime().runtime.run('return 1', { trace: (event) => events.push(event) });
  expect(events.filter(({ ph }) => ph === 'X').map(({ name }) => name)).toEqual(['running']);
});

test('a sink that throws ends the trace and not the script', async () => {
  const trace = () => {
    throw new Error('disk full');
  };
  const { runtime, warnings } = makeRuntime({ trace });
  expect(await runtime.run('return task.wait(1)')).toEqual([1]);
  expect(warnings()).toEqual([expect.stringContaining('disk full')]);
});
