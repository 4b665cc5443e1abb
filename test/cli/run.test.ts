import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { version } from '../../package.json';
import { CLI, makeFolder, node, raffia, start, startRaffia } from '../support/processes.js';

const JAVASCRIPT_STACK = /^\s+at /m;
const success = (stdout) => ({ status: 0, stdout, stderr: '' });

describe('the script', () => {
  const SHOW = 'print(arg[0], arg.n, ...)';

  test.each([
    [['run', 'my é.LUAU', 'a', '--help'], 'my é.LUAU\t2\ta\t--help\n'],
    [['--verbose', 'my é.LUAU', '--version', '-e'], 'my é.LUAU\t2\t--version\t-e\n'],
    [['--timeout', '9', 'run', '--verbose', 'my é.LUAU', 'run'], 'my é.LUAU\t1\trun\n'],
    [['--verbose', '-e', SHOW, 'run'], '(command line)\t1\trun\n'],
    [['-e', SHOW, 'a'], '(command line)\t1\ta\n'],
    [['-', 'é'], 'stdin\t1\té\n'],
  ])('is given by %j', async (args, stdout) => {
    const cwd = makeFolder({
      'my é.LUAU': Buffer.from(`\ufeff#!/usr/bin/env raffia\r\n${SHOW}\r\n`, 'utf16le'),
    });
    expect(await raffia(args, { cwd, input: SHOW })).toEqual(success(stdout));
  });

  test('is run once, with each option once, when options come before the command', async () => {
    const cwd = makeFolder({ 'host.mjs': "export default () => console.log('host')", 'a.luau': 'print(1)' });
    expect(await raffia(['--host', 'host.mjs', 'run', 'a.luau'], { cwd })).toEqual(success('host\n1\n'));
  });

  test('is followed by what a preloaded module does before the exit', async () => {
    const cwd = makeFolder({
      'flush.cjs': "process.once('beforeExit', () => setImmediate(console.log, 'flushed'))",
    });
    const result = await node(['--require', './flush.cjs', CLI, '-e', 'print(1)'], { cwd });
    expect(result).toEqual(success('1\nflushed\n'));
  });

  test('may return what no host could take', async () => {
    expect(await raffia(['-e', 'local t = { 1, x = 2 } t.t = t return t'])).toEqual(success(''));
  });

  test('clears a weak entry with one collection, also early in a time slice', async () => {
    const code = `local weak, kept = setmetatable({}, { __mode = 'v' }), 0
      for _ = 1, 20 do weak[1] = {} collectgarbage() if weak[1] then kept += 1 end end
      print(kept)`;
    expect(await raffia(['-e', code])).toEqual(success('0\n'));
  });

  test('can force a collection, which clears weak entries and runs destructors', async () => {
    const code = `local weak = setmetatable({}, { __mode = 'v' })
      local function fill() weak[1] = LL.setdtor('test', 'collected', print) end
      fill() collectgarbage() collectgarbage() require('fiber').sleep(0.05)
      print(weak[1])`;
    expect(await raffia(['-e', code])).toEqual(success('collected\nnil\n'));
  });
});

describe('usage', () => {
  test('--version and --help succeed', async () => {
    expect(await raffia(['--version'])).toEqual(success(`${version}\n`));
    expect(await raffia(['--help'])).toEqual(success(expect.stringContaining('--virtual-time')));
  });

  test.each([
    [[], 'no script'],
    [['--nope', 'a.luau'], "unknown option '--nope'"],
    [['--timeout', 'soon', 'a.luau'], "'soon'"],
    [['--memory', '0', 'a.luau'], 'above 0'],
    [['none.luau'], 'cannot read none.luau: no such file'],
    [['lib'], 'cannot read lib: it is a folder'],
    [['image.png'], 'binary file'],
    [['/dev/zero'], 'too large'],
    [['--path', 'none', 'a.luau'], '--path none: no such file'],
    [['--trace', 'none/t.json', 'a.luau'], 'cannot write none/t.json'],
    [['--host', 'none.mjs', 'a.luau'], '--host none.mjs: no such file'],
    [['--host', 'broken.mjs', 'a.luau'], '--host broken.mjs: '],
    [['--host', 'empty.mjs', 'a.luau'], 'default export must be a function'],
    [['--host', 'throws.mjs', 'a.luau'], '--host throws.mjs: no database'],
    [['--host', 'stuck.mjs', 'a.luau'], '--host stuck.mjs: it waits'],
  ])('%j exits 2 and says why', async (args, message) => {
    const cwd = makeFolder({
      'a.luau': "print('ran')",
      'lib/b.luau': '',
      'image.png': '\x89PNG\0\0',
      'broken.mjs': 'export default (',
      'empty.mjs': '',
      'throws.mjs': "export default async () => { throw new Error('no database'); };",
      'stuck.mjs': 'export default () => new Promise(() => {});',
    });
    const result = await raffia(args, { cwd });
    expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
    expect(result.stderr).not.toMatch(JAVASCRIPT_STACK);
  });
});

describe('a failure', () => {
  test('is reported with its place, line, fiber and traceback', async () => {
    const cwd = makeFolder({
      'job.luau':
        "local sum = require 'sum'\nrequire('fiber').launch('invoice', function()\n  sum(nil)\nend)",
      'lib/sum.luau': 'local function sum(order)\n  return order.total\nend\nreturn sum',
    });
    const report = [
      "lib/sum.luau:2: attempt to index nil with 'total'",
      '  2 |   return order.total',
      "in fiber 'invoice', launched at job.luau:2",
      ...['traceback:', '  lib/sum.luau:2 function sum', '  job.luau:3', ''],
    ];
    expect(await raffia(['--path', 'lib', 'job.luau'], { cwd })).toEqual({
      status: 1,
      stdout: '',
      stderr: report.join('\n'),
    });
  });

  test.each([
    ['print(“hi”)', /^\(command line\):1: .*U\+201c.*\n {2}1 \| print\(“hi”\)\n$/],
    ["error('bare', 0)", /^\(command line\):1: bare\n/],
    ['local function f() return 1 + f() end f()', /stack overflow\n(.*\n){1,50}$/],
    ["require('fiber').wait()", /deadlock/],
  ])('of %s exits 1', async (code, report) => {
    expect(await raffia(['-e', code])).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(report),
    });
  });

  test("in the host module's own code stops the script, without a JavaScript stack", async () => {
    const cwd = makeFolder({
      'host.mjs':
        "export default (r) => r.api('A', { ops: { go() { setTimeout(() => { throw new Error('oops'); }); } } });",
    });
    const code = "LL.atexit(function() print('bye') end) post_on('A', { op = 'go' }) LL.sleep(100)";
    const result = await raffia(['--host', 'host.mjs', '-e', code], { cwd });
    expect(result).toEqual({ status: 1, stdout: 'bye\n', stderr: expect.stringContaining('oops') });
    expect(result.stderr).not.toMatch(JAVASCRIPT_STACK);
  });
});

describe('limits', () => {
  test('--timeout exits 124, and does not delay a script that ends sooner', async () => {
    expect(await raffia(['--timeout', '0.2', '-e', 'while true do end'])).toMatchObject({ status: 124 });
    expect(await raffia(['--timeout', '1e9', '-e', 'LL.sleep(0.01)'])).toEqual(success(''));
  });

  const GLUTTONS = [
    'local t = {} while true do t[#t + 1] = { #t } end',
    'local t = {} while true do t[#t + 1] = table.create(1e6, #t) end',
    'local t = {} while true do t[#t + 1] = buffer.create(1e7) end',
    "local s = 'x' while true do s ..= s end",
  ];
  const outOfMemory = { status: 124, stdout: '', stderr: expect.stringContaining('memory') };

  test.each(GLUTTONS)('--memory ends %s', async (code) => {
    expect(await raffia(['--memory', '64', '-e', code])).toEqual(outOfMemory);
  });

  test.each([[[]], [['--memory', '9999']]])(
    "with %j, a script ends before it reaches V8's own limit",
    async (flags) => {
      expect(await node(['--max-old-space-size=200', CLI, ...flags, '-e', GLUTTONS[0]])).toEqual(outOfMemory);
    },
  );

  test('garbage does not count', async () => {
    expect(
      await raffia(['--memory', '32', '-e', 'for i = 1, 300 do local t = table.create(2e5, i) end']),
    ).toEqual(success(''));
  });
});

describe('output', () => {
  test('is the very bytes that were printed', async () => {
    expect(await raffia(['-e', "print('\\255\\0é')"], { encoding: 'hex' })).toEqual(success('ff00c3a90a'));
  });

  test('and the log keep their order, and debug lines need --verbose', async () => {
    const code = "print('a') print_warning('b') print_debug('c') print('d')";
    const run = (flag) =>
      start('sh', ['-c', `"$0" "$1" ${flag} -e "$2" 2>&1`, process.execPath, CLI, code]).result;
    expect((await run('')).stdout).toMatch(/^a\n.*:1: b\nd\n$/);
    expect((await run('--verbose')).stdout).toMatch(/^a\n.*:1: b\n.*:1: c\nd\n$/);
  });

  test('in a burst keeps its order with the log, and comes before the error that ends it', async () => {
    const code = "for i = 1, 5000 do print(i) if i == 3000 then print_info('log') end end error('end', 0)";
    const { stdout } = await start('sh', ['-c', '"$0" "$1" -e "$2" 2>&1', process.execPath, CLI, code])
      .result;
    const lines = stdout.split('\n');
    expect(lines.splice(3000, 1)[0]).toMatch(/log$/);
    expect(lines.slice(0, 5000)).toEqual(Array.from({ length: 5000 }, (_, i) => `${i + 1}`));
    expect(lines[5000]).toMatch(/end$/);
  });

  test('into a closed pipe ends the script quietly, after its cleanups', async () => {
    const code = "LL.atexit(function() print_info('bye') end) while true do pcall(print, 'y') end";
    const { child, result, printed } = startRaffia(['-e', code]);
    await printed('y');
    child.stdout.destroy();
    expect(await result).toMatchObject({ status: 0, stderr: expect.stringMatching(/^.*bye\n$/) });
  });

  test.each([
    ['--help', 0],
    ['--version', 0],
    ['batch --help', 0],
    ['--bogus', 2],
  ])('%s into a closed pipe keeps its status', async (words, status) => {
    const { child, result } = startRaffia(words.split(' '));
    child.stdout.destroy();
    child.stderr.destroy();
    expect((await result).status).toBe(status);
  });

  test.runIf(existsSync('/dev/full'))('help that cannot be written says why', async () => {
    const { result } = start('sh', ['-c', '"$0" "$1" --help >/dev/full', process.execPath, CLI]);
    expect(await result).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^raffia: .*disk is full\n$/),
    });
  });

  test('a closed pipe ends the script if the log finds it first, and shares it', async () => {
    const line = `{ "$0" "$1" -e 'while true do print_info(1) end' 2>&1; echo $? >&3; } 3>&2 | head -n 1`;
    const { result } = start('sh', ['-c', line, process.execPath, CLI]);
    expect(await result).toMatchObject({ stdout: '(command line):1: 1\n', stderr: '0\n' });
  });

  // A host module's `console.log` makes the pipe non-blocking.
  test.each([[undefined], [''], ["console.log('')"]])(
    'waits for a slow reader, and loses nothing (%#)',
    async (setup) => {
      const cwd = makeFolder({ 'host.mjs': `export default () => { ${setup} };` });
      const code = "for i = 1, 5000 do print(string.rep('x', 999)) end print_info('done')";
      const { child, result } = startRaffia(
        [...(setup === undefined ? [] : ['--host', 'host.mjs']), '-e', code],
        { cwd },
      );
      let hasFinished = false;
      child.stderr.on('data', () => (hasFinished = true));
      child.stdout.pause();
      await new Promise((resolve) => setTimeout(resolve, 1000));
      expect(hasFinished).toBe(false);
      child.stdout.resume();
      expect((await result).stdout.trimStart().length).toBe(5_000_000);
    },
  );
});

describe('ending', () => {
  test('Ctrl-C shows where the fibers were, runs the cleanups and exits 130', async () => {
    const code = `local fiber = require 'fiber'
      fiber.launch('sleeper', function() fiber.defer(function() print('cleaned') end) fiber.sleep(100) end)
      fiber.yield() print('ready') while true do end`;
    const { child, result, printed } = startRaffia(['-e', code]);
    await printed('ready');
    child.kill('SIGINT');
    const report =
      /main: running at \(command line\):3\n {2}sleeper: waiting in .*sleep at \(command line\):2\n$/;
    expect(await result).toEqual({
      status: 130,
      stdout: 'ready\ncleaned\n',
      stderr: expect.stringMatching(report),
    });
  });

  test('a second Ctrl-C cuts the cleanups short', async () => {
    const code =
      "LL.atexit(function() print('cleaning') LL.sleep(0.9) print('cleaned') end) print('ready') LL.sleep(100)";
    const { child, result, printed } = startRaffia(['-e', code]);
    for (const cue of ['ready', 'cleaning']) await printed(cue).then(() => child.kill('SIGINT'));
    expect(await result).toMatchObject({ status: 130, stdout: 'ready\ncleaning\n' });
  });

  test('fibers that nothing can ever answer are reported, with status 1', async () => {
    const cwd = makeFolder({
      'host.mjs': "export default (r) => r.api('A', { ops: { go: () => new Promise(() => {}) } });",
    });
    const code =
      "local leap = require 'leap' require('fiber').launch('asker', leap.request, 'A', { op = 'go' })";
    const stderr = expect.stringMatching(/stalled[^]*asker: waiting in .*request/);
    expect(await raffia(['--host', 'host.mjs', '-e', code], { cwd })).toEqual({
      status: 1,
      stdout: '',
      stderr,
    });
  });

  test('a handle that the host module left open does not keep the command alive', async () => {
    const cwd = makeFolder({ 'host.mjs': 'export default () => void setInterval(() => {}, 10);' });
    expect(await raffia(['--host', 'host.mjs', '-e', 'print(1)'], { cwd })).toEqual(success('1\n'));
  });

  test('--trace writes its file, also when the script fails', async () => {
    const cwd = makeFolder();
    const code = "local fiber = require 'fiber' fiber.launch('worker', error, 'bad')";
    expect(await raffia(['--trace', 't.json', '-e', code], { cwd })).toMatchObject({ status: 1 });
    expect(JSON.stringify(JSON.parse(readFileSync(join(cwd, 't.json'), 'utf8')).traceEvents)).toContain(
      'worker',
    );
  });
});
