import { expect, test, vi } from 'vitest';
import { failureOf, makeRuntime } from '../support/scripts.js';

test('keeps globals and modules from chunk to chunk, and runs them in order', async () => {
  const session = makeRuntime().runtime.session();
  session.set('total', 1);
  const first = session.run("task.wait(1) total += ... require('fiber').mark = 'kept'", { args: [2] });
  expect(await session.run("return total, require('fiber').mark, coroutine.running()")).toEqual([
    3,
    'kept',
    null,
  ]);
  expect([await first, session.get('total'), session.get('missing')]).toEqual([[], 3, null]);
  await session.close();
});

test('goes on after a syntax error, an error and a deadlock', async () => {
  const session = makeRuntime().runtime.session();
  const sources = ['x =', "task.delay(1, error, 'never') error('x')", "task.spawn(require('fiber').wait)"];
  const errors = await Promise.all(sources.map((source) => failureOf(session.run(source))));
  expect(errors.map(({ kind }) => kind)).toEqual(['syntax', 'runtime', 'deadlock']);
  expect(await session.run('return 1')).toEqual([1]);
  await session.close();
});

test('runs undrained fibers between chunks, and logs their errors', async () => {
  const { runtime, lines, warnings } = makeRuntime();
  const session = runtime.session();
  await session.run("task.delay(1, print, 'later') task.delay(2, error, 'lost?')", { drain: false });
  expect(lines).toEqual([]);
  await vi.waitFor(() =>
    expect([lines, warnings()]).toEqual([['later'], [expect.stringContaining('lost?')]]),
  );
  await session.close();
});

test('keeps daemons, pumps, atexit functions and destructors until it is closed', async () => {
  const { runtime, lines, expectNothingLeft } = makeRuntime();
  const session = runtime.session();
  await session.run(`
    local fiber = require 'fiber'
    fiber.daemon('ear', function()
        fiber.defer(function() print('daemon') end)
        while true do print((select(2, get_event_next()))) end
    end)
    LL.atexit(function() print('atexit') end)
    kept = LL.setdtor('thing', 'destructor', print)`);
  session.post('heard');
  await vi.waitFor(() => expect(lines).toEqual(['heard']));
  await session.close();
  await session.close();
  expect(lines).toEqual(['heard', 'daemon', 'atexit', 'destructor']);
  expect((await failureOf(session.run('return 1'))).message).toContain('has ended');
  await expectNothingLeft();
});

test('lets the host call back between chunks', async () => {
  const { runtime, lines } = makeRuntime();
  const session = runtime.session();
  await session.run(`
    queue = require('WaitQueue')()
    require('fiber').daemon('reader', function() for item in queue do print(item) end end)
    function put(item) queue:Enqueue(item) end
    function take() return queue:Dequeue() end`);
  session.get('put').sync('first');
  await vi.waitFor(() => expect(lines).toEqual(['first']));
  expect(() => session.get('take').sync()).toThrow('would block');
  await session.get('put')('second');
  await vi.waitFor(() => expect(lines).toEqual(['first', 'second']));
  const pending = failureOf(session.get('take')());
  await session.close();
  expect((await pending).kind).toBe('stopped');
});

test.each([
  'while true do end',
  'get_event_next()',
  'task.spawn(get_event_next)',
  'task.defer(function() while true do end end)',
])("a chunk's signal abandons that chunk alone: %s", async (source) => {
  const controller = new AbortController();
  const session = makeRuntime().runtime.session({
    globals: { abortSoon: () => void setTimeout(() => controller.abort()) },
  });
  const stopped = failureOf(session.run(`kept = 1 abortSoon() ${source}`, { signal: controller.signal }));
  expect(await session.run('return kept')).toEqual([1]);
  expect((await stopped).kind).toBe('stopped');
  await session.close();
});

test("a chunk's signal abandons the busy fiber that keeps it from starting", async () => {
  const session = makeRuntime().runtime.session();
  await session.run('task.defer(function() spins = true while true do end end)', { drain: false });
  await expect.poll(() => session.get('spins')).toBe(true);
  expect((await failureOf(session.run('return 1', { signal: AbortSignal.timeout(10) }))).kind).toBe(
    'stopped',
  );
  expect(await session.run('return 2')).toEqual([2]);
  await session.close();
});

test('a limit ends the session, and rejects the chunks that wait', async () => {
  const session = makeRuntime().runtime.session({ limits: { cpuMs: 50 } });
  const errors = await Promise.all(
    ['while true do end', 'return 1'].map((source) => failureOf(session.run(source))),
  );
  expect(errors.map(({ kind }) => kind)).toEqual(['limit', 'limit']);
  await session.close();
});

test('a chunk that is interrupted as it ends does not take the next one with it', async () => {
  const controller = new AbortController();
  const session = makeRuntime().runtime.session({ globals: { abort: () => controller.abort() } });
  const stopped = failureOf(session.run('abort()', { signal: controller.signal }));
  expect(await session.run('return 1')).toEqual([1]);
  expect((await stopped).kind).toBe('stopped');
  await session.close();
});

test.each(['get_event_next()', 'while true do end', 'fiber.timeout(1e9, get_event_next)'])(
  "the cleanups after a chunk's signal get only their grace: %s",
  async (cleanup) => {
    const controller = new AbortController();
    const globals = { abort: () => controller.abort() };
    const { runtime, clock, warnings } = makeRuntime({ globals, limits: { graceMs: 200 } });
    clock.hold();
    const session = runtime.session();
    const source = `fiber = require 'fiber'
      fiber.daemon('keeper', fiber.timeout, 1e9, fiber.wait)
      fiber.launch('stuck', function()
        for _ = 1, 2 do fiber.defer(function() ${cleanup} end) end
        abort() fiber.wait()
      end)`;
    expect((await failureOf(session.run(source, { signal: controller.signal }))).kind).toBe('stopped');
    expect(await session.run('return #fiber.list()')).toEqual([3]);
    expect(warnings()).toEqual([expect.stringContaining('cut short')]);
    await session.close();
  },
);

test('a chunk that drains waits for a callback from before it too', async () => {
  const session = makeRuntime().runtime.session();
  const [finish] = await session.run("return function() require('fiber').sleep(5) done = true end");
  const finished = finish();
  await session.run('');
  expect(session.get('done')).toBe(true);
  await finished;
  await session.close();
});

test('a limit that ends an idle session is named to whoever uses it next', async () => {
  const session = makeRuntime().runtime.session({ limits: { wallMs: 10 } });
  await new Promise((resolve) => (session.signal.onabort = resolve));
  const { message, cause } = await failureOf(session.run('return 1'));
  expect([message, cause]).toEqual([expect.stringMatching(/has ended: .*wallMs/), session.signal.reason]);
});
