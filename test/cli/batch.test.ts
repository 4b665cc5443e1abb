import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Progress } from '../../src/cli/batch/progress.js';
import { EACH, inOrder, jsonLines, numbers, resultsIn, runEach } from '../support/batches.js';
import { CLI, makeFolder, raffia, ROOT, startRaffia } from '../support/processes.js';

const PATIENCE = { timeout: 40_000, interval: 10 };

test('files and folders run once each, and without --out show what they make', async () => {
  const cwd = makeFolder({
    'jobs/a.luau': "print('one') print('\\255')",
    'jobs/deep/b.LUA': "return require('helper'), 'é'",
    'jobs/notes.txt': 'no script',
    'jobs/.hidden/c.luau': "error('hidden')",
    'lib/helper.luau': 'return { 1 }',
    'bad.luau': "print('two')\nerror('no')",
  });
  const args = ['batch', 'jobs', './jobs/a.luau', 'bad.luau', '--jobs', '1', '--path', 'lib'];
  const { status, stdout, stderr } = await raffia(args, { cwd, encoding: 'latin1' });
  expect(stdout).toBe('one\n\xff\njobs/deep/b.LUA: [1], "\xc3\xa9"\ntwo\n');
  expect(stderr).toMatch(/^failed bad.luau: bad.luau:2: no\n {2}bad.luau:2\n2 ok, 1 failed in [\d.]+ s\n$/);
  expect(status).toBe(1);
});

test('--out gets a line of format 1 for each job', async () => {
  const source =
    "if ... == 1 then print('hi') return { n = 1 } elseif ... == 2 then error('no') end print('\\255') return 0/0, '\\255'";
  const { status, stdout, results } = await runEach(source, [1, 2, 3]);
  const common = { v: 1, ms: expect.any(Number) };
  const values = [{ $number: 'NaN' }, { $bytes: '/w==' }];
  expect(results).toEqual([
    { ...common, name: 'job.luau#1:6b86b273ff34', ok: true, result: { n: 1 }, output: 'hi\n' },
    {
      ...common,
      name: 'job.luau#2:d4735e3a265e',
      ok: false,
      error: 'job.luau:1: no',
      kind: 'runtime',
      traceback: 'job.luau:1',
      output: '',
    },
    {
      ...common,
      name: 'job.luau#3:4e07408562be',
      ok: true,
      result: values[0],
      results: values,
      output: { $bytes: '/wo=' },
    },
  ]);
  expect([status, stdout]).toEqual([1, '']);
});

test('--resume runs only what has failed or changed, even among equal records', async () => {
  const source = "return require('fs').readFile(...)";
  const { cwd } = await runEach(source, ['a', 'a', 'b', 'a'], ['--allow-read'], { a: 'A' });
  const before = readFileSync(join(cwd, 'out.jsonl'), 'utf8');
  expect(await raffia(EACH, { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('add --resume'),
  });
  writeFileSync(join(cwd, 'b'), 'B');
  writeFileSync(join(cwd, 'in.jsonl'), jsonLines(['a', 'a', 'b', 'b', 'a']));
  const { status, stderr } = await raffia([...EACH, '--resume', '--allow-read'], { cwd });
  expect([status, stderr]).toEqual([0, expect.stringContaining('3 ok, 0 failed, 2 skipped')]);
  expect(readFileSync(join(cwd, 'out.jsonl'), 'utf8').startsWith(before)).toBe(true);
  expect(inOrder(resultsIn(cwd).slice(4)).map(({ result }) => result)).toEqual(['B', 'B', 'A']);
});

test.each([
  ['SIGKILL', 'SIGKILL'],
  ['SIGINT', 130],
])('after %s, --resume ends with one line for each job', async (signal, status) => {
  const source =
    "while ... > 50 and not require('fs').isFile('go') do require('fiber').sleep(0.05) end return ...";
  const cwd = makeFolder({ 'job.luau': source, 'in.jsonl': jsonLines(numbers(300)) });
  const { child, result } = startRaffia([...EACH, '--allow-read'], { cwd });
  await vi.waitUntil(() => resultsIn(cwd).length === 50, PATIENCE);
  child.kill(signal);
  const ending = await result;
  expect(ending.status).toBe(status);
  if (signal === 'SIGINT') expect(ending.stderr).toContain('50 ok, 0 failed, 250 not finished');
  appendFileSync(join(cwd, 'out.jsonl'), '{"v":1,"name":"job.lu');
  writeFileSync(join(cwd, 'go'), '');
  expect((await raffia([...EACH, '--allow-read', '--resume'], { cwd })).status).toBe(0);
  expect(inOrder(resultsIn(cwd)).map(({ result }) => result)).toEqual(numbers(300));
});

test('--timeout and --memory fail a job, and the status is 1', async () => {
  const source =
    'local all = {} while ... == 1 do end while ... == 2 do table.insert(all, table.create(1e4, 0)) end';
  const { status, results } = await runEach(source, [1, 2, 3], ['--timeout', '2', '--memory', '8']);
  expect(results.map(({ error }) => error)).toEqual([
    expect.stringContaining('time limit'),
    expect.stringContaining('memory limit'),
    undefined,
  ]);
  expect(status).toBe(1);
});

test('a host module serves the jobs, and finishes its own work', async () => {
  const host = `export default (runtime) => {
    runtime.api('Log', { ops: { add: ({ n }) => { setTimeout(() => console.log('late', n), 50); return n; } } });
    process.on('exit', () => console.log('exit'));
  }`;
  const source = "return require('leap').request('Log', { op = 'add', n = ... }).data";
  const { stdout, results } = await runEach(source, [7], ['--host', 'host.mjs'], { 'host.mjs': host });
  expect([stdout, results[0].result]).toEqual(['late 7\nexit\n', 7]);
});

test('a fault in a file is found before any job runs', async () => {
  const { status, stderr, cwd } = await runEach('', [], [], { 'in.jsonl': '1\n2\n{' });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^raffia: in.jsonl:3: /)]);
  expect(existsSync(join(cwd, 'out.jsonl'))).toBe(false);
});

test('the jobs before a fault in standard input finish', async () => {
  const cwd = makeFolder({ 'job.luau': 'return (...).a' });
  const args = ['batch', 'job.luau', '--each', '-', '--out', '-'];
  const { status, stdout, stderr } = await raffia(args, { cwd, input: 'a;b\n1;2\n3\n' });
  expect([status, JSON.parse(stdout).result]).toEqual([2, '1']);
  expect(stderr).toContain('raffia: stdin:3: ');
});

test('records run as they arrive, and Ctrl-C ends the wait for more', async () => {
  const cwd = makeFolder({ 'job.luau': 'print((...).a)' });
  const child = spawn(process.execPath, [CLI, 'batch', 'job.luau', '--each', '-'], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  child.stdin.write('{"a":1}\n');
  expect(String(await once(child.stdout, 'data'))).toBe('1\n');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([130, null]);
});

test('a reader that goes away ends the batch quietly', async () => {
  const cwd = makeFolder({ 'job.luau': 'print(...)', 'in.jsonl': jsonLines(numbers(100_000)) });
  const { child, result, printed } = startRaffia(EACH.slice(0, 4), { cwd });
  await printed('\n');
  child.stdout.destroy();
  expect(await result).toMatchObject({ status: 0, stderr: expect.stringContaining('not finished') });
});

test.runIf(existsSync('/dev/full'))('results that cannot be written end the batch', async () => {
  const { status, stderr } = await runEach('', [1], ['--out', '/dev/full']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('the disk is full')]);
});

test('a syntax error in the script of --each is reported once', async () => {
  const { status, stderr } = await runEach('x =', [1, 2]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^raffia: job.luau:1:.*\n$/)]);
});

test.each([
  [['missing.luau'], 'cannot read missing.luau: no such file or folder'],
  [['empty'], 'empty has no .luau or .lua file in it'],
  [['a.luau', '--each', 'missing.csv'], 'cannot read missing.csv'],
  [['a.luau', '--each', 'empty'], 'cannot read empty: it is a folder'],
  [['a.luau', 'a.luau', '--each', '-'], '--each takes one script'],
  [['a.luau', '--resume'], '--resume needs --out'],
  [['a.luau', '--jobs', '0'], 'whole number from 1 up'],
  [['a.luau', '--path', 'missing'], '--path missing'],
  [['a.luau', '--host', 'missing.mjs'], '--host missing.mjs'],
  [['a.luau', '--out', 'missing/out.jsonl'], 'cannot write results to missing/out.jsonl'],
  [['a.luau', '--redis', 'nonsense'], '--redis takes a URL'],
])('batch %j is wrong usage', async (args, message) => {
  const cwd = makeFolder({ 'a.luau': '', 'empty/notes.txt': '' });
  expect(await raffia(['batch', ...args], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test('the bar fits its terminal, and gives way to the summary', () => {
  vi.useFakeTimers();
  vi.stubEnv('TERM', 'xterm');
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs());
  const written = [];
  const progress = new Progress({ isTTY: true, columns: 46, write: (text) => written.push(text) });
  progress.counts = { ok: 4, failed: 1, skipped: 0, total: 10 };
  vi.advanceTimersByTime(100);
  expect(progress.end()).toBe('4 ok, 1 failed, 5 not finished in 0.1 s');
  expect(written).toEqual(['\r\x1b[K[############------------] 5/10  4 ok, 1 fail', '\r\x1b[K']);
});

test('the invoices example', async () => {
  const [cwd, example] = [makeFolder(), join(ROOT, 'examples/invoices')];
  const args = ['batch', join(example, 'invoice.luau'), '--each', join(example, 'orders.csv')];
  const { status } = await raffia([...args, '--allow-write=invoices', '--out', 'out.jsonl'], { cwd });
  expect(inOrder(resultsIn(cwd)).map(({ result, error }) => result?.cents ?? error)).toEqual([
    5400,
    10800,
    "the quantity must be a number, not 'three'",
    113400,
  ]);
  expect(readFileSync(join(cwd, 'invoices/1002.txt'), 'utf8')).toBe(
    'Invoice 1002 for Émile Baudot\n150 x Paper tape at 0.80, less 10%\nTotal: 108.00\n',
  );
  expect(status).toBe(1);
});
