import { describe, expect, test } from 'vitest';
import { printed, raised, run } from '../script/values/support.js';

describe('coro', () => {
  test('launches at once, and a yield of main gives each live thread one turn', async () => {
    const source = `local coro = require 'coro'
      local function count(name, times) for i = 1, times do print(name, i) coro.yield(i) end end
      print((select(2, coro.launch(count, 'a', 1))))
      coro.launch(count, 'b', 3)
      coro.yield() coro.yield() coro.yield() coro.yield()`;
    expect(await printed(source)).toEqual(['a\t1', '1', 'b\t1', 'b\t2', 'b\t3']);
  });

  test('resume returns without a status, and raises the error unchanged', async () => {
    const source = `local coro = require 'coro'
      local thread = coro.launch(function() error(coro.yield(coro.yield(), nil, 3)) end)
      return select('#', coro.resume(thread, 1)), pcall(coro.resume, thread, { 'bad' })`;
    expect(await run(source)).toEqual([3, false, ['bad']]);
  });
});

describe('inspect', () => {
  test.each([
    ["'a\\0' .. '1\\1\\\\\\n'", '"a\\0001\\1\\\\\\n"'],
    [`[['"]]`, `"'\\""`],
    [
      "{ 1, nil, 3, [true] = 1, ['end'] = 2, a = 3 }",
      '{ 1,\n  [3] = 3,\n  [true] = 1,\n  a = 3,\n  ["end"] = 2\n}',
    ],
    [
      '{ print, type, print, coroutine.create(print) }',
      '{ <function 1>, <function 2>, <function 1>, <thread 1> }',
    ],
    [
      'setmetatable({ 1 }, { __index = error })',
      '{ 1,\n  <metatable> = {\n    __index = <function 1>\n  }\n}',
    ],
    ['(function(t) return { t, t } end)({})', '{ <1>{}, <table 1> }'],
    ["{ a = { b = {} } }, { depth = 2, newline = '@', indent = '+' }", '{@+a = {@++b = {...}@+}@}'],
  ])('inspect(%s)', async (args, text) => {
    expect(await run(`return require('inspect')(${args})`)).toEqual([text]);
  });
});

describe('printf', () => {
  test('inspects what is neither number nor string', async () => {
    expect(await printed("require('printf')('%5.1f %s %s %s', 2, 'a', { 'b' }, nil)")).toEqual([
      '  2.0 a { "b" } nil',
    ]);
  });

  test("raises at its caller's line", async () => {
    await expect(run("local printf = require 'printf'\nprintf('%d', 'x')")).rejects.toThrow(
      /^test:2: invalid argument #2/,
    );
  });
});

describe('mapargs', () => {
  const F =
    "local function f(...) local mapped = require('mapargs')({ 'a', 'b', 'c' }, ...) return mapped end";

  test('takes positions or one table', async () => {
    const results = await run(`${F} return f(1, nil, false), f { 1, c = false }, f({ 1 }, 2), f()`);
    expect(results).toEqual([{ a: 1, c: false }, { a: 1, c: false }, { a: [1], b: 2 }, {}]);
  });

  test('refuses an unknown keyword, and one that is given twice', async () => {
    expect(await raised(`${F} f { d = 1 }`)).toBe("unknown keyword argument 'd' (expected a, b, c)");
    expect(await raised(`${F} f { false, a = 1 }`)).toBe(
      "argument 'a' is given both by position and by keyword",
    );
  });
});

describe('util', () => {
  const withUtil = (source, options) => run(`local util = require 'util' ${source}`, {}, options);

  test('equal is deep, sees extra keys on either side, and ends on cycles', async () => {
    const source = `local a, b = {}, {} a.me, b.me = a, b
      return util.equal(a, b), util.equal({ 1 }, { 1, 2 }), util.equal({ x = false }, {}), util.equal(1, {})`;
    expect(await withUtil(source)).toEqual([true, false, false, false]);
  });

  test('setmetamethods adds to the metatable of a given table or a new one', async () => {
    const source = `local t = util.setmetamethods { __len = function() return 1 end }
      util.setmetamethods { t, __call = function() return 2 end }
      return #t, t(), -util.setmetamethods { table = t, __unm = function() return 3 end }`;
    expect(await withUtil(source)).toEqual([1, 2, 3]);
  });

  test('classctor calls new, or the given constructor', async () => {
    const source = `local A = util.classctor {}
      function A:new(x) return { self == A, x } end
      return A(1), util.classctor({}, function(_, x) return -x end)(2)`;
    expect(await withUtil(source)).toEqual([[true, 1], -2]);
  });

  test('submoduledir requires on first use', async () => {
    const source = "local ui = util.submoduledir({}, 'ui') return util.empty(ui), ui.menu, util.count(ui)";
    expect(await withUtil(source, { modules: { 'ui/menu': 'return 5' } })).toEqual([true, 5, 1]);
  });
});
