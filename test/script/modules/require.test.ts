import { describe, expect, test } from 'vitest';
import { Runtime, VirtualClock } from '../../../src/index.js';
import { printed, raised, run } from '../values/support.js';

const withModules = (modules) => ({ modules, clock: new VirtualClock() });

describe('a record of modules', () => {
  test('is searched like a tree of files', async () => {
    const modules = {
      'shapes/init': "return require '@self/square'",
      'shapes/square.luau': "return require './side' .. require '../unit' .. require 'side'",
      'shapes/side': "return '2'",
      unit: "return 'cm'",
      '@scope/name': "return 'scoped'",
    };
    expect(await run("return require 'shapes', require '@scope/name'", {}, { modules })).toEqual([
      '2cm2',
      'scoped',
    ]);
  });

  test('has no inherited names, and refuses a wrong entry at once', async () => {
    expect(await raised("require 'constructor'", {}, { modules: {} })).toContain('not found');
    expect(() => new Runtime({ modules: { a: 1 } })).toThrow("modules['a']");
  });
});

describe('a module', () => {
  const slow = { slow: "print('begun') require('fiber').sleep(1) return 'loaded'" };

  test.each(['coroutine.close', 'task.cancel'])('is left to a waiting fiber by %s', async (end) => {
    const source = `local first = task.spawn(require, 'slow')
      task.spawn(function() print(require 'slow') end)
      ${end}(first)`;
    expect(await printed(source, {}, withModules(slow))).toEqual(['begun', 'begun', 'loaded']);
  });

  test('that has blocked a coroutine is no cycle for its resumer', async () => {
    const source = "coroutine.resume(coroutine.create(require), 'slow') print(require 'slow')";
    expect(await printed(source, {}, withModules(slow))).toEqual(['begun', 'loaded']);
  });

  test('runs once in each script, whatever it returns', async () => {
    const lines = [];
    const runtime = new Runtime({ modules: { a: "print('ran')" }, print: (line) => lines.push(line) });
    for (let i = 0; i < 2; i++) await runtime.run("require 'a' require './a'");
    expect(lines).toEqual(['ran', 'ran']);
  });

  const TWO_FIBERS = `local fiber = require 'fiber'
    local function get(name) print(pcall(require, name)) end
    local first = fiber.launch('first', get, 'a')
    fiber.launch('second', get, SECOND or 'a')`;
  const SLEEP = "print('ran') require('fiber').sleep(1)";

  test('that blocks makes a second fiber wait for the same result, or the same failure', async () => {
    expect(await printed(TWO_FIBERS, {}, withModules({ a: `${SLEEP} return 7` }))).toEqual([
      'ran',
      'true\t7',
      'true\t7',
    ]);
    const failure = 'false\ta:1: bad';
    expect(await printed(TWO_FIBERS, {}, withModules({ a: `${SLEEP} error('bad')` }))).toEqual([
      'ran',
      failure,
      failure,
    ]);
  });

  test('is taken over by a waiting fiber if the one that runs it is cancelled', async () => {
    const source = `${TWO_FIBERS} fiber.yield() fiber.cancel(first)`;
    const lines = await printed(source, {}, withModules({ a: `${SLEEP} return 7` }));
    expect(lines.filter((line) => !line.startsWith('false'))).toEqual(['ran', 'ran', 'true\t7']);
  });

  test('can be required again after its thread was closed', async () => {
    const source = `local thread = coroutine.create(require)
      coroutine.resume(thread, 'a') coroutine.close(thread) print(require 'a')`;
    expect(await printed(source, {}, withModules({ a: `${SLEEP} return 7` }))).toEqual(['ran', 'ran', '7']);
  });

  test('in a cycle raises with the cycle, also across fibers', async () => {
    const modules = { a: "require 'b'", b: "require 'c'", c: "require 'b'" };
    expect(await raised("require 'a'", {}, { modules })).toBe('c:1: require cycle: b -> c -> b');
    const crossed = withModules({ a: `${SLEEP} require 'b'`, b: `${SLEEP} require 'a'` });
    const lines = await printed(TWO_FIBERS, { SECOND: 'b' }, crossed);
    expect(lines.slice(2)).toEqual(Array(2).fill('false\tb:1: require cycle: a -> b -> a'));
  });

  test('that fails keeps its value and traceback, and may be tried again', async () => {
    const modules = {
      a: "local function f()\nerror({ code = 1 })\nend\nif not ready then f() end return 'ok'",
    };
    await expect(run("require 'a'", {}, { modules })).rejects.toMatchObject({
      value: { code: 1 },
      traceback: expect.stringMatching(/^a:2 function f\na:4\ntest:1/),
    });
    expect(await run("pcall(require, 'a') ready = true return require 'a'", {}, { modules })).toEqual(['ok']);
  });

  test.each([
    ["'/etc/x'", 'absolute path'],
    ["'C:\\\\x'", 'absolute path'],
    ["''", 'not the name of a module'],
    ['{}', "invalid argument #1 to 'require' (string expected, got table)"],
    ["'broken'", 'broken:1: '],
    ["'binary'", 'binary file'],
    ["'nope'", "module 'nope' not found; tried:\n  nope\n  nope.luau"],
  ])('require(%s) raises', async (name, message) => {
    const modules = { broken: 'return +', binary: new Uint8Array([1, 2, 0]) };
    expect(await raised(`require(${name})`, {}, { modules })).toContain(message);
  });
});

describe('a loader', () => {
  test.each([
    ['sync', (value) => value],
    ['async', async (value) => value],
  ])('that is %s gets each name once, as written', async (_kind, wrap) => {
    const names = [];
    const modules = (name) => (names.push(name), wrap(name === '../é' ? 'return {}' : undefined));
    const source = `local function get() return require '../é' end
      local both = require('fiber').all { get, get }
      return both[1] == both[2], both[1] == get()`;
    expect(await run(source, {}, { modules })).toEqual([true, true]);
    expect(names).toEqual(['fiber', '../é']);
  });

  test('that fails, or answers nonsense, raises in the script', async () => {
    const cause = new Error('offline');
    const failed = run("require 'a'", {}, { modules: () => Promise.reject(cause) });
    await expect(failed).rejects.toMatchObject({ message: "test:1: cannot require 'a': offline", cause });
    expect(await raised("require 'a'", {}, { modules: () => 5 })).toContain('got 5');
  });

  test('may change its answer between scripts', async () => {
    let version = 0;
    const runtime = new Runtime({ modules: () => `return ${++version}` });
    expect([await runtime.run("return require 'a'"), await runtime.run("return require 'a'")]).toEqual([
      [1],
      [2],
    ]);
  });
});

describe('the built-in modules', () => {
  test("keep working when the script's own have their names", async () => {
    const modules = { inspect: "return 'mine'", fiber: "return 'mine'", Queue: "return 'mine'" };
    const source = `local leap = require 'leap'
      require('printf')('%s %s %s', require 'inspect', require 'fiber', leap.request(leap.cmdpump(), { op = 'ping' }))`;
    expect(await printed(source, {}, { modules })).toEqual(['mine mine {\n  reqid = 1\n}']);
  });

  test('that are private cannot be required', async () => {
    const { default: sources } = await import('virtual:lib-scripts');
    const [folder, file] = [...sources.keys()].find((name) => name.includes('/')).split('/');
    expect(await raised(`require '${folder}/${file}'`)).toContain('not found');
    expect(await raised(`return require('util').submoduledir({}, '${folder}')['${file}']`)).toContain(
      'not found',
    );
  });
});

test('a module whose extension is in upper case is found, after all others', async () => {
  const modules = {
    'old.LUA': 'return 1',
    'both.LUAU': 'return 0',
    'both.lua': 'return 2',
    'box/init.LUAU': "return require '@self/item'",
    'box/item.luau': 'return 3',
  };
  const source = "return require 'old', require './both', (require 'box')";
  expect(await new Runtime({ modules }).run(source)).toEqual([1, 2, 3]);
});
