import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
} from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Runtime } from '../../../src/index.js';
import { installSystemModules } from '../../../src/node/index.js';
import { LineSplitter } from '../../../src/node/line-splitter.js';
import { makeFolder } from '../../support/processes.js';
import { allow } from './support.js';

/** Scripts may use `in`, which they have as `dir`. Its links lead out, unless their names say otherwise. */
function setUp(files = {}) {
  const top = makeFolder({
    'in/a': 'A',
    'in/sub/b': 'B',
    'in2/c': 'C',
    'out/secret': 'S',
    'out/deep/d': '',
    ...files,
  });
  const links = {
    file: '../out/secret',
    folder: `${top}/out/deep`,
    dangling: '../out/new',
    chain: 'dangling',
  };
  for (const [name, target] of Object.entries({ ...links, inside: 'a', loop: 'loop' }))
    symlinkSync(target, `${top}/in/${name}`);
  const run = allow({ read: [`${top}/in`], write: [`${top}/in`] });
  return {
    top,
    run: (source: string, ...args: unknown[]) => run(`local dir, x = ... ${source}`, `${top}/in/`, ...args),
  };
}

test('any bytes are written, appended and read back', async () => {
  const bytes = Uint8Array.from({ length: 256 }, (_, index) => index);
  const source = `fs.writeFile(dir..'é', x) fs.appendFile(dir..'é', buffer.fromstring(x)) return fs.readFile(dir..'é')`;
  expect(await setUp().run(source, bytes)).toEqual([new Uint8Array([...bytes, ...bytes])]);
});

test('folders are made, listed, moved and removed', async () => {
  const results = await setUp().run(`fs.writeDir(dir..'p/q') fs.writeDir(dir..'p/q')
    fs.copy(dir..'a', dir..'p/copy') fs.move(dir..'p', dir..'r')
    local names, data = fs.readDir(dir..'r'), fs.metadata(dir..'r/copy')
    fs.removeDir(dir..'r') fs.removeFile(dir..'a')
    return names, data, fs.metadata(dir..'r'), fs.isFile(dir..'a'), fs.isDir(dir..'sub'), fs.isFile(dir..'sub/b/c')`);
  const data = expect.objectContaining({ exists: true, kind: 'file', size: 1 });
  expect(results).toEqual([['copy', 'q'], data, { exists: false }, false, true, false]);
});

test('a move or a copy overwrites only when told to', async () => {
  const { run } = setUp();
  for (const call of ['move', 'copy'])
    await expect(run(`fs.${call}(dir..'a', dir..'sub/b')`)).rejects.toThrow('the target exists');
  const source = `fs.copy(dir..'a', dir..'a', true) fs.move(dir..'a', dir..'sub/b', { overwrite = true }) return fs.readFile(dir..'sub/b')`;
  expect(await run(source)).toEqual(['A']);
});

test('a write keeps the mode and the links of a file, and no reader sees half of it', async () => {
  const { top, run } = setUp();
  chmodSync(`${top}/in/a`, 0o640);
  const [sizes] = await run(`local sizes, isDone = {}, false
    fiber.launch('writer', function() fs.writeFile(dir..'inside', string.rep('x', 5e6)) isDone = true end)
    repeat local wasDone = isDone; sizes[tostring(#fs.readFile(dir..'a'))] = true until wasDone
    return sizes`);
  expect({ 1: true, ...(sizes as object) }).toEqual({ 1: true, 5000000: true });
  expect([statSync(`${top}/in/a`).mode & 0o777, lstatSync(`${top}/in/inside`).isSymbolicLink()]).toEqual([
    0o640,
    true,
  ]);
});

test('a write that is cancelled leaves the old file and nothing else', async () => {
  const { top, run } = setUp();
  const [names] =
    await run(`local writer = fiber.launch('writer', fs.writeFile, dir..'sub/b', string.rep('x', 5e7))
    repeat until #fs.readDir(dir..'sub') == 2
    fiber.cancel(writer)
    repeat until #fs.readDir(dir..'sub') == 1
    return fs.readDir(dir..'sub')`);
  expect([names, readFileSync(`${top}/in/sub/b`).length]).toEqual([['b'], 1]);
});

test('thousands of fibers can append at once', async () => {
  const source = `fiber.map(table.create(2000, 'line\\n'), function(line) fs.appendFile(dir..'log', line) end) return fs.readFile(dir..'log')`;
  expect(await setUp().run(source)).toEqual(['line\n'.repeat(2000)]);
});

test.each([
  ["readFile(dir..'none')", /^script:1: fs.readFile '.*none': no such file or folder$/],
  ["readFile(dir..'sub')", /it is a folder, not a file/],
  ["writeFile(dir..'sub', '')", /it is a folder, not a file/],
  ["readFile(dir..'pipe')", /not an ordinary file/],
  ["readFile(dir..'huge')", /over the limit.*fs.lines/],
  ["readFile(dir..'loop')", /too many symbolic links/],
  ["readFile('')", /cannot be empty/],
  ["readFile(dir..'a\\0')", /zero byte/],
  ["removeDir(dir..'a')", /it is not a folder/],
  ["move(dir..'sub', dir..'sub/sub')", /inside the source/],
  ["lines(dir..'none')", /^script:1: fs.lines '.*none': no such file/],
  ["writeFile(dir..'a', {})", /invalid argument #2 to 'fs.writeFile' \(string expected, got table\)/],
])('fs.%s says what is wrong', async (call, message) => {
  const { top, run } = setUp({ 'in/huge': '' });
  execFileSync('mkfifo', [`${top}/in/pipe`]);
  truncateSync(`${top}/in/huge`, 2 ** 29);
  await expect(run(`fs.${call}`)).rejects.toThrow(message);
});

describe('lines', () => {
  const COLLECT = `local all = {} for line in fs.lines(dir..'text') do table.insert(all, line) end return host.array(all)`;
  const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');

  test.each([
    ['LF', 'é\n\nb\n'],
    ['no last line end', 'é\n\nb'],
    ['a BOM and CRLF', '\ufeffé\r\n\r\nb\r\n'],
    ['UTF-16LE', utf16('é\r\n\r\nb')],
    ['UTF-16BE', utf16('é\n\nb\n').swap16()],
  ])('of a file with %s', async (_name, text) => {
    expect(await setUp({ 'in/text': text }).run(COLLECT)).toEqual([['é', '', 'b']]);
  });

  test('of an empty file, and of one with many blocks', async () => {
    expect(await setUp({ 'in/text': '' }).run(COLLECT)).toEqual([[]]);
    const lines = [...Array.from({ length: 100_000 }, (_, index) => `línea ${index}`), 'x'.repeat(1e6)];
    expect(await setUp({ 'in/text': lines.join('\r\n') }).run(COLLECT)).toEqual([lines]);
  });

  test('stop at a line past the limit, and at a file that was replaced', async () => {
    const { top, run } = setUp({ 'in/text': 'one\n' });
    truncateSync(`${top}/in/text`, 2 ** 30);
    await expect(run(COLLECT)).rejects.toThrow('line 2 is longer than');
    await expect(
      run(`for line in fs.lines(dir..'text') do fs.writeFile(dir..'text', '') end`),
    ).rejects.toThrow('replaced');
  });

  test('do not depend on where the bytes are cut', () => {
    const line = fc.string({ unit: fc.constantFrom('a', 'é', '😀', 'ਊ') });
    const property = fc.property(
      fc.array(line, { minLength: 1 }),
      fc.nat(2),
      fc.integer({ min: 1, max: 7 }),
      (lines, form, size) => {
        const text = lines.map((each) => `${each}\r\n`).join('');
        const bytes = [Buffer.from(text), Buffer.from(`\ufeff${text}`), utf16(text)][form];
        const splitter = new LineSplitter();
        const found: string[] = [];
        for (let at = 0; at < bytes.length; at += size)
          found.push(...splitter.push(bytes.subarray(at, at + size)));
        expect([...found, ...splitter.flush()].map((each) => Buffer.from(each, 'latin1').toString())).toEqual(
          lines,
        );
      },
    );
    fc.assert(property, { seed: 1 });
  });
});

describe('permissions', () => {
  const WAYS_OUT = [
    '../out/secret',
    '../in2/c',
    'file',
    'folder/d',
    'folder/../secret',
    'folder/new/newer',
    'dangling',
    'chain',
    'dangling/x',
    'none/../../out/secret',
    'none/../file',
    'a/../file',
  ];
  const snapshot = (top: string) => [
    readdirSync(`${top}/out`, { recursive: true }),
    readFileSync(`${top}/out/secret`, 'utf8'),
  ];

  test.each(WAYS_OUT)('%s leads nowhere', async (path) => {
    const { top, run } = setUp();
    const before = snapshot(top);
    for (const call of ['readFile', 'readDir', 'metadata', 'isFile', 'isDir', 'lines']) {
      await expect(run(`fs.${call}(dir..x)`, path)).rejects.toThrow('--allow-read=');
    }
    for (const call of [
      "writeFile(dir..x, '')",
      "appendFile(dir..x, '!')",
      'writeDir(dir..x)',
      "copy(dir..'a', dir..x, true)",
    ]) {
      await expect(run(`fs.${call}`, path)).rejects.toThrow('--allow-write=');
    }
    await expect(run(`fs.copy(dir..x, dir..'new')`, path)).rejects.toThrow('--allow-read=');
    await expect(run(`leap.request('raffia.fs', { op = 'readFile', path = dir..x })`, path)).rejects.toThrow(
      '--allow-read=',
    );
    expect(snapshot(top)).toEqual(before);
  });

  test('removing and moving act on a link, never through it', async () => {
    const { top, run } = setUp();
    const before = snapshot(top);
    for (const call of [
      "removeFile(dir..'folder/d')",
      "removeDir(dir..'..')",
      "move(dir..'a', dir..'folder/a')",
      "move(dir..'folder/d', dir..'d')",
    ]) {
      await expect(run(`fs.${call}`)).rejects.toThrow('--allow-write=');
    }
    await run(`fs.removeFile(dir..'file') fs.move(dir..'a', dir..'dangling', true) fs.removeDir(dir)`);
    expect([snapshot(top), readdirSync(top)]).toEqual([before, ['in2', 'out']]);
  });

  test('a link cannot be moved onto a path between its check and its use', async () => {
    const { top, run } = setUp();
    await run(`local isDone = false
      for index = 1, 8 do fiber.launch('writer', function() repeat pcall(fs.appendFile, dir..'swap/new', '') until isDone end) end
      for _ = 1, 100 do fs.move(dir..'folder', dir..'swap') fs.move(dir..'swap', dir..'folder') end
      isDone = true`);
    expect(readdirSync(`${top}/out/deep`)).toEqual(['d']);
  });

  test('reading and writing are apart, and an entry may be a link, a file or not there yet', async () => {
    const { top } = setUp();
    const run = allow({ read: [`${top}/in/folder`], write: [`${top}/in/a`, `${top}/fresh`] });
    await run(
      `fs.readFile(... .. '/out/deep/d') fs.writeFile(... .. '/in/a', '') fs.writeDir(... .. '/fresh/x')`,
      top,
    );
    await expect(run(`fs.readFile(... .. '/in/a')`, top)).rejects.toThrow(`--allow-read=${top}/in/a`);
    await expect(run(`fs.writeFile(... .. '/out/deep/d', '')`, top)).rejects.toThrow('--allow-write=');
    await expect(run(`fs.move(... .. '/in/a', ... .. '/fresh/a')`, top)).rejects.toThrow('--allow-read=');
    await expect(allow({})(`fs.isDir(...)`, top)).rejects.toThrow('--allow-read=');
  });

  test('the pump serves the same calls, and checks their arguments', async () => {
    const { run } = setUp();
    const source = `leap.request('raffia.fs', { op = 'writeFile', path = dir..'a', contents = 'é' })
      return leap.request('raffia.fs', { op = 'readFile', path = dir..'a' }).data, leap.try('raffia.fs', { op = 'readFile', path = { 1 } }).error`;
    expect(await run(source)).toEqual(['é', expect.stringContaining('path must be a string')]);
  });

  test('an embedder has the modules only by asking, and wrong permissions are refused', async () => {
    await expect(new Runtime().run("require 'fs'")).rejects.toThrow('installSystemModules');
    for (const wrong of [
      { reed: true },
      { read: 'data' },
      { read: [''] },
      { net: ['https://example.com'] },
    ]) {
      expect(() => installSystemModules(new Runtime(), wrong as never)).toThrow(TypeError);
    }
  });
});
