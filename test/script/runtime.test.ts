import { runInNewContext } from 'node:vm';
import { describe, expect, test, vi } from 'vitest';
import { Client } from '../../src/events/client.js';
import { EventHub, host, Runtime, ScriptError } from '../../src/index.js';
import { failureOf, makeRuntime } from '../support/scripts.js';

const turn = () => new Promise(setImmediate);

describe('running', () => {
  test('resolves to what the chunk returns, after the drain', async () => {
    const { runtime } = makeRuntime();
    const source =
      "local t = {} require('fiber').launch('late', table.insert, t, 'filled') return t, nil, ...";
    expect(await runtime.run(source, { args: [1, 'é'] })).toEqual([['filled'], null, 1, 'é']);
  });

  test('takes text, bytes and a compiled script, which keeps its name', async () => {
    const { runtime } = makeRuntime();
    const compiled = runtime.compile('count = (count or 0) + 1 return count, arg[0]', { name: 'job.luau' });
    expect([await runtime.run(compiled), await new Runtime().run(compiled)]).toEqual(
      Array(2).fill([1, 'job.luau']),
    );
    expect(await runtime.run(new TextEncoder().encode('return "é"'))).toEqual(['é']);
  });

  test('scripts share no globals, libraries or modules', async () => {
    const { runtime } = makeRuntime({ globals: { config: { n: 1 } } });
    await runtime.run(
      "config.n = 2 string.rep = nil LL.sleep = nil task.wait = nil require('fiber').launch = nil",
    );
    const source =
      "return config.n, string.rep('a', 2), type(LL.sleep), type(task.wait), type(require('fiber').launch)";
    expect(await runtime.run(source)).toEqual([1, 'aa', 'function', 'function', 'function']);
  });

  test("a run's options override the runtime's", async () => {
    const { runtime, lines, log } = makeRuntime({ globals: { a: 1, b: 2 } });
    const [print, warning] = [vi.fn(), vi.fn()];
    const logger = { debug() {}, info() {}, warning };
    await runtime.run("print(a, b) print_warning('w')", { globals: { b: 3 }, print, logger, name: 'x' });
    expect([print.mock.calls, warning.mock.calls, lines, log]).toEqual([[['1\t3']], [['x:1: w']], [], []]);
  });

  test('a seed makes math.random repeat', async () => {
    const draw = (options) => new Runtime(options).run('return math.random()');
    expect(await draw({ randomSeed: 7 })).toEqual(await draw({ randomSeed: 7 }));
    expect(await draw({})).not.toEqual(await draw({}));
  });

  test('LL knows the path of the script', async () => {
    const source = "return LL.source_path(), LL.source_dir(), LL.abspath('../b'), LL.abspath('/c')";
    expect(await new Runtime().run(source, { path: '/x/y/a.luau' })).toEqual([
      '/x/y/a.luau',
      '/x/y',
      '/x/b',
      '/c',
    ]);
  });

  test('a script that needs no fibers loads no scheduler', async () => {
    const runtime = new Runtime();
    const compiled = runtime.compile('return 1');
    const spy = vi.spyOn(globalThis, 'Function');
    await runtime.run(compiled);
    expect(spy).not.toHaveBeenCalled();
    spy.mockRestore();
  });

  test('sleeps in real time without a virtual clock', async () => {
    const [waited] = await new Runtime().run('return task.wait(0.01)');
    expect(waited).toBeGreaterThanOrEqual(0.0099);
  });

  test('says what is wrong where `new Function` is forbidden', async () => {
    vi.stubGlobal('Function', function () {
      throw new EvalError('Code generation from strings disallowed for this context');
    });
    const result = new Runtime().run('return 1');
    vi.unstubAllGlobals();
    expect((await failureOf(result)).message).toContain('unsafe-eval');
  });

  test.each([
    [() => new Runtime({ limit: {} }), /unknown option 'limit'/],
    [() => new Runtime({ limits: { cpuMs: -1 } }), /limits.cpuMs must be .* got -1/],
    [() => new Runtime({ limits: { fibers: 1.5 } }), /limits.fibers .* got 1.5/],
    [() => new Runtime({ limits: { cpu: 1 } }), /unknown option 'cpu'/],
    [() => new Runtime({ print: 'no' }), /print must be a function, got 'no'/],
    [() => new Runtime({ globals: { bad: Symbol() } }), /cannot convert bad/],
    [() => new Runtime().run(5), /source must be .* got 5/],
    [() => new Runtime().run('', null), /options must be a plain object, got null/],
    [() => new Runtime().run('', { args: 'a' }), /args must be an array/],
    [() => new Runtime().start('', { signal: {} }), /signal must be an AbortSignal/],
  ])('refuses a wrong option at once: %#', (make, message) => {
    expect(make).toThrow(message);
  });
});

describe('failing', () => {
  const run = (source, options) => failureOf(makeRuntime(options).runtime.run(source, { name: 'job' }));

  test('a syntax error', async () => {
    expect(await run('\nx =')).toMatchObject({
      kind: 'syntax',
      message: expect.stringMatching(/^job:2: Expected/),
    });
    expect(() => new Runtime().compile('x =')).toThrow(ScriptError);
  });

  test.each([
    ['{ code = 7 }', '{"code":7}', { code: 7 }],
    ["{ message = 'told' }", 'told', { message: 'told' }],
    ["setmetatable({}, { __tostring = function() return 'shown' end })", 'shown', {}],
    ['setmetatable({}, { __tostring = function(self) error(self) end })', '{}', {}],
    ['setmetatable({}, { __tostring = function() while true do end end })', '{}', {}],
    ['nil', 'nil', null],
    ['coroutine.create(print)', 'a thread value', 'a thread value'],
  ])('error(%s)', async (raised, message, value) => {
    expect(await run(`error(${raised})`)).toMatchObject({ kind: 'runtime', fiber: 'main', message, value });
  });

  test("a host's exception is the cause, through any number of fibers", async () => {
    const cause = new Error('down');
    const source = "require('fiber').timeout(1,\nfunction() fail() end)";
    const error = await run(source, { globals: { fail: () => Promise.reject(cause) } });
    expect(error).toMatchObject({ message: 'job:2: down', cause, fiber: 'timeout', launchedAt: 'job:1' });
  });

  test('a result that cannot be converted', async () => {
    expect((await run('return coroutine.create(print)')).message).toContain('result #1');
  });

  test('a long traceback is cut short', async () => {
    const { traceback } = await run('local function f() return 1 + f() end f()');
    expect(traceback.split('\n')).toHaveLength(41);
  });

  test('a reply that cannot be converted is an error for its request', async () => {
    const { runtime } = makeRuntime();
    runtime.api('Odd', { ops: { get: () => ({ symbol: Symbol() }) } });
    const error = await failureOf(runtime.run("require('leap').request('Odd', { op = 'get' })"));
    expect(error.message).toContain('cannot convert reply.symbol');
  });

  test('a host call that fails after its cancel is logged', async () => {
    let reject;
    const { runtime, warnings } = makeRuntime({
      globals: { slow: () => new Promise((_, fail) => (reject = fail)) },
    });
    await runtime.run('task.cancel(task.spawn(slow))');
    reject(new Error('too late'));
    await turn();
    expect(warnings()).toEqual([expect.stringMatching(/slow .*too late/)]);
  });
});

describe('a started script', () => {
  test('gets what the host posts, as it was then', async () => {
    const script = makeRuntime().runtime.start(
      'return select(2, get_event_next()), select(2, get_event_next())',
    );
    const event = { n: 1 };
    script.post(event);
    event.n = 2;
    await turn();
    expect(() => script.post(Symbol())).toThrow('cannot convert');
    script.post(event);
    expect(await script.result).toEqual([{ n: 1 }, { n: 2 }]);
    expect(script.signal.aborted).toBe(true);
  });

  test('lists its fibers', async () => {
    const script = makeRuntime().runtime.start(
      "require('fiber').launch('ear',\nfunction() get_event_next() end)",
    );
    expect(script.fibers()).toEqual([{ name: 'main', status: 'ready', switches: 0 }]);
    await vi.waitFor(() =>
      expect(script.fibers()).toEqual([
        { name: 'main', status: 'waiting', waiting_in: 'fiber.run', switches: 2 },
        {
          name: 'ear',
          status: 'waiting',
          waiting_in: 'get_event_next',
          where: 'script:2',
          launched_at: 'script:1',
          switches: 1,
        },
      ]),
    );
    await script.stop();
    expect(script.fibers()).toEqual([]);
  });

  test('pauses while print is busy', async () => {
    let drain;
    const print = vi.fn(() => new Promise((resolve) => (drain = resolve)));
    const script = new Runtime({ print }).start('for i = 1, 1e9 do print(i) end');
    await vi.waitFor(() => expect(print).toHaveBeenCalled());
    await turn();
    expect(print).toHaveBeenCalledTimes(1);
    drain();
    await vi.waitFor(() => expect(print).toHaveBeenCalledTimes(2));
    await script.stop();
  });

  test('can use a pair of pumps on another hub', async () => {
    const remote = new EventHub();
    remote.api('Far', { ops: { get: () => 'far' } });
    const connect = (deliver) => new Client(remote, deliver);
    expect(
      await new Runtime().run("return require('leap').request('Far', { op = 'get' }).data", { connect }),
    ).toEqual(['far']);
    expect(remote.stats().pumps).toBe(1);
  });

  test('a host call may wait for a callback that sleeps in virtual time', async () => {
    const { runtime } = makeRuntime({ globals: { twice: async (fn) => (await fn()) + (await fn()) } });
    expect(await runtime.run('return twice(function() return task.wait(30) end)')).toEqual([60]);
  });

  test('a pending host call keeps virtual time still, and its signal fires on a cancel', async () => {
    const signals = [];
    const slow = host.fn({ params: ['signal'] }, (signal) => (signals.push(signal), turn().then(turn)));
    const { runtime } = makeRuntime({ globals: { slow } });
    const source = "task.cancel(task.spawn(slow)) return require('fiber').timeout(1, slow), os.clock()";
    expect(await runtime.run(source)).toEqual([true, 0]);
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
  });
});

describe('nothing is left behind', () => {
  test('in the hub, after any ending', async () => {
    const { runtime, expectNothingLeft } = makeRuntime();
    const before = runtime.hub.stats();
    const start = `
      local fiber, leap = require 'fiber', require 'leap'
      leap.request(leap.cmdpump(), { op = 'listen', source = 'Probe', listener = 'me', tweak = true })
      leap.send('Slow', { op = 'echo', text = 'x', ms = 1e9 }, 'raw')
      fiber.daemon('nap', fiber.sleep, 1e9) fiber.yield()`;
    await Promise.allSettled(['', "error('x')", 'x ='].map((ending) => runtime.run(`${start} ${ending}`)));
    await expectNothingLeft();
    expect(runtime.hub.stats()).toEqual(before);
    expect(runtime.pumps.obtain('Probe').listenerCount).toBe(1);
  });

  test('on the heap', async () => {
    const { runtime } = makeRuntime();
    const source = "return require('leap').request('Probe', { op = 'double', n = later(1) }).data";
    const heapAfter = async (runs) => {
      for (let run = 0; run < runs; run++) await runtime.run(source);
      return (await runtime.run("collectgarbage() return collectgarbage('count') * 1024"))[0];
    };
    const before = await heapAfter(500);
    // A script that stayed would be some 50 kB.
    expect(((await heapAfter(1000)) - before) / 1000).toBeLessThan(2000);
  });
});

test('synchronous calls nest deeply, and endless nesting is a stack overflow', async () => {
  const { runtime } = makeRuntime({ globals: { now: (fn, ...args) => fn.sync(...args) } });
  const source = `local function nest(depth) return if depth == 0 then 'bottom' else now(nest, depth - 1) end
    return nest(100), select(2, pcall(nest, -1))`;
  expect(await runtime.run(source)).toEqual(['bottom', expect.stringMatching(/^stack overflow: sync/)]);
});

test.each([
  ['print', 'print failed: disk full'],
  ['trace', 'tracing has stopped: disk full'],
])('a %s that rejects is logged', async (option, warning) => {
  const { runtime, warnings } = makeRuntime({ [option]: () => Promise.reject(new Error('disk full')) });
  expect(await runtime.run('print() task.wait() return 1')).toEqual([1]);
  expect(warnings()).toEqual([`warning: ${warning}`]);
});

test('an AggregateError without a message gives those of its errors', async () => {
  const thrown = new AggregateError([new Error('refused on IPv6'), new Error('refused on IPv4')]);
  const { runtime } = makeRuntime({ globals: { fail: () => Promise.reject(thrown) } });
  expect(await runtime.run('return pcall(fail)')).toEqual([false, 'refused on IPv6; refused on IPv4']);
});

test("the bytes of another realm's Uint8Array are source too", async () => {
  const source = runInNewContext('Uint8Array').from(Buffer.from('return 1'));
  expect(await makeRuntime().runtime.run(source)).toEqual([1]);
});
