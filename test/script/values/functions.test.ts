import { describe, expect, test } from 'vitest';
import { host, Runtime } from '../../../src/index.js';
import { printed, raised, run } from './support.js';

describe('a host function', () => {
  test('blocks the calling fiber alone, through coroutines', async () => {
    let open;
    const globals = { wait: () => new Promise((resolve) => (open = resolve)), open: (value) => open(value) };
    const source = `require('fiber').launch('other', function() print('other') open('done') end)
      print(coroutine.resume(coroutine.create(wait)))`;
    expect(await printed(source, globals)).toEqual(['other', 'true\tdone']);
  });

  const boom = new RangeError('böom');
  test.each([
    [
      'throws',
      () => {
        throw boom;
      },
    ],
    ['rejects', () => Promise.reject(boom)],
  ])('that %s raises in its caller, with the cause', async (_how, fail) => {
    expect(await raised('fail()', { fail })).toBe('böom');
    await expect(run('\nfail()', { fail })).rejects.toMatchObject({ message: 'test:2: böom', cause: boom });
  });

  test('gets undefined for nil, and returns any number of results with host.multi', async () => {
    const globals = {
      list: (...args) => host.multi(...args.map((arg) => typeof arg)),
      later: async () => host.multi(1, null),
    };
    const source = "return select('#', list()), select('#', later()), list(nil, 1)";
    expect(await run(source, globals)).toEqual([0, 2, 'undefined', 'number']);
  });

  test('is the same function each time, and comes back as itself', async () => {
    const f = () => {};
    expect(await run('return a == b.f, a', { a: f, b: { f } })).toEqual([true, f]);
  });
});

describe('host.fn', () => {
  const echo = (...params) => ({ f: host.fn({ params }, (...args) => host.multi(...args)) });

  test('converts as Luau does, and drops extra arguments', async () => {
    const globals = echo('string', 'number', 'integer?', 'boolean');
    expect(await run("return f(1, '2.5', nil, false, 'extra')", globals)).toEqual(['1', 2.5, null, false]);
  });

  test.each([
    [['string'], '', "missing argument #1 to 'f' (string expected)"],
    [['any'], '', "missing argument #1 to 'f' (value expected)"],
    [['string', 'number?'], "'a', {}", "invalid argument #2 to 'f' (number expected, got table)"],
    [['signal', '...boolean'], 'true, 0', "invalid argument #2 to 'f' (boolean expected, got number)"],
    [['integer'], '1.5', "invalid argument #1 to 'f' (number has no integer representation)"],
    [['string'], "'\\255'", "invalid argument #1 to 'f' (string is not valid UTF-8)"],
    [['table'], 'nil', "invalid argument #1 to 'f' (table expected, got nil)"],
    [['ref'], '1', "invalid argument #1 to 'f' (table or thread expected, got number)"],
  ])('with %j refuses f(%s)', async (params, args, message) => {
    expect(await raised(`f(${args})`, echo(...params))).toBe(message);
  });

  test('refuses a wrong definition at once', () => {
    expect(() => echo('text')).toThrow(/params\[0\].*'text'/);
    expect(() => echo('...any', 'any')).toThrow(/params\[0\] must be the last/);
    expect(() => host.fn({ param: [] }, () => {})).toThrow(/unknown option 'param'/);
  });

  test('has a signal that fires on a cancel and at the end of the script, but not after an answer', async () => {
    const signals = {};
    const wait = host.fn({ params: ['string', 'signal'] }, (name, signal) => {
      signals[name] = signal;
      return name === 'answered' ? Promise.resolve() : new Promise(() => {});
    });
    const source = `local fiber = require 'fiber'
      local job = fiber.launch('job', wait, 'cancelled')
      fiber.daemon('daemon', wait, 'left')
      wait('answered')
      fiber.cancel(job)
      fiber.yield()
      return aborted()`;
    const aborted = () => Object.keys(signals).filter((name) => signals[name].aborted);
    expect(await run(source, { wait, aborted })).toEqual([['cancelled']]);
    expect(aborted()).toEqual(['cancelled', 'left']);
  });
});

describe('host.userdata', () => {
  class Counter {
    count = 0;
    add(amount) {
      this.count += amount;
      return this;
    }
    reset() {}
  }

  test('shows the listed methods and nothing else, and comes back as the object', async () => {
    const object = new Counter();
    const counter = host.userdata(object, { name: 'Counter', methods: ['add'] });
    const source = `return typeof(counter), counter:add(2):add(3) == counter, counter.reset, counter.count,
      counter.constructor, type(getmetatable(counter)), counter`;
    const results = await run(source, { counter });
    expect(results.pop()).toBe(object);
    expect([...results, object.count]).toEqual(['Counter', true, null, null, null, 'string', 5]);
  });

  test('checks that a method is called on its own object', async () => {
    const counter = host.userdata(new Counter(), { name: 'Counter', methods: ['add'] });
    expect(await raised('counter.add(1)', { counter })).toBe(
      "invalid argument #1 to 'add' (Counter expected, got number)",
    );
  });

  test('keeps a plain object opaque when the host echoes it', async () => {
    const account = host.userdata({ secret: 7 }, { methods: { half: (object) => object.secret / 2 } });
    const source = 'local same = echo({ account })[1] return same == account, same.secret, same:half()';
    expect(await run(source, { account, echo: (value) => value })).toEqual([true, null, 3.5]);
  });

  test('refuses a method that the object lacks', () => {
    expect(() => host.userdata({}, { methods: ['add'] })).toThrow(/'add'/);
  });
});

describe('a script function', () => {
  test('runs as a fiber, or at once with sync', async () => {
    const session = new Runtime({ globals: { later: async (x) => x } }).session();
    const [double, slow] = await session.run(
      'return function(n) return n * 2, 0 end, function(n) return later(n) end',
    );
    expect([await double(2), await double.all(2), double.sync(3), await slow(4)]).toEqual([4, [4, 0], 6, 4]);
    expect(() => slow.sync(1)).toThrow(/block/);
    await session.close();
    await expect(double(1)).rejects.toThrow(/ended/);
    expect(() => double.sync(1)).toThrow(/ended/);
  });

  test('is the same wrapper every time, and goes back in as the original', async () => {
    const globals = { same: (a, b) => a === b, echo: (f) => f };
    expect(await run('local function f() end return same(f, f), echo(f) == f', globals)).toEqual([
      true,
      true,
    ]);
  });

  test('can be called back during a host call, and its error arrives unchanged', async () => {
    const globals = { now: (f) => f.sync(1), soon: (f) => f(2) };
    expect(await run('local function f(n) return n + 1 end return now(f), soon(f)', globals)).toEqual([2, 3]);
    expect(await raised("now(function() error('bad') end)", globals)).toBe('bad');
    expect(await raised("soon(function() error('bad') end)", globals)).toBe('bad');
  });
});

describe('a ref', () => {
  async function withRefs(source, use) {
    const refs = [];
    const keep = host.fn({ params: ['...ref'] }, (...kept) => void refs.push(...kept));
    const session = new Runtime({ globals: { keep, later: async (x) => x } }).session();
    await session.run(source);
    await use(refs, session);
    await session.close();
  }

  test('reads, writes and calls the table itself', () =>
    withRefs(
      `door = setmetatable({ width = 2 }, { __index = { area = function(self, h) return self.width * later(h) end } })
       keep(door, door)`,
      async ([door, again], session) => {
        expect(again).toBe(door);
        door.set('width', 3);
        expect([door.get('width'), door.get('none'), await door.call('area', 2)]).toEqual([3, null, 6]);
        await expect(door.call('slam')).rejects.toThrow("missing method 'slam'");
        expect(() => door.status()).toThrow('needs a ref to a thread');
        session.set('back', door);
        expect(await session.run('return back == door')).toEqual([true]);
        expect(await raised('get()', { get: () => door })).toContain('another script');
      },
    ));

  test('resumes a thread', () =>
    withRefs(
      'keep(coroutine.create(function(a) error(coroutine.yield(later(a), 2), 0) end))',
      async ([thread]) => {
        expect([await thread.resume(1), thread.status()]).toEqual([[1, 2], 'suspended']);
        await expect(thread.resume('bad')).rejects.toMatchObject({ value: 'bad' });
        expect(thread.status()).toBe('dead');
      },
    ));
});
