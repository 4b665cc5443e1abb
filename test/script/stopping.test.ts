import { describe, expect, test, vi } from 'vitest';
import { Runtime } from '../../src/index.js';
import { failureOf, makeRuntime } from '../support/scripts.js';

const FOREVER = 'while true do end';
const PRELUDE = "local fiber = require 'fiber' local function spin() while true do end end started()\n";

const UNSTOPPABLE = {
  'a loop': 'spin()',
  'pcall in a loop': 'while true do pcall(spin) end',
  'a loop after a blocking call': 'fiber.sleep(1) spin()',
  'a pcall around a blocking call': "pcall(get_event_next) print('outlasted')",
  'fibers that yield':
    "for _ = 1, 3 do fiber.launch('a', function() while true do fiber.yield() end end) end",
  'host calls': 'while true do later(1) end',
  requests: "while true do require('leap').request('Probe', { op = 'seen' }) end",
  'a backtracking pattern': "string.find(string.rep('a', 5000), '.-.-.-.-.-b')",
  'a sort comparator': 'table.sort({ 1, 2 }, spin)',
  'a metamethod': 'print(setmetatable({}, { __index = spin }).x)',
  'an xpcall handler': 'xpcall(error, spin)',
  'a spawned thread in a scope': 'fiber.scope(function() task.spawn(coroutine.wrap(spin)) end)',
  'an idle hook': 'fiber.set_idle(spin) fiber.wait()',
  'a cleanup': "fiber.launch('a', fiber.defer, spin)",
  'an atexit function': 'LL.atexit(spin)',
  'loadstring in a loop': "while true do loadstring('return 1')() end",
  'a built-in module on huge data':
    "local t = {} for _ = 1, 60 do t = { t, t } end while true do require('inspect')(t) end",
  'sleep of the whole script': 'sleep(math.huge)',
};

async function startBusy(source, options) {
  let started;
  const hasStarted = new Promise((resolve) => (started = resolve));
  const made = makeRuntime({ ...options, globals: { started: () => started() } });
  const script = made.runtime.start(PRELUDE + source);
  await hasStarted;
  for (let turn = 0; turn < 4; turn++) await new Promise(setImmediate);
  return { ...made, script };
}

describe('a stop', () => {
  test.each(Object.entries(UNSTOPPABLE))('ends %s', async (_, source) => {
    const { script, lines, warnings, expectNothingLeft } = await startBusy(
      `LL.atexit(function() print('atexit') end) ${source}`,
    );
    await script.stop('why');
    expect(await failureOf(script.result)).toMatchObject({ kind: 'stopped', cause: 'why' });
    expect([lines, warnings()]).toEqual([['atexit'], []]);
    await expectNothingLeft();
  });

  test('runs every cleanup, and says which fiber was busy', async () => {
    const { script, lines } = await startBusy(`
      local function note(text) fiber.defer(function() fiber.sleep(1) print(text) end) end
      note 'main'
      fiber.launch('waiting', function() note 'waiting' fiber.wait() end)
      fiber.launch('busy', function() note 'busy' spin() end)`);
    await vi.waitFor(() =>
      expect(script.fibers()[2]).toMatchObject({ status: 'running', where: 'script:1' }),
    );
    await script.stop();
    expect(lines).toEqual(['busy', 'waiting', 'main']);
    expect(await failureOf(script.result)).toMatchObject({
      fiber: 'busy',
      traceback: 'script:1 function spin\nscript:6',
    });
  });

  test.each(['spin', 'get_event_next'])('gives cleanups only their grace: %s', async (cleanup) => {
    const { script, warnings } = await startBusy(`LL.atexit(${cleanup}) spin()`, { limits: { graceMs: 20 } });
    await script.stop();
    expect((await failureOf(script.result)).kind).toBe('stopped');
    expect(warnings()).toEqual([expect.stringContaining('cut short')]);
  });

  test('comes from a signal, also before the start', async () => {
    const { runtime, lines } = makeRuntime();
    const controller = new AbortController();
    const options = { signal: controller.signal, globals: { abort: () => controller.abort() } };
    for (let run = 0; run < 2; run++) {
      const error = await failureOf(
        runtime.run("print('began') abort() LL.check_stop() print('never')", options),
      );
      expect(error).toMatchObject({ kind: 'stopped', cause: controller.signal.reason });
    }
    expect(lines).toEqual(['began']);
  });

  test('lets an atexit function that is blocked go on', async () => {
    const { script, lines } = await startBusy(
      'LL.atexit(function() print((select(2, get_event_next()))) end)',
    );
    const stopped = script.stop();
    script.post('finished');
    await stopped;
    expect(lines).toEqual(['finished']);
  });

  test('logs an error that is raised before it takes effect', async () => {
    const { runtime, warnings } = makeRuntime();
    const script = runtime.start("stop() error('late')", { globals: { stop: () => void script.stop() } });
    expect((await failureOf(script.result)).kind).toBe('stopped');
    expect(warnings()).toEqual([expect.stringContaining('late')]);
  });

  test('does not wait for a long queue of requests to be cancelled, and starts none of them', async () => {
    const { runtime } = makeRuntime();
    let finish;
    const handler = vi.fn(() => new Promise((resolve) => (finish = resolve)));
    runtime.api('Queue', { concurrency: 1, ops: { work: handler } });
    const script = runtime.start(
      "for id = 1, 5000 do require('leap').send('Queue', { op = 'work' }, id) end sleep(math.huge)",
    );
    await vi.waitFor(() => expect(runtime.hub.stats().requests).toBe(5000), { timeout: 30_000 });
    await script.stop();
    expect(runtime.hub.stats().requests).toBeGreaterThan(0);
    finish();
    await vi.waitFor(() => expect(runtime.hub.stats().requests).toBe(0), { timeout: 30_000 });
    expect(handler).toHaveBeenCalledOnce();
  });

  test('is not held up by describing many failures with huge values', async () => {
    const { runtime, warnings } = makeRuntime();
    const source =
      'local t = {} for _ = 1, 60 do t = { t, t } end for _ = 1, 500 do task.spawn(error, t) end';
    expect((await failureOf(runtime.run(source))).message).toBe('a table value');
    expect(warnings()).toHaveLength(499);
  });

  test('is not held up by an endless __tostring for each of many failures', async () => {
    const tried = vi.fn();
    const { runtime } = makeRuntime({ globals: { tried } });
    const source = `local t = setmetatable({}, { __tostring = function() tried() ${FOREVER} end })
      for _ = 1, 100 do task.spawn(error, t) end`;
    await failureOf(runtime.run(source));
    expect(tried.mock.calls.length).toBeLessThan(50);
  });

  test('is no failure of a host function or an op that awaits a callback', async () => {
    const { runtime, warnings } = makeRuntime({ globals: { call: (fn) => fn() } });
    runtime.api('Caller', { ops: { call: ({ fn }) => fn() } });
    const script = runtime.start(`task.spawn(call, get_event_next)
      require('leap').request('Caller', { op = 'call', fn = get_event_next })`);
    await vi.waitFor(() => expect(script.fibers()).toHaveLength(4));
    await script.stop();
    await new Promise(setImmediate);
    expect(warnings()).toEqual([]);
  });

  test('after the end changes nothing', async () => {
    const script = new Runtime().start('return 1');
    await script.result;
    await script.stop();
    expect(await script.result).toEqual([1]);
  });
});

describe('limits', () => {
  const run = async (source, limits) => {
    const { runtime, lines } = makeRuntime({ limits, globals: { now: (fn) => fn.sync() } });
    const error = await failureOf(runtime.run(`LL.atexit(function() print('atexit') end) ${source}`));
    expect([error.kind, lines]).toEqual(['limit', ['atexit']]);
    return error.message;
  };

  test.each([
    FOREVER,
    'while true do task.wait(1) end',
    `while true do pcall(now, function() ${FOREVER} end) end`,
  ])('cpuMs ends %s', async (source) => expect(await run(source, { cpuMs: 50 })).toContain('50 ms (cpuMs)'));

  test.each([FOREVER, 'get_event_next()'])('wallMs ends %s', async (source) => {
    expect(await run(source, { wallMs: 50 })).toContain('50 ms (wallMs)');
  });

  test.each(['take(huge)', 'post_on("nobody", huge)', 'return huge'])(
    'cpuMs ends the copy in %s',
    async (use) => {
      // From `late` on, each reading of the clock takes a second.
      let [skew, step] = [0, 0];
      const realNow = performance.now.bind(performance);
      const take = vi.fn();
      const { runtime, warnings } = makeRuntime({ globals: { take, late: () => void (step = 1000) } });
      runtime.pumps.obtain('nobody').listen('host', take);
      const now = vi.spyOn(performance, 'now').mockImplementation(() => realNow() + (skew += step));
      const source = `local huge = table.create(2e6, true) late() ${use}`;
      const error = await failureOf(runtime.run(source, { limits: { cpuMs: 60_000 } })).finally(() =>
        now.mockRestore(),
      );
      expect([error.kind, take.mock.calls.length, warnings()]).toEqual(['limit', 0, []]);
      expect(error.message).toContain('(cpuMs)');
    },
  );

  test('fibers counts those that are alive', async () => {
    const launch = (count) => `for _ = 1, ${count} do pcall(task.defer, type, 1) end task.wait()`;
    await makeRuntime({ limits: { fibers: 3 } }).runtime.run(`${launch(3)} ${launch(3)}`);
    expect(await run(launch(4), { fibers: 3 })).toContain('3 fibers');
  });

  test.each([
    'local kept = {} while true do table.insert(kept, { #kept }) end',
    "while true do pcall(string.rep, 'x', 2 ^ 28) end",
    'local kept = {} while true do table.insert(kept, buffer.create(1000)) end',
  ])('memoryBytes ends %s', async (source) => {
    expect(await run(source, { memoryBytes: 32 * 2 ** 20 })).toContain('memory limit of 32 MB');
  });

  test.each([
    'string.rep(text, 2 ^ 28)',
    "require('fiber').launch('eater', function() string.rep(text, 2 ^ 28) end)",
    'coroutine.wrap(function() buffer.create(2 ^ 28) end)()',
    "loadstring(string.rep('x = 1 ', 1e5))",
  ])('memory that is refused is reported once, with its place: %s', async (source) => {
    const { runtime, warnings } = makeRuntime({ limits: { memoryBytes: 32 * 2 ** 20 } });
    const { kind, message, traceback } = await failureOf(runtime.run(`local text = 'x'\n${source}`));
    expect([kind, warnings()]).toEqual(['limit', []]);
    expect(message).toContain('memory limit of 32 MB');
    expect(traceback).toMatch(/^script:2/);
  });

  test("a string that outgrows the engine's is a limit too", async () => {
    const error = await failureOf(new Runtime().run("local text = 'x' for _ = 1, 40 do text ..= text end"));
    expect(error.kind).toBe('limit');
  });

  test('code that the heap has no room for is not compiled, though as much text is', async () => {
    const runtime = new Runtime({ heap: { capacity: 2 ** 24, usedBytes: () => 0 } });
    const code = 'x = 1 '.repeat(20_000);
    expect(await failureOf(runtime.run(code))).toMatchObject({ kind: 'limit' });
    expect(() => runtime.compile(code)).toThrow('not enough memory to compile');
    expect(await runtime.run(`return #[[${code}]]`)).toEqual([code.length]);
  });

  test.each(['slow()', 'print()', "post_on('slow', 1)"])(
    'cpuMs notices at once that %s is slow',
    async (call) => {
      let calls = 0;
      const realNow = performance.now.bind(performance);
      const now = vi.spyOn(performance, 'now').mockImplementation(() => realNow() + calls * 60_000);
      const slow = () => void calls++;
      const runtime = new Runtime({ globals: { slow }, print: slow, limits: { cpuMs: 50_000 } });
      runtime.pumps.obtain('slow').listen('host', slow);
      await failureOf(runtime.run(`while true do ${call} end`)).finally(() => now.mockRestore());
      expect(calls).toBe(1);
    },
  );

  test('memoryBytes does not count garbage, nor what the host allocates meanwhile', async () => {
    const kept = [];
    const grow = () => new Promise(setImmediate).then(() => void kept.push(new Array(5e6).fill(0)));
    const { runtime } = makeRuntime({ limits: { memoryBytes: 32 * 2 ** 20 }, globals: { grow } });
    expect(await runtime.run('for i = 1, 200 do last = table.create(1e5, i) end return 1')).toEqual([1]);
    expect(await runtime.run('grow() grow() return 2')).toEqual([2]);
  });

  test("results that are too large to copy are a limit, but the host's own growth is not", async () => {
    const runtime = new Runtime({ limits: { memoryBytes: 32 * 2 ** 20 } });
    const source = "return table.create(100, ('é'):rep(2e6))";
    expect(await failureOf(runtime.run(source))).toMatchObject({ kind: 'limit' });

    const session = runtime.session();
    await session.run("text = ('x'):rep(1e7)");
    const kept = new Array(1e7).fill(0.5);
    expect(session.get('text')).toHaveLength(kept.length);
    await session.close();
  });

  test('a script is stopped before the heap runs out, with no limit set', async () => {
    let used = 0;
    const heap = { capacity: 1000, usedBytes: () => (used += 400) };
    const error = await failureOf(new Runtime({ heap }).run(FOREVER));
    expect(error).toMatchObject({ kind: 'limit', message: expect.stringContaining('memory') });
  });
});

test('busy scripts share the event loop with each other and with the host', async () => {
  const counts = new Array(20).fill(0);
  const runtime = new Runtime({ globals: { count: (index) => void counts[index]++ } });
  const scripts = counts.map((_, index) => runtime.start('while true do count(...) end', { args: [index] }));
  await vi.waitFor(() => expect(Math.min(...counts)).toBeGreaterThan(1000), { timeout: 30_000 });
  expect(await runtime.run('return 1')).toEqual([1]);
  await Promise.all(scripts.map((script) => script.stop()));
});
