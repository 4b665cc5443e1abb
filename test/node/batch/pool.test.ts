// Threads run the built files, so the pool is taken from there too.
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { runBatch, ScriptPool } from '../../../dist/node.js';
import { numbers } from '../../support/batches.js';
import { makeFolder, runTypeScript } from '../../support/processes.js';

const HOST = `import { threadId } from 'node:worker_threads';
  let open = 0, calls = 0;
  const ops = {
    thread: () => threadId,
    count: () => ++calls,
    visit: async () => { const seen = ++open; await new Promise((done) => setTimeout(done, 30)); open--; return seen; },
    exit: () => process.exit(3),
    explode: () => new Promise(() => setTimeout(() => { throw new Error('boom'); })),
    exitLater: () => { new BroadcastChannel('exit').onmessage = () => process.exit(); return 1; },
    freeze: () => { for (;;); },
    never: () => new Promise(() => {}),
  };
  export default (runtime) => runtime.api('Host', { ops });`;
const call = (op) => `require('leap').request('Host', { op = '${op}' }).data`;
const SLEEPER = "require('fiber').sleep(0.2) return 'fine'";

function makePool(options = {}) {
  const warnings = [];
  const logger = { debug() {}, info() {}, warning: (message) => warnings.push(message) };
  const hosts = [join(makeFolder({ 'host.mjs': HOST }), 'host.mjs')];
  const pool = new ScriptPool({ threads: 1, hosts, logger, ...options });
  onTestFinished(() => pool.stop());
  return { pool, warnings, runAll: (sources) => Promise.all(sources.map((source) => pool.run(source))) };
}

const verdicts = (results) => results.map(({ ok, result, kind }) => (ok ? result : kind));

test('a job has its arguments, values, output and log', async () => {
  const { pool, warnings } = makePool();
  const args = [NaN, new Uint8Array([255]), { list: ['é'] }];
  expect(await pool.run("print('é', 1) print_warning('mind') return ...", { name: 'mine', args })).toEqual({
    ...{ name: 'mine', ok: true, result: NaN, results: args },
    ...{ output: 'é\t1\n', ms: expect.any(Number) },
  });
  expect(warnings).toEqual([expect.stringMatching(/^\[mine\] .*mind/)]);
});

test('a failure is a result, and costs no other', async () => {
  const { runAll } = makePool();
  const results = await runAll([
    "print(1) error('no')",
    'x =',
    'return print',
    "require('fiber').wait()",
    SLEEPER,
  ]);
  expect(verdicts(results)).toEqual(['runtime', 'syntax', 'runtime', 'deadlock', 'fine']);
  expect(results[0]).toMatchObject({ error: 'script:1: no', output: '1\n', traceback: 'script:1' });
  expect(results[2].error).toMatch(/^cannot keep the result: it holds a function/);
});

test('many jobs share a thread, up to `jobs`', async () => {
  const results = await makePool({ jobs: 5 }).runAll(Array(20).fill(`return ${call('visit')}`));
  expect(Math.max(...verdicts(results))).toBe(5);
});

test('jobs are spread over `threads`', async () => {
  const results = await makePool({ threads: 2 }).runAll(Array(8).fill(`return ${call('thread')}`));
  expect(new Set(verdicts(results)).size).toBe(2);
});

test('loops and waits time out, and those beside them do not', async () => {
  const { runAll } = makePool({ limits: { wallMs: 800 } });
  const napper = "for _ = 1, 120 do require('fiber').sleep(0.001) end return 'fine'";
  const loops = Array(4).fill('while true do end');
  const results = await runAll([...loops, "require('fiber').sleep(60)", napper, SLEEPER]);
  expect(verdicts(results)).toEqual([...Array(5).fill('limit'), 'fine', 'fine']);
  expect(results[0].error).toBe('the script has reached its time limit of 800 ms');
});

test('a hungry script is blamed for its memory, and its neighbours are not', async () => {
  const { runAll } = makePool({ limits: { memoryBytes: 16 << 20 } });
  const hog = 'local all = {} while true do table.insert(all, table.create(1000, 0)) end';
  const holder = "local mine = table.create(1e6, 0) require('fiber').sleep(0.3) return 'fine'";
  const churner = `for _ = 1, 30 do for _ = 1, 500 do churn = table.create(1000, 0) end
    require('fiber').sleep(0.005) end return 'fine'`;
  const results = await runAll([churner, holder, hog, holder, holder, churner]);
  expect(verdicts(results)).toEqual(['fine', 'fine', 'limit', 'fine', 'fine', 'fine']);
  expect(results[2].error).toContain('memory limit of 16 MB');
});

test.each([
  ['exit', 'crash', 'exited with code: 3'],
  ['explode', 'crash', 'boom'],
  ['freeze', 'limit', 'blocked its thread'],
])('a job that takes its thread down by %s is the only one to fail', async (op, kind, error) => {
  const { runAll } = makePool({ limits: { wallMs: op === 'freeze' ? 2000 : undefined } });
  const visitor = `require('fiber').sleep(0.1) return ${call('visit')}`;
  const results = await runAll([visitor, `return ${call(op)}`, visitor, visitor]);
  expect(verdicts(results)).toEqual([1, kind, 1, 1]);
  expect(results[1].error).toContain(error);
  expect(verdicts(await runAll([SLEEPER]))).toEqual(['fine']);
});

test('a thread that dies while idle is reported, and replaced', async () => {
  const { runAll, warnings } = makePool();
  await runAll([`return ${call('exitLater')}`]);
  const channel = new BroadcastChannel('exit');
  onTestFinished(() => channel.close());
  channel.postMessage(null);
  await vi.waitUntil(() => warnings.length > 0, { timeout: 30_000 });
  expect(verdicts(await runAll([`return ${call('count')}`]))).toEqual([1]);
  expect(warnings).toEqual(['the thread has died: it has exited']);
});

test('a wait that nothing can end is a failure, and a long one is not', async () => {
  const results = await makePool().runAll([
    `return ${call('never')}`,
    "require('fiber').sleep(2.5) return 1",
  ]);
  expect(verdicts(results)).toEqual(['deadlock', 1]);
});

test('output and results are bounded', async () => {
  const flood = "local line = string.rep('x', 1e5) while true do print(line) end";
  const results = await makePool().runAll([flood, "return string.rep('x', 7e7)"]);
  expect(results.map(({ error }) => error)).toEqual([
    expect.stringContaining('16 MB'),
    expect.stringContaining('64 MB'),
  ]);
});

test.each([
  [1, 'runtime'],
  [2, 3],
])('with %i retries, a job that works the third time gives %j', async (retries, verdict) => {
  const flaky = `local count = ${call('count')} assert(count >= 3) return count`;
  expect(verdicts(await makePool({ retries }).runAll([flaky]))).toEqual([verdict]);
});

test('close waits for the jobs, and stop ends them after their cleanups', async () => {
  const { pool: closing } = makePool();
  const { pool: stopping, warnings } = makePool({ jobs: 2, limits: { graceMs: 30_000 } });
  const loop = "LL.atexit(function() print('bye') end) print_warning('ready') while true do end";
  const jobs = [closing.run(SLEEPER), stopping.run(loop)];
  await vi.waitUntil(() => warnings.length > 0, { timeout: 30_000 });
  jobs.push(stopping.run(loop), stopping.run(loop));
  await Promise.all([closing.close(), stopping.stop()]);
  const results = await Promise.all(jobs);
  expect(verdicts(results)).toEqual(['fine', 'stopped', 'stopped', 'stopped']);
  expect(results[1].output).toBe('bye\n');
  expect(() => closing.run('')).toThrow('the pool is closed');
});

test('scripts get the system modules only if permissions are given', async () => {
  const [without] = await makePool().runAll(["require 'fs'"]);
  const exits = ["require('process').exit(0) error('no')", "require('process').exit(4)"];
  const [refused, ...exited] = await makePool({ permissions: {} }).runAll([
    "require('fs').readFile('x')",
    ...exits,
  ]);
  expect(without.error).toContain("cannot require 'fs'");
  expect(refused.error).toContain('--allow-read');
  expect(verdicts(exited)).toEqual([null, 'runtime']);
});

test('wrong options and arguments are refused at once', async () => {
  expect(() => new ScriptPool({ threads: 0 })).toThrow('threads must be a whole number from 1 up, got 0');
  expect(() => new ScriptPool({ thread: 1 })).toThrow("unknown option 'thread'");
  expect(() => makePool().pool.run('', { args: [() => {}] })).toThrow('it holds a function');
  expect(() => runBatch({ files: ['a'], resume: true })).toThrow('out must be given with `resume`');
  await expect(makePool({ hosts: ['missing.mjs'] }).pool.run('')).rejects.toThrow(
    'missing.mjs: no such file',
  );
});

test('a pool that is never closed lets the process end', async () => {
  const program = `import { ScriptPool } from 'raffia/node';
    const pool = new ScriptPool();
    for (const n of [1, 2]) console.log((await pool.run('return ...', { args: [n] })).result);`;
  expect(await runTypeScript(program)).toEqual({ status: 0, stdout: '1\n2\n', stderr: '' });
});

test('runBatch takes records no faster than their results are taken', async () => {
  const files = [join(makeFolder({ 'job.luau': 'return ...' }), 'job.luau')];
  let [taken, lead] = [0, 0];
  const seen = [];
  function* each() {
    while (taken < 200) yield ++taken;
  }
  const onResult = async ({ result }) => {
    await new Promise(setImmediate);
    lead = Math.max(lead, taken - seen.push(result));
  };
  expect(await runBatch({ files, each: each(), jobs: 4, onResult })).toEqual({
    ok: 200,
    failed: 0,
    skipped: 0,
    total: 200,
  });
  expect(seen.toSorted((a, b) => a - b)).toEqual(numbers(200));
  expect(lead).toBeLessThanOrEqual(8);
});
