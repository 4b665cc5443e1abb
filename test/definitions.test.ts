// types/ names exactly what a script finds: no member is missing, and none is made up.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Runtime, VirtualClock } from '../src/index.js';
import { installSystemModules } from '../src/node/index.js';
import { isPublicBuiltIn, SYSTEM_MODULES } from '../src/script/modules/built-in.js';
import { readLibScripts } from '../tools/lib-scripts.mjs';
import { makeFolder, ROOT, start } from './support/processes.js';

const DEFINITIONS = readFileSync(join(ROOT, 'types/raffia.d.luau'), 'utf8');
const LUAU_GLOBALS = `_G _VERSION assert bit32 buffer coroutine debug error gcinfo getfenv
  getmetatable ipairs loadstring math newproxy next os pairs pcall print rawequal rawget rawlen rawset
  require select setfenv setmetatable string table tonumber tostring type typeof unpack utf8 vector xpcall`.split(
  /\s+/,
);

const findAll = (pattern, text = DEFINITIONS) => [...text.matchAll(pattern)].map((match) => match.slice(1));
const MODULES = findAll(/^ {4}(\w+): \(name: string\) -> (\w+),$/gm);

/** A type that can be called has its members in a table type of their own. A function has none. */
function declaredMembers(type) {
  const [[definition]] = findAll(new RegExp(`^(?:export )?type ${type} = (.*(?:\\n .*)*)`, 'gm'));
  const [members] = /\w+Members/.exec(definition) ?? [];
  if (definition.startsWith('typeof')) return declaredMembers(members);
  return findAll(/^ {4}(\w+):/gm, definition)
    .flat()
    .sort();
}

/** With those that it inherits, and without the private ones. */
async function realMembers(expression) {
  const runtime = new Runtime({ clock: new VirtualClock() });
  installSystemModules(runtime, { read: [ROOT], run: [process.execPath] });
  const source = `local subject, names = ${expression}, host.array {}
    while type(subject) == 'table' do
      for key in pairs(subject) do table.insert(names, key) end
      subject = getmetatable(subject)
    end
    return names`;
  const [names] = await runtime.run(source, { args: [ROOT, process.execPath] });
  return [...new Set(names)].sort();
}

const isPublic = (name) => !name.startsWith('_');

test('every built-in module has a type', () => {
  const names = [...readLibScripts().keys(), ...SYSTEM_MODULES, 'json'].filter(isPublicBuiltIn);
  expect(MODULES.map(([name]) => name).sort()).toEqual(names.sort());
});

test("every global that is not Luau's own is declared", async () => {
  const added = (await realMembers('getfenv()')).filter((name) => !LUAU_GLOBALS.includes(name));
  expect(
    findAll(/^declare (?:function )?(?!_)(\w+)/gm)
      .flat()
      .sort(),
  ).toEqual(added);
});

test('every function has a line for the editor to show', () => {
  const functions = findAll(
    /^(.*)\n(?:declare function | {4}(?=\w+: [(<].*\) -> ))(?!_)(\w+)(?!\w|: \(name: string\) ->)/gm,
  );
  expect(functions.length).toBeGreaterThan(100);
  expect(functions.filter(([above]) => !above.trim().startsWith('--- '))).toEqual([]);
});

test.each([
  ...MODULES.map(([name, type]) => [type, `require '${name}'`]),
  ['LLLibrary', 'LL'],
  ['HostLibrary', 'host'],
  ['TaskModule', 'task'],
  ['Lock', "require('sync').Lock()"],
  ['Semaphore', "require('sync').Semaphore(1)"],
  ['Event', "require('sync').Event()"],
  ['WaitFor', "require('leap').WaitFor(0)"],
  ['Replies', "require('leap').generate(require('leap').cmdpump(), { op = 'ping' })"],
  ['Timer', "require('timers').Timer(1, 'wait')"],
  ['Scope', "require('fiber').scope(table.clone)"],
  [
    'FiberRecord',
    "(function(f) f.launch('f', function() f.sleep(1) end) f.yield() return f.list()[2] end)(require 'fiber')",
  ],
  ['FileMetadata', "require('fs').metadata((...))"],
  ['ExecResult', `require('process').exec(arg[2], { '-e', 'process.kill(process.pid)' })`],
])('%s has the members of %s', async (type, expression) => {
  expect(declaredMembers(type)).toEqual((await realMembers(expression)).filter(isPublic));
});

/** What the type checker is shown of `/project/main.luau`. Without `files`, plugins may not read any. */
async function transform(source, files, filePath = '/project/main.luau') {
  const lsp = { Uri: { file: (path) => path }, fs: files && { exists: (path) => files.includes(path) } };
  const runtime = new Runtime({
    globals: { lsp },
    modules: { plugin: readFileSync(join(ROOT, 'types/plugin.luau')) },
  });
  const [edits] = await runtime.run("return host.array(require('plugin').transformSource(...))", {
    args: [source, { filePath }],
  });
  const lines = source.split('\n').map((line) => [...Buffer.from(line)]);
  for (const { startLine, startColumn, endLine, endColumn, newText } of edits.reverse()) {
    expect(endLine).toBe(startLine);
    lines[startLine - 1].splice(startColumn - 1, endColumn - startColumn, ...Buffer.from(newText));
  }
  return lines.map((bytes) => Buffer.from(bytes).toString()).join('\n');
}

test.each(MODULES)("the plugin gives require '%s' its type", async (name) => {
  expect(await transform(`require '${name}'`)).toBe(`__require.${name} '${name}'`);
});

test('the plugin finds each way to write a require, and no other call', async () => {
  const others = "require './fiber' require 'mine' my.require 'fiber' unrequire 'fiber' require 'fiber/x'";
  expect(await transform(`${others}\r\nlocal a, b = 'é', require("leap").done, require'fs'`)).toBe(
    `${others}\r\nlocal a, b = 'é', __require.leap("leap").done, __require.fs'fs'`,
  );
});

test("the plugin leaves a name to the script's own file, as require does", async () => {
  const files = ['/project/util.luau', '/project/json/init.lua'];
  const source = "require 'util' require 'json' require 'sync'";
  expect(await transform(source, files)).toBe("require 'util' require 'json' __require.sync 'sync'");
  expect(await transform("require 'util'", files, files[0])).toBe("__require.util 'util'");
});

// These need luau-lsp itself, whose path they take from LUAU_LSP_BIN.
describe.runIf(process.env.LUAU_LSP_BIN).each([false, true])('luau-lsp, with the new solver %s', (isNew) => {
  async function analyze(source) {
    const read = (file) => readFileSync(join(ROOT, file), 'utf8');
    const cwd = makeFolder({
      'settings.json': /```json\n([^`]*)/.exec(read('docs/editors.md'))[1],
      'node_modules/raffia/types/raffia.d.luau': DEFINITIONS,
      'node_modules/raffia/types/plugin.luau': read('types/plugin.luau'),
      'main.luau': `--!strict\n${source}`,
    });
    const args = ['analyze', `--flag:LuauSolverV2=${isNew}`, '--settings', 'settings.json', 'main.luau'];
    const { stdout, stderr } = await start(process.env.LUAU_LSP_BIN, args, { cwd }).result;
    return (stdout + stderr).split('\n').filter((line) => line !== '' && !line.startsWith('[INFO]'));
  }

  test('accepts what a script may do', async () => {
    const source = `local leap, timers = require 'leap', require('timers')
timers.Timer(1, 'wait')
task.delay(nil, leap.done)
task.spawn(error, 'late', 0)
collectgarbage()
local counter = leap.WaitFor(1)
counter.count = 0
for item in require('WaitQueue')(3) do print(item, host.null, LL.source_dir()) end`;
    expect(await analyze(source)).toEqual([]);
  });

  test('finds a misspelt member', async () => {
    expect(await analyze("require('fiber').slep(1)")).toEqual([expect.stringContaining("'slep' not found")]);
  });
});
