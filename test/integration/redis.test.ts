// Batches across processes, through a real redis-server that each test starts on loopback.
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { expect, onTestFinished, test, vi } from 'vitest';
import { EACH, inOrder, jsonLines, numbers, resultsIn } from '../support/batches.js';
import { makeFolder, raffia, start, startRaffia } from '../support/processes.js';

const PATIENCE = { timeout: 60_000, interval: 20 };

async function listen() {
  const server = createServer((socket) => socket.on('error', () => {}));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { server, port: server.address().port };
}

async function startRedis(port, ...options) {
  if (port === undefined) {
    const free = await listen();
    await once(free.server.close(), 'close');
    port = free.port;
  }
  const args = ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '', ...options];
  const { child, result, printed } = start('redis-server', args, { cwd: makeFolder() });
  await Promise.race([
    printed('Ready to accept'),
    result.then(({ stdout }) => Promise.reject(new Error(stdout))),
  ]);
  const kill = () => child.kill('SIGKILL') && result;
  return { port, kill, redis: ['--redis', `redis://127.0.0.1:${port}`] };
}

function warned({ child }, text) {
  let stderr = '';
  child.stderr.on('data', (more) => (stderr += more));
  return vi.waitUntil(() => stderr.includes(text), PATIENCE);
}

const folderFor = (source, records) => makeFolder({ 'job.luau': source, 'in.jsonl': jsonLines(records) });

/** Leaves a mark in its worker's folder, and waits until that has a file `go`. */
const GATED = `local fs = require 'fs'
  fs.writeFile(\`began-{...}\`, '')
  while not fs.isFile('go') do require('fiber').sleep(0.05) end
  return ...`;

function startGatedWorker(redis, files) {
  const cwd = makeFolder(files);
  const args = ['worker', ...redis, '--threads', '1', '--jobs', '4', '--allow-read=.', '--allow-write=.'];
  const begun = () => readdirSync(cwd).filter((name) => name.startsWith('began-')).length;
  return { ...startRaffia(args, { cwd }), begun, release: () => writeFileSync(join(cwd, 'go'), '') };
}

test('one of two workers is killed mid-run, and every job has one result', async () => {
  const { redis } = await startRedis();
  const [doomed, survivor] = [startGatedWorker(redis), startGatedWorker(redis)];
  const cwd = folderFor(GATED, numbers(60));
  const batch = raffia([...EACH, ...redis], { cwd });
  await vi.waitUntil(() => doomed.begun() === 4 && survivor.begun() === 4, PATIENCE);
  doomed.child.kill('SIGKILL');
  survivor.release();
  expect((await batch).status).toBe(0);
  expect(inOrder(resultsIn(cwd)).map(({ result }) => result)).toEqual(numbers(60));
  expect(survivor.begun()).toBe(60);
});

test("jobs have the worker's permissions and limits, and any value survives the trip", async () => {
  const { redis } = await startRedis();
  const source = `if ... == 1 then return require('fs').readFile('secret') end
    while ... == 2 do end
    print('é') return 0/0, '\\255'`;
  const cwd = folderFor(source, [1, 2, 3]);
  const worker = startRaffia(['worker', ...redis, '--queue', 'mine', '--timeout', '1'], {
    cwd: makeFolder({ secret: 'x' }),
  });
  const { status, stderr } = await raffia([...EACH, ...redis, '--queue', 'mine', '--allow-read'], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringContaining('give --allow-read to the workers')]);
  expect(inOrder(resultsIn(cwd))).toMatchObject([
    { v: 1, ok: false, error: expect.stringContaining('--allow-read') },
    { v: 1, ok: false, kind: 'limit' },
    { v: 1, ok: true, results: [{ $number: 'NaN' }, { $bytes: '/w==' }], output: 'é\n' },
  ]);
  worker.child.kill('SIGTERM');
  expect((await worker.result).status).toBe(143);
});

test('a worker that is told to stop finishes the jobs that it has begun', async () => {
  const { redis } = await startRedis();
  const worker = startGatedWorker(redis);
  const batch = raffia([...EACH, ...redis], { cwd: folderFor(GATED, numbers(3)) });
  await vi.waitUntil(() => worker.begun() === 3, PATIENCE);
  worker.child.kill('SIGTERM');
  await warned(worker, 'finishing the jobs');
  worker.release();
  expect([(await batch).status, (await worker.result).status]).toEqual([0, 143]);
});

test('a worker runs a job of format 1, and refuses a later one', async () => {
  const { redis, port } = await startRedis();
  const queue = new Queue('raffia', { connection: { host: '127.0.0.1', port } });
  const job = { name: 'a', path: 'a.luau', source: 'return ... + 1', args: [1] };
  const [known, later] = [await queue.add('a', { v: 1, ...job }), await queue.add('a', { v: 2, ...job })];
  startRaffia(['worker', ...redis]);
  await vi.waitUntil(async () => (await known.isCompleted()) && later.isFailed(), PATIENCE);
  expect((await queue.getJob(known.id)).returnvalue).toMatchObject({ v: 1, ok: true, result: 2 });
  expect((await queue.getJob(later.id)).failedReason).toContain('format 2');
  await queue.close();
});

test('without a worker the batch says so, and Ctrl-C takes its jobs off the queue', async () => {
  const { redis, port } = await startRedis();
  const batch = startRaffia([...EACH, ...redis], { cwd: folderFor('', numbers(5)) });
  await warned(batch, "waiting for a 'raffia worker'");
  const queue = new Queue('raffia', { connection: { host: '127.0.0.1', port } });
  expect(await queue.count()).toBe(5);
  batch.child.kill('SIGINT');
  expect([(await batch.result).status, await queue.count()]).toEqual([130, 0]);
  await queue.close();
});

test('a server that restarts empty loses no job', async () => {
  const { redis, port, kill } = await startRedis();
  const cwd = folderFor('return ...', numbers(5));
  const batch = startRaffia([...EACH, ...redis], { cwd });
  await warned(batch, 'waiting for');
  await kill();
  await startRedis(port);
  startRaffia(['worker', ...redis]);
  expect([(await batch.result).status, resultsIn(cwd).length]).toEqual([0, 5]);
});

test('a server that stays away ends the batch and the worker', async () => {
  const { redis, kill } = await startRedis();
  const worker = startGatedWorker(redis);
  const batch = raffia([...EACH, ...redis], { cwd: folderFor(GATED, [1]) });
  await vi.waitUntil(() => worker.begun() === 1, PATIENCE);
  await kill();
  const lost = { status: 1, stderr: expect.stringContaining('lost the connection to Redis') };
  expect([await batch, await worker.result]).toMatchObject([lost, lost]);
});

test('a server that is down, is silent or wants another password is an error that hides the password', async () => {
  const [down, silent, locked] = [
    await startRedis(),
    await listen(),
    await startRedis(undefined, '--requirepass', 'right'),
  ];
  await down.kill();
  for (const [{ port }, cause] of [
    [down, 'ECONNREFUSED'],
    [silent, 'does not answer'],
    [locked, 'WRONGPASS'],
  ]) {
    const redis = ['--redis', `redis://:hunter2@127.0.0.1:${port}`];
    const cwd = folderFor('', [1]);
    for (const { status, stderr } of await Promise.all([
      raffia([...EACH, ...redis], { cwd }),
      raffia(['worker', ...redis]),
    ])) {
      expect([status, stderr]).toEqual([
        2,
        expect.stringMatching(`^raffia: cannot reach Redis at redis://127.0.0.1:${port}: .*${cause}.*\n$`),
      ]);
    }
  }
});
