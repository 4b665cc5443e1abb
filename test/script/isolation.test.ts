// A script reaches nothing of the host's, nor of another script's, whatever names it uses.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { host, Runtime } from '../../src/index.js';
import { isPublicBuiltIn, SYSTEM_MODULES } from '../../src/script/modules/built-in.js';
import { readLibScripts } from '../../tools/lib-scripts.mjs';
import { failureOf, makeRuntime } from '../support/scripts.js';

const WORDS = [
  ...Object.getOwnPropertyNames(Object.prototype),
  'prototype',
  'length',
  'then',
  'toJSON',
  '$0',
  '0',
];
const PUNCTUATION = ['"', "'", '`', '${', '\\', '*/', '\n', '\u2028', '</script>', ');', '$&', 'é'];
const word = fc.constantFrom(...WORDS);
const text = fc.oneof(
  word,
  fc
    .array(fc.constantFrom(...WORDS, ...PUNCTUATION), { minLength: 1, maxLength: 4 })
    .map((parts) => parts.join('')),
);
const holds = (arbitrary, predicate) =>
  fc.assert(fc.asyncProperty(arbitrary, predicate), { seed: 9, numRuns: 80 });

describe("a name from JavaScript's own vocabulary", () => {
  test('is an ordinary key through arguments, functions, requests and results', () =>
    holds(fc.tuple(text, text), async ([key, value]) => {
      const runtime = new Runtime({ globals: { echo: async (data) => [data] } });
      runtime.api('Echo', { ops: { back: ({ data }) => ({ data }) } });
      const data = { [key]: { [key]: value } };
      const source = "return require('leap').request('Echo', { op = 'back', data = echo(...)[1] }).data";
      const [result] = await runtime.run(source, { args: [data] });
      expect(JSON.stringify(result)).toBe(JSON.stringify(data));
      expect(Object.getPrototypeOf(result)).toBe(Object.prototype);
    }));

  test.each(['then', 'toJSON', 'toString', 'valueOf'])(
    'cannot make the host call a function: %s',
    async (key) => {
      const runtime = new Runtime({ globals: { echo: async (data) => data, call: (fn) => fn() } });
      for (const use of ['return trap', 'echo(trap)', 'call(function() return trap end)']) {
        const error = await failureOf(runtime.run(`local trap = { [...] = error } ${use}`, { args: [key] }));
        expect(error.message).toContain(`.${key}: JavaScript would call`);
      }
    },
  );

  test('finds nothing in what the host has handed over', () =>
    holds(word, async (name) => {
      const handle = host.userdata(new Map(), { name: 'Store', methods: ['get'] });
      const source = `local name, found = ..., {}
        for _, subject in { _G, '', print, select(2, ...) } do
          local isOk, member = pcall(function() return subject[name] end)
          if isOk and member ~= nil then table.insert(found, typeof(subject)) end
        end
        return table.concat(found)`;
      const args = [name, {}, [1], new Map(), () => {}, handle, host.null];
      expect(await new Runtime().run(source, { args })).toEqual(['']);
    }));

  test('is a global only if the host has given it', () =>
    holds(text, async (name) => {
      const runtime = new Runtime();
      expect(await runtime.run('return _G[...]', { args: [name], globals: { [name]: 1 } })).toEqual([1]);
      expect(await runtime.run('return _G[...]', { args: [name] })).toEqual([null]);
    }));

  test('is a module only if the host has given it', () =>
    holds(word, async (name) => {
      const run = (modules) => new Runtime({ modules }).run('return require(...)', { args: [name] });
      expect(await run({ [name]: 'return 1' })).toEqual([1]);
      expect((await failureOf(run({}))).message).toContain('not found');
    }));

  test('reaches a loader as it was written', () =>
    holds(text, async (rest) => {
      // An absolute path is refused.
      const name = `lib${rest}`;
      const runtime = new Runtime({ modules: (asked) => (asked === name ? 'return 1' : undefined) });
      expect(await runtime.run('return require(...)', { args: [name] })).toEqual([1]);
    }));

  test('is an op only if the API has it', () =>
    holds(text, async (op) => {
      const source = "return require('leap').try('Probe', { op = ... }).error";
      expect(await makeRuntime().runtime.run(source, { args: [op] })).toEqual([
        expect.stringContaining('unknown op'),
      ]);
    }));

  test('stays text as the name of a chunk', () =>
    holds(text, async (name) => {
      const source = "local _, inner = pcall(loadstring('error(\"x\")', '=' .. ...)) error(inner)";
      const error = await failureOf(new Runtime().run(source, { name, args: [name] }));
      expect(error.message).toBe(`${name}:1: ${name}:1: x`);
    }));
});

describe('scripts on one runtime', () => {
  const modules = [...readLibScripts().keys(), 'json', 'own'].filter(
    (name) => name === 'own' || (isPublicBuiltIn(name) && !SYSTEM_MODULES.includes(name)),
  );
  /** Marks every table that it can reach and write to. Returns how many those are, and how many had a mark. */
  const MARK = `
    local fiber, seen, tables = require 'fiber', {}, {}
    local function visit(value)
      if value == nil or value ~= value or seen[value] then return end
      seen[value] = true
      visit(getmetatable(value))
      if type(value) == 'function' then visit(getfenv(value)) end
      if type(value) ~= 'table' then return end
      table.insert(tables, value)
      for key, item in next, value do visit(key) visit(item) end
    end
    local function visitStack()
      for level = 0, 20 do
        visit(debug.info(level, 'f'))
        visit(select(2, pcall(getfenv, level)))
      end
    end
    visit { _G, '', vector.zero, fiber.running() }
    for _, name in ... do visit(require(name)) end
    fiber.scope(visitStack)
    task.spawn(visitStack)
    local marked, found = 0, 0
    for _, reached in tables do
      if rawget(reached, 'mark') then found += 1 end
      if pcall(rawset, reached, 'mark', true) then marked += 1 end
    end
    return marked, found, (pcall(require, 'kernel'))`;

  test('share no table that they can change, with each other or with the host', async () => {
    const settings = { nested: {} };
    const handle = host.userdata(new Map(), { name: 'Store', methods: ['get'] });
    const runtime = new Runtime({
      globals: { settings, handle, fn: () => 1 },
      modules: { own: 'return { {} }' },
    });
    const script = runtime.compile(MARK);
    for (let run = 0; run < 2; run++) {
      const [marked, ...rest] = await runtime.run(script, { args: [modules] });
      expect(marked).toBeGreaterThan(30);
      expect(rest).toEqual([0, false]);
    }
    expect(settings).toEqual({ nested: {} });
  });
});

describe.each([
  ['a plain object', () => ({ secret: 'secret' })],
  ['an array', () => ['secret']],
  ['a URL', () => new URL('https://secret.invalid')],
  [
    'an instance',
    () =>
      new (class Vault {
        secret = 'secret';
      })(),
  ],
])('a userdata that wraps %s', (_, make) => {
  test.each([
    "leap.try('Echo', { op = 'member', member = handle })",
    "leap.try('Echo', { op = handle })",
    "leap.try('Echo', { op = { handle } })",
    "leap.try('Echo', { op = { { handle, 1, 2 } } })",
    "leap.try('Echo', { op = { 'positional' }, args = handle })",
    "leap.try('Echo', { op = 'positional', args = handle })",
    "leap.try('Echo', { op = 'named', args = handle })",
    "leap.try('Echo', { op = 'matched', map = handle, list = handle })",
    "leap.try(leap.cmdpump(), { op = 'newpump', name = handle })",
    "{ pcall(leap.send, 'Echo', handle) }",
    '{ pcall(call, function() error({ handle }) end) }',
  ])('is neither read nor changed by %s', async (expression) => {
    const object = make();
    const globals = { handle: host.userdata(object), call: (fn) => fn() };
    const { runtime } = makeRuntime({ globals });
    const handler = (args) => args;
    runtime.api('Echo', {
      ops: {
        member: ({ member }) => member,
        positional: { positional: 1, handler },
        named: { named: ['secret'], defaults: [0], handler },
        matched: { required: { map: { secret: 0 }, list: [true] }, handler },
      },
    });
    const [seen] = await runtime.run(`local leap = require 'leap' return require('inspect')(${expression})`);
    expect(seen).not.toMatch(/secret/);
    expect(object).toEqual(expect.not.objectContaining({ reply: expect.anything() }));
  });
});
