import { describe, expect, test } from 'vitest';
import { Dispatcher, DispatchError, UnknownOpError } from '../../src/events/index.js';
import { deferred, setUp, turns } from './harness.js';

const failure = (pattern) => [{ error: expect.stringMatching(pattern), reqid: 1 }];
const raise = (error) => () => {
  throw error;
};

function calc(ops = {}, options = {}) {
  const world = setUp();
  const api = world.hub.api('Calc', {
    description: 'Sums.',
    ops: {
      negate: { positional: 1, handler: ([n]) => -n },
      add: { description: 'Adds.', positional: ['real', 'integer'], handler: ([a, b]) => a + b },
      reset: { positional: 0, handler: () => {} },
      named: { named: ['a', 'b', 'c'], defaults: [1, 2], handler: (args) => args },
      whole: { required: ['x', 'y'], handler: (request) => [request] },
      value: ({ value }) => value,
      ...ops,
    },
    ...options,
  });
  return { ...world, api, ask: (request, reqid) => world.ask('Calc', request, reqid) };
}

describe('calling styles', () => {
  test('a whole-request op gets the request itself', () => {
    const { api, ask } = calc();
    const request = { op: 'whole', x: 1, y: null, extra: 3 };
    expect(api.call(request)[0]).toBe(request);
    expect(ask({ op: 'whole' })).toEqual(failure("^Calc op 'whole': missing x, y$"));
    expect(() => api.call('whole')).toThrow('missing x, y');
  });

  test.each([
    [{ op: 'add', args: ['1.5', 2.9] }, { data: 3.5 }],
    [{ op: 'negate', args: 2 }, { data: -2 }],
    [{ op: 'negate', args: [2] }, { data: -2 }],
    [{ op: 'reset', args: { any: 'thing' } }, {}],
    [
      { op: 'named', a: 0, extra: 1 },
      { a: 0, b: 1, c: 2 },
    ],
    [
      { op: 'named', a: 9, args: { a: null, c: null } },
      { a: null, b: 1, c: null },
    ],
    [
      { op: 'named', args: [7, 8] },
      { a: 7, b: 8, c: 2 },
    ],
  ])('%j', (request, reply) => {
    expect(calc().ask(request)).toStrictEqual([{ ...reply, reqid: 1 }]);
  });

  test.each([
    [{ op: 'add' }, 'missing args'],
    [{ op: 'add', args: [1] }, 'expected 2 arguments, got 1'],
    [{ op: 'add', args: 1 }, 'expected 2 arguments, got 1'],
    [{ op: 'add', args: [1, 2, 3] }, 'expected 2 arguments, got 3'],
    [{ op: 'add', args: [1, []] }, 'argument 1: expected number, got array'],
    [{ op: 'negate', args: { n: 1 } }, 'got a map'],
    [{ op: 'negate', args: null }, 'got 0'],
    [{ op: [['reset', [1]]] }, 'expected 0 arguments'],
    [{ op: 'named', a: 1, args: null }, 'missing a$'],
    [{ op: 'named', args: 5 }, 'got number'],
    [{}, "'op' must name an op"],
    [{ op: '' }, "'op' must name an op"],
    [{ op: 5 }, 'got 5'],
    [{ op: 'bogus' }, "'bogus': unknown op"],
    [{ op: 'constructor' }, 'unknown op'],
    [{ op: '__proto__' }, 'unknown op'],
  ])('%j is an error', (request, message) => {
    const { ask, log } = calc();
    expect(ask(request)).toEqual(failure(`^Calc.*${message}`));
    expect(log.warning).toHaveLength(1);
  });

  test('named: surplus items are logged, all missing names listed, types converted', () => {
    const named = { toString: 'string', b: 'boolean', c: 'any' };
    const { ask, log } = calc({ typed: { named, defaults: { c: 5 }, handler: (args) => args } });
    expect(ask({ op: 'typed', args: [1, 'x', 3, 4] })).toEqual([{ toString: '1', b: true, c: 3, reqid: 1 }]);
    expect(log.warning).toEqual([expect.stringContaining('surplus')]);
    expect(ask({ op: 'typed' })).toEqual(failure('missing toString, b$'));
  });

  test('both keys are configurable', () => {
    const { api, ask } = calc({}, { key: 'do', argsKey: 'with' });
    expect([api.key, api.argsKey]).toEqual(['do', 'with']);
    expect(ask({ do: 'add', with: [1, 2] })).toEqual([{ data: 3, reqid: 1 }]);
    expect(ask({ do: ['negate'], with: [1] })).toEqual([{ data: [-1], reqid: 1 }]);
    expect(ask({ op: 'reset' })).toEqual(failure("'do' must name"));
  });

  test('a target is got anew for each call', () => {
    let id = 0;
    const { api } = calc({
      who: {
        target: () => ({ id: ++id }),
        handler() {
          return this.id;
        },
      },
    });
    expect([id, api.call('who'), api.call('who')]).toEqual([0, 1, 2]);
  });
});

describe('results', () => {
  test.each([
    [Object.freeze({ a: 1 }), { a: 1, reqid: 1 }],
    [{ reqid: 'own' }, { reqid: 'own' }],
    [{ warnings: [] }, { reqid: 1 }],
    [JSON.parse('{"__proto__": {"a": 1}}'), JSON.parse('{"__proto__": {"a": 1}, "reqid": 1}')],
    ...[[], false, 0, '', new Uint8Array(1), new Date(0)].map((data) => [data, { data, reqid: 1 }]),
    [null, { reqid: 1 }],
    [undefined, { reqid: 1 }],
  ])('%j, at once or from a promise', async (value, reply) => {
    const { ask, take } = calc();
    expect(ask({ op: 'value', value })).toStrictEqual([reply]);
    expect(ask({ op: 'value', value: Promise.resolve(value) })).toEqual([]);
    await turns();
    expect(take()).toStrictEqual([reply]);
  });

  test('reqid may be anything; without one, nothing to say is not said', () => {
    const { ask } = calc();
    expect(ask({ op: 'reset' }, { any: ['thing'] })).toEqual([{ reqid: { any: ['thing'] } }]);
    expect(ask({ op: 'reset', reqid: undefined })).toEqual([]);
    expect(ask({ op: 'negate', args: 1, reqid: undefined })).toStrictEqual([{ data: -1 }]);
  });

  test('a throw or a rejection is one error with the message', async () => {
    const { ask, take, log } = calc({ boom: raise(new Error('boom')), late: () => Promise.reject('late') });
    expect(ask({ op: 'boom' })).toEqual([{ error: 'boom', reqid: 1 }]);
    ask({ op: 'late' });
    await turns();
    expect(take()).toEqual([{ error: 'late', reqid: 1 }]);
    expect(log.warning).toEqual(["Calc op 'boom': boom", "Calc op 'late': late"]);
  });

  test('a result that cannot be read is an error', () => {
    const value = Object.defineProperty({}, 'a', { enumerable: true, get: raise(new Error('getter')) });
    expect(calc().ask({ op: 'value', value })).toEqual(failure('getter'));
  });

  test('a bad request without reply is only logged', () => {
    const { pumps, log } = calc();
    for (const request of [{ op: 'bogus' }, null, 'add', [1]])
      expect(pumps.post('Calc', request)).toBe(false);
    expect(log.warning).toEqual(Array(4).fill(expect.stringMatching(/^Calc/)));
  });

  test('a DispatchError gets the context of its own call', async () => {
    const { promise, reject } = deferred();
    const { ask, take } = calc({ one: () => promise, two: () => promise });
    ask({ op: 'one' });
    ask({ op: ['reset', 'two'] });
    reject(new DispatchError('no'));
    await turns();
    expect(take().map(({ error }) => error)).toEqual(["Calc op 'one': no", 'Calc op[1] two: no']);
  });
});

describe('ops that reply by themselves', () => {
  const own = (handler) => calc({ own: { repliesItself: true, handler } });

  test('send only what they send, at once or later', () => {
    let later;
    const { ask, take } = own((_, { reply }) => ((later = reply), reply({ n: 1 }), 'ignored'));
    expect(ask({ op: 'own' })).toEqual([{ n: 1, reqid: 1 }]);
    later();
    later(5);
    expect(take()).toEqual([{ reqid: 1 }, { data: 5, reqid: 1 }]);
    expect(own(() => 1).ask({ op: 'own' })).toEqual([]);
  });

  test('a response is sent once, when the op finishes', async () => {
    const { ask, take, log } = own(async (_, { response }) => {
      response().set('a', 1).warn('careful');
      await null;
      response().set('b', 2).error('partly');
    });
    expect(ask({ op: 'own' })).toEqual([]);
    await turns();
    expect(take()).toEqual([{ a: 1, b: 2, warnings: ['careful'], error: 'partly', reqid: 1 }]);
    expect(log.warning).toEqual(["Calc op 'own': partly", 'careful']);
  });

  test('an empty response is sent too, to the pump under its own key', () => {
    const { ask, client } = own((_, { response }) => void response('answer'));
    expect(ask({ op: 'own', answer: client.replyPump, reply: undefined })).toStrictEqual([{ reqid: 1 }]);
    expect(ask({ op: 'own' })).toEqual([]);
  });

  test.each(['reply', 'answer'])('a throw replaces the response for %s', (key) => {
    const { ask, client } = own((_, { response }) => (response(key).set('a', 1), raise(new Error('boom'))()));
    expect(ask({ op: 'own', reply: undefined, [key]: client.replyPump })).toEqual([
      { error: 'boom', reqid: 1 },
    ]);
  });

  test('must be declared so', () => {
    expect(calc({ own: (_, { reply }) => reply(1) }).ask({ op: 'own' })).toEqual(failure('repliesItself'));
  });
});

describe('batches', () => {
  test('map form', () => {
    expect(calc().ask({ op: { negate: 2, add: [3, 4], reset: null, bogus: 1 } }, 7)).toStrictEqual([
      { negate: -2, add: 7, reset: null, error: 'Calc op[bogus]: unknown op', reqid: 7 },
    ]);
  });

  test('map form waits for all, and joins the errors', async () => {
    const { ask, take } = calc({ late: () => Promise.reject(new Error('late')) });
    expect(ask({ op: { late: null, value: { value: Promise.resolve({ a: 1 }) }, bogus: 1 } })).toEqual([]);
    await turns();
    expect(take()).toEqual([{ value: { a: 1 }, error: 'late\nCalc op[bogus]: unknown op', reqid: 1 }]);
  });

  test.each([
    [{ op: [['negate', 2], 'add', 'reset'], args: [null, [3, 4]] }, { data: [-2, 7, null] }],
    [{ op: [['negate', 2], 'bogus', 'reset'] }, { data: [-2], error: 'Calc op[1] bogus: unknown op' }],
    [
      { op: [['negate', 2, 3], 'reset'] },
      { error: expect.stringMatching(/^Calc op\[0\]: expected the name/) },
    ],
    [{ op: ['reset', ['reset']] }, { data: [null], error: expect.stringMatching(/^Calc op\[1\]/) }],
    [{ op: [['whole', { x: 1, y: 2 }]] }, { data: [[{ x: 1, y: 2 }]] }],
    [{ op: [['named', { a: 0, args: [5] }]] }, { data: [{ a: 0, b: 1, c: 2 }] }],
    [{ op: [] }, {}],
    [{ op: {} }, {}],
  ])('%j', (request, reply) => {
    expect(calc().ask(request)).toStrictEqual([{ ...reply, reqid: 1 }]);
  });

  test('array entries finish one before the next starts', async () => {
    const { ask, take, clock, pass } = calc({
      nap: (seconds, { sleep }) => sleep(seconds).then(() => clock.now()),
    });
    ask({
      op: [
        ['nap', 3],
        ['nap', 1],
      ],
    });
    await pass(5);
    expect(take()).toEqual([{ data: [3, 4], reqid: 1 }]);
  });

  test('may be longer than the stack is deep', () => {
    expect(calc().ask({ op: Array(100_000).fill('reset') })[0].data).toHaveLength(100_000);
  });

  test('__proto__ is an op name like any other', () => {
    const [reply] = calc({ ['__proto__']: () => 1 }).ask({ op: { ['__proto__']: null } });
    expect(JSON.stringify(reply)).toBe('{"__proto__":1,"reqid":1}');
  });
});

describe('direct calls', () => {
  test('return or throw, and send no reply', async () => {
    const { api, client, take } = calc();
    expect(api.call({ op: 'add', args: [1, 2], reply: client.replyPump, reqid: 1 })).toBe(3);
    expect([api.call('negate', 4), api.call({ op: ['reset'] }), take()]).toEqual([-4, [null], []]);
    expect(await api.call('value', { value: Promise.resolve(5) })).toBe(5);
    await expect(api.call('value', { value: Promise.reject(new Error('no')) })).rejects.toThrow('no');
    expect(() => api.call('bogus')).toThrow(UnknownOpError);
    expect(() => api.call('add', [1])).toThrow(expect.objectContaining({ name: 'DispatchError' }));
  });

  test('tryCall is false only for an unknown op', async () => {
    const { api, log } = calc({
      nested: () => api.call('bogus'),
      late: () => Promise.reject(new Error('late')),
    });
    expect([api.tryCall('bogus'), api.tryCall({ op: 'bogus' })]).toEqual([false, false]);
    expect([api.tryCall('negate', 0), api.tryCall({ op: 'late' })]).toEqual([true, true]);
    expect(() => api.tryCall('add')).toThrow('expected 2');
    expect(() => api.tryCall('nested')).toThrow('unknown op');
    await turns();
    expect(log.warning).toEqual(["Calc op 'late': late"]);
  });

  test('a dispatcher needs no pump', () => {
    const { hub } = setUp();
    const dispatcher = new Dispatcher(hub, 'Plain', { ops: { one: () => 1 } });
    expect([dispatcher.call('one'), hub.pumps.has('Plain'), hub.describeApi('Plain')]).toEqual([
      1,
      false,
      null,
    ]);
  });
});

test('ops come and go, and the first of a name stays', () => {
  const { api } = calc();
  expect([api.add('n', () => 1), api.add('n', () => 2), api.call('n')]).toEqual([true, false, 1]);
  expect([api.remove('n'), api.remove('n'), api.tryCall('n')]).toEqual([true, false, false]);
});

test('metadata', () => {
  const { api } = calc({ bare: { named: ['a'], handler() {} } });
  expect(
    api
      .listOps()
      .map(({ name }) => name)
      .join(' '),
  ).toBe('add bare named negate reset value whole');
  expect(api.listOps()[0]).toStrictEqual({ name: 'add', desc: 'Adds.' });
  expect(
    ['value', 'whole', 'add', 'named', 'bare', 'bogus'].map((name) => api.describeOp(name)),
  ).toStrictEqual([
    { name: 'value', desc: '', required: null },
    { name: 'whole', desc: '', required: { x: null, y: null } },
    { name: 'add', desc: 'Adds.', required: [null, null] },
    { name: 'named', desc: '', required: { a: null }, optional: { b: 1, c: 2 } },
    { name: 'bare', desc: '', required: { a: null }, optional: null },
    null,
  ]);
});
