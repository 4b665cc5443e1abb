import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Runtime } from '../../src/index.js';
import { fileLoader } from '../../src/node/index.js';
import { makeFolder } from '../support/processes.js';

/** Runs `source` as app/main.luau, with vendor/ on the search path. */
function runIn(folder, source) {
  const runtime = new Runtime({ modules: fileLoader({ path: [join(folder, 'vendor')] }) });
  return runtime.run(source, { name: join(folder, 'app/main.luau') });
}

/** Files that return their own names. */
const named = (...names) => Object.fromEntries(names.map((name) => [name, `return '${name}'`]));

test("looks in the requiring file's folder, then the script's, then the search path", async () => {
  const expected = ['app/ui/a.luau', 'app/b.luau', 'vendor/c.lua', 'vendor/d/init.luau', 'vendor/util.luau'];
  const folder = makeFolder({
    ...named(...expected, 'app/a.luau', 'app/b.lua', 'vendor/b.luau', 'vendor/c/init.luau'),
    'app/ui/all.luau': "return { require 'a', require 'b', require 'c', require 'd', require 'util' }",
  });
  expect(await runIn(folder, "return require 'ui/all'")).toEqual([expected]);
});

test('an accent in a name finds its file, whether either has it composed or apart', async () => {
  const files = ['app/cafe\u0301.luau', 'app/th\u00e9.luau'];
  const source = "return require 'caf\u00e9', require 'the\u0301'";
  expect(await runIn(makeFolder(named(...files)), source)).toEqual(files);
});

test('relative names start at the file that holds the call, and an init file stands for its folder', async () => {
  const expected = ['app/a.luau', 'app/pkg/a.luau', 'app/pkg/b.luau', 'c.luau'];
  const folder = makeFolder({
    ...named(...expected),
    'app/pkg/init.luau':
      "return function() return require './a', require '@self/a', require './b', require '../c' end",
  });
  expect(await runIn(folder, "return require('./pkg')()")).toEqual(expected);
});

test('aliases come from the nearest .luaurc that has them, in any case, and may lead to one another', async () => {
  const expected = ['app/near/x.luau', 'far/init.luau', 'far/x.luau'];
  const folder = makeFolder({
    ...named(...expected),
    '.luaurc': '{ "aliases": { "near": "./far", "Far": "far//", "chain": "@far/x", "a": "@b", "b": "@a" } }',
    'app/.luaurc': '\ufeff{ // ours\r\n "aliases": { "near": "./near", }, }',
  });
  expect(await runIn(folder, "return require '@near/x', require '@FAR', require '@chain'")).toEqual(expected);
  await expect(runIn(folder, "require '@a'")).rejects.toThrow('@a -> @b -> @a');
  await expect(runIn(folder, "require '@none/x'")).rejects.toThrow('@none is not a valid alias');
});

test('a broken .luaurc is named', async () => {
  await expect(runIn(makeFolder({ 'app/.luaurc': '{' }), "require '@a'")).rejects.toThrow('app/.luaurc');
});

test('a file runs once, whichever names and links lead to it', async () => {
  const folder = makeFolder({ 'app/a.luau': 'return {}' });
  symlinkSync(join(folder, 'app/a.luau'), join(folder, 'app/link.luau'));
  const source =
    "local a = require 'a' return a == require '../app/a', a == require 'link', a == require 'a.luau'";
  expect(await runIn(folder, source)).toEqual([true, true, true]);
});

test('a missing module lists each place that was tried, once', async () => {
  const folder = makeFolder();
  const places = ['app', 'vendor'].flatMap((parent) =>
    ['x.luau', 'x.lua', 'x/init.luau', 'x/init.lua'].map((file) => join(folder, parent, file)),
  );
  const { message } = await runIn(folder, "require 'x'").catch((error) => error);
  expect(message.split('\n  ').slice(1)).toEqual([...places, 'the built-in modules']);
});

test('a file that is named like a built-in module can require that one', async () => {
  const folder = makeFolder({
    'app/util.luau': "return { size = require('util').count }",
    'app/me.luau': "require 'me'",
  });
  expect(await runIn(folder, "return require('util').size { 1, 2 }")).toEqual([2]);
  await expect(runIn(folder, "require 'me'")).rejects.toThrow('require cycle');
});
