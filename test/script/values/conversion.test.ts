import fc from 'fast-check';
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { host, Runtime } from '../../../src/index.js';
import { Uuid } from '../../../src/llsd/index.js';
import { raised, run } from './support.js';

const roundTrip = async (value) => (await run('return get()', { get: () => value }))[0];
const refusedIn = (value) => raised('get()', { get: () => value });
const refusedOut = (source) => raised(`${source} take(t)`, { take: () => {} });

describe('strings', () => {
  test('are UTF-8 inside the script', async () => {
    expect(await run('return #text, text:byte(1, 2)', { text: 'é😀' })).toEqual([6, 0xc3, 0xa9]);
  });

  test('that are not UTF-8 come out as bytes, and go in again unchanged', async () => {
    const [bytes, isSame] = await run("return '\\255\\0a', echo('\\255\\0a') == '\\255\\0a'", {
      echo: (x) => x,
    });
    expect([bytes, isSame]).toEqual([new Uint8Array([255, 0, 97]), true]);
  });

  test('keep a leading byte-order mark, and their full length', async () => {
    const text = `\ufeff${'é'.repeat(100_000)}`;
    expect(await roundTrip(text)).toBe(text);
  });
});

describe('into a script', () => {
  test('null is nil, so that it cannot be seen in a map or at the end of a list', async () => {
    const value = { gone: null, list: [1, null, 3, null, undefined] };
    expect(await roundTrip(value)).toEqual({ list: [1, null, 3] });
  });

  test('dates, URLs and LLSD values are their text', async () => {
    const id = '12345678-1234-1234-1234-123456789abc';
    const values = [new Date(0), new URL('http://example.test/a b'), new Uuid(id), { llsdType: 'uuid' }];
    const texts = ['1970-01-01T00:00:00.000Z', 'http://example.test/a%20b', id, { llsdType: 'uuid' }];
    expect(await roundTrip(values)).toEqual(texts);
  });

  test('collections are tables, and binary data is a string', async () => {
    const values = [
      new Map([['a', 1]]),
      new Set([4, 5]),
      new Float32Array([0.5]),
      Buffer.from('xhi').subarray(1),
    ];
    expect(await roundTrip([...values, new Uint8Array([65]).buffer, 2n ** 60n])).toEqual([
      { a: 1 },
      [4, 5],
      [0.5],
      'hi',
      'A',
      2 ** 60,
    ]);
  });

  test("another realm's values are the same", async () => {
    const value = runInNewContext('({ list: [new Uint8Array([65]), new Map([["k", new Date(0)]])] })');
    expect(await roundTrip(value)).toEqual({ list: ['A', { k: '1970-01-01T00:00:00.000Z' }] });
  });

  test('host.null and host.array keep what nil and an empty table would lose', async () => {
    const value = { a: host.null, b: host.array(), c: [] };
    expect(await run('return value.a == host.null, value', { value })).toEqual([
      true,
      { a: null, b: [], c: {} },
    ]);
  });

  const cycle = { list: [{}] };
  Object.assign(cycle.list[0], { up: cycle.list });
  test.each([
    [cycle, 'get().list[0].up: it is a cycle, back to get().list'],
    [{ 'a b': [2n ** 53n + 1n] }, 'get()["a b"][0]: a Luau number cannot hold the BigInt 9007199254740993'],
    [{ pool: new (class Pool {})() }, 'get().pool: it is an instance of Pool'],
    [[Symbol('s')], 'get()[0]: Luau has no symbols'],
    [{ later: Promise.resolve() }, 'get().later: it is a promise'],
    [[new Date(NaN)], 'get()[0]: it is an invalid Date'],
    [[host.multi(1)], 'get()[0]: host.multi can only be'],
    [new Map([[{}, 1]]), 'get(): the keys of a Map must be'],
    [
      { a: Object.defineProperty({}, 'b', { enumerable: true, get: () => JSON.parse('') }) },
      'get().a.b: reading it',
    ],
  ])('refuses what it cannot copy, and names the path (%#)', async (value, message) => {
    expect(await refusedIn(value)).toContain(`cannot convert ${message}`);
  });

  test('refuses what is too deep, too long or repeats itself without end', async () => {
    const nest = (levels, wrap) => Array.from({ length: levels }).reduce(wrap, 1);
    expect(await roundTrip(nest(256, (inner) => [inner]))).toEqual(nest(256, (inner) => [inner]));
    expect(await refusedIn(nest(100_000, (inner) => [inner]))).toContain('nested more than 256 levels');
    expect(await refusedIn(nest(100, (inner) => [inner, inner]))).toContain('would be repeated');
    expect(await refusedIn(new Array(2 ** 31))).toContain('more than a table can hold');
  });
});

describe('out of a script', () => {
  test('nil is null, a sequence is an array and an empty table is an object', async () => {
    const source = 'return nil, { 1, nil, 3 }, {}, host.array {}, { a = host.null }, vector.create(1, 2, 3)';
    expect(await run(source)).toEqual([null, [1, null, 3], {}, [], { a: null }, [1, 2, 3]]);
  });

  test('a table that was emptied, or filled backwards, is judged by what it holds', async () => {
    const source = `local a, b = { 1, x = 1 }, {}
      a[1] = nil
      for i = 40, 1, -1 do b[i] = i end
      return a, b`;
    expect(await run(source)).toEqual([{ x: 1 }, Array.from({ length: 40 }, (_, i) => i + 1)]);
  });

  test('a buffer is a copy of its bytes, and no metamethod runs', async () => {
    const source =
      "return buffer.fromstring('a'), setmetatable({ a = 1 }, { __index = error, __iter = error })";
    expect(await run(source)).toEqual([new Uint8Array([97]), { a: 1 }]);
  });

  test('on a pump an empty table is null, at any depth', async () => {
    const runtime = new Runtime();
    const events = [];
    runtime.pumps.obtain('out').listen('test', (event) => void events.push(event));
    await runtime.run("LL.post_on('out', {}) LL.post_on('out', { a = {}, b = host.array(), c = { {}, 2 } })");
    expect(events).toEqual([null, { a: null, b: [], c: [null, 2] }]);
  });

  test.each([
    ['local t = { a = {} } t.a[1] = t', '.a[1]: it is a cycle, back to take() argument #1'],
    ['local t = table.create(100000, 1) t[100001] = t', '[100001]: it is a cycle'],
    ['local t = { a = { 1, b = 2 } }', ".a: it has mixed keys, such as 1 and 'b'"],
    ['local t = { { [0] = 1 } }', '[1]: it has the key 0'],
    ['local t = { [true] = 1 }', ': it has a boolean as a key'],
    ['local t = { [1e9] = 1 }', ': it is too sparse'],
    ["local t = { ['\\255'] = 1 }", '["\ufffd"]: the key is not UTF-8'],
    ['local t = { co = coroutine.create(print) }', ".co: a thread can only be passed to a 'ref'"],
    ['local t = { newproxy() }', '[1]: it is a userdata that the host did not make'],
  ])('refuses %s', async (source, message) => {
    expect(await refusedOut(source)).toContain(`cannot convert take() argument #1${message}`);
  });

  test.each(["require('WaitQueue')(1)", "require('sync').Event()", "require('leap').WaitFor()"])(
    'takes a table that holds %s, and so does JSON',
    async (source) => {
      const [state, json] = await run(`
        local state = { count = 3, held = ${source}, event = require('sync').Event() }
        return state, require('json').encode { count = 3, event = state.event }`);
      expect([state.count, JSON.parse(json).count]).toEqual([3, 3]);
    },
  );

  test('refuses a small value that stands for a huge one', async () => {
    expect(await refusedOut('local t = {} for i = 1, 100 do t = { t, t } end')).toContain(
      'would be repeated',
    );
    expect(await refusedOut("local t = table.create(1e5, string.rep('x', 1e7))")).toContain('over 512 MB');
  });
});

describe("with names from JavaScript's own vocabulary", () => {
  const words = [
    ...Object.getOwnPropertyNames(Object.prototype),
    ...[
      'prototype',
      'length',
      'then',
      'toJSON',
      'llsdType',
      'undefined',
      '$0',
      '$1',
      '0',
      '1',
      '',
      '__index',
    ],
    ...['`${x}`', '"\'\\', '*/', '\u2028', '</script>', '\0'],
  ];
  const text = fc.oneof(fc.constantFrom(...words), fc.string({ unit: 'binary' }));
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: 'small' },
      fc.oneof(text, fc.double(), fc.boolean()),
      fc.array(tie('value'), { minLength: 1, maxLength: 4 }),
      fc.array(fc.tuple(text, tie('value')), { maxLength: 4 }).map(Object.fromEntries),
    ),
  }));
  const COPY = `local function copy(value)
      if type(value) ~= 'table' then return value end
      local result = {}
      for key, item in value do result[key] = copy(item) end
      return result
    end
    return copy(...), ({}).constructor, ({}).__proto__`;

  test('a value survives being copied in, by the script, and out', async () => {
    const runtime = new Runtime();
    const property = fc.asyncProperty(value, async (input) => {
      const [output, ...inherited] = await runtime.run(COPY, { args: [input] });
      expect(canonical(output)).toEqual(canonical(input));
      expect(inherited).toEqual([null, null]);
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('any bytes survive, as text if they are UTF-8', async () => {
    const runtime = new Runtime();
    const property = fc.asyncProperty(fc.uint8Array({ maxLength: 40 }), async (bytes) => {
      const [output] = await runtime.run('return ...', { args: [bytes] });
      expect(Buffer.from(output)).toEqual(Buffer.from(bytes));
    });
    await fc.assert(property, { seed: 2, numRuns: 300 });
  });

  test('a script cannot set the prototype of what it returns', async () => {
    const [result] = await run('return { __proto__ = { isAdmin = true } }');
    expect([result.isAdmin, Object.keys(result)]).toEqual([undefined, ['__proto__']]);
  });
});

/** Entries and prototypes made plain to see, since matchers themselves read keys such as `constructor`. */
function canonical(value) {
  if (typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.map(canonical);
  const keys = Object.keys(value).sort();
  return [
    Object.getPrototypeOf(value) === Object.prototype,
    ...keys.map((key) => [key, canonical(value[key])]),
  ];
}
