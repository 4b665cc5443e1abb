import { chmodSync, readFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exitCodeOf } from '../../../src/node/index.js';
import { makeFolder, raffia, startRaffia } from '../../support/processes.js';
import { allow } from './support.js';

const NODE = process.execPath;
const exec = (code: string, options = '{}', ...args: string[]) =>
  allow({ run: [NODE] })(
    `return process.exec(..., { '-e', select(2, ...) }, ${options})`,
    NODE,
    code,
    ...args,
  );

test('a program gets its arguments as they are, and its input, folder and variables', async () => {
  const cwd = makeFolder();
  const code =
    'process.stdin.pipe(process.stdout); console.error(process.argv[1], process.env.A, process.cwd()); process.exitCode = 3';
  expect(await exec(code, `{ stdin = '\\0\\255', env = { A = 1 }, cwd = '${cwd}' }`, '$HOME; *')).toEqual([
    { ok: false, code: 3, stdout: new Uint8Array([0, 255]), stderr: `$HOME; * 1 ${cwd}\n` },
  ]);
  expect(await exec('process.kill(process.pid, 9)')).toMatchObject([
    { ok: false, code: 137, signal: 'SIGKILL' },
  ]);
  expect(await exec('', "{ stdin = string.rep('x', 1e6) }")).toMatchObject([{ ok: true, code: 0 }]);
});

test('a program is ended by a timeout, and by too much output', async () => {
  await expect(exec('setInterval(() => {}, 1000)', '{ timeout = 0.1 }')).rejects.toThrow(
    'timed out after 0.1 s',
  );
  await expect(exec('setInterval(() => console.log("x".repeat(99)))', '{ maxBytes = 500 }')).rejects.toThrow(
    '500 bytes',
  );
});

test('a cancel kills a program that ignores SIGTERM', async () => {
  const file = `${makeFolder()}/pid`;
  const code = `process.on('SIGTERM', () => {}); fs.writeFileSync(process.argv[1], String(process.pid)); setInterval(() => {}, 1000)`;
  await allow({ run: [NODE], read: [file] })(
    `local node, code, file = ...
    local runner = fiber.launch('runner', process.exec, node, { '-e', code, file })
    repeat fiber.sleep(0.01) until (fs.metadata(file).size or 0) > 0
    fiber.cancel(runner)`,
    NODE,
    code,
    file,
  );
  await vi.waitFor(
    () => expect(() => process.kill(Number(readFileSync(file, 'utf8')), 0)).toThrow('ESRCH'),
    10_000,
  );
});

test('only the allowed program runs, whatever the folder or the variables', async () => {
  const folder = makeFolder({ echo: '#!/bin/sh\nprintf impostor' });
  chmodSync(`${folder}/echo`, 0o755);
  const run = allow({ run: ['echo', 'no-such-program'] });
  expect(
    await run(`return process.exec('echo', { 'real' }, { cwd = ..., env = { PATH = ... } }).stdout`, folder),
  ).toEqual(['real\n']);
  await expect(run(`process.exec(... .. '/echo')`, folder)).rejects.toThrow(`--allow-run=${folder}/echo`);
  await expect(run(`process.exec('./echo', {}, { cwd = ... })`, folder)).rejects.toThrow(
    '--allow-run=./echo',
  );
  await expect(run(`process.exec('echo', {}, { env = { LD_PRELOAD = 'x' } })`)).rejects.toThrow(
    'needs --allow-run',
  );
  await expect(run(`leap.request('raffia.process', { op = 'exec', program = 'true' })`)).rejects.toThrow(
    '--allow-run=true',
  );
  await expect(run(`process.exec('no-such-program')`)).rejects.toThrow('no such program');
  await expect(run(`process.exec('echo', {}, { shell = true })`)).rejects.toThrow("unknown option 'shell'");
  await expect(allow({ run: true })(`process.exec(... .. '/none')`, folder)).rejects.toThrow('no such file');
});

test('the environment shows only what is allowed', async () => {
  for (const name of ['APP_A', 'APP_B', 'OTHER']) vi.stubEnv(name, 'é');
  onTestFinished(() => void vi.unstubAllEnvs());
  const run = allow({ env: ['APP_*', 'NOT_SET', 'constructor'] });
  expect(await run('return process.env, process.env.NOT_SET, process.env.constructor')).toEqual([
    { APP_A: 'é', APP_B: 'é' },
    null,
    null,
  ]);
  await expect(run('return process.env.OTHER')).rejects.toThrow('--allow-env=OTHER');
});

test('a wait for a line that is cancelled loses none', async () => {
  const stdin = new PassThrough();
  const run = allow({}, { stdin });
  stdin.write('half');
  expect(await run('return fiber.timeout(0.01, process.readLine)')).toEqual([false]);
  stdin.end(' a line\r\nlast');
  expect(await run('return process.readLine(), process.readLine(), process.readLine()')).toEqual([
    'half a line',
    'last',
    null,
  ]);
  expect(await allow({})('return process.readLine()')).toEqual([null]);
});

test('exit ends one script, not its host', async () => {
  const run = allow({});
  expect(exitCodeOf(await run('process.exit()').catch((error) => error))).toBe(0);
  expect(exitCodeOf(await run('process.exit(256)').catch((error) => error))).toBeUndefined();
});

test('the command exits with that status after the cleanups, and pcall cannot prevent it', async () => {
  const source = `local process = require 'process'
    LL.atexit(function() print('last') end)
    LL.atexit(function() process.exit(9) print('never') end)
    task.spawn(function() require('fiber').defer(function() print('cleanup') end) task.wait(100) end)
    pcall(process.exit, 3) print('never')`;
  expect(await raffia(['-e', source])).toEqual({ status: 3, stdout: 'cleanup\nlast\n', stderr: '' });
});

test('the command reads standard input by lines, and need not read it to its end', async () => {
  const source = `for line in require('process').lines() do print(#line) if line == '' then break end end`;
  const { child, result } = startRaffia(['-e', source], { input: null });
  child.stdin.write('a\nbb\n\nunread\n');
  expect(await result).toEqual({ status: 0, stdout: '1\n2\n0\n', stderr: '' });
});

test('a flag without a list allows everything, lists add up, and an empty one is wrong', async () => {
  const cwd = makeFolder({
    a: 'A',
    b: 'B',
    'fs.luau': `print(require('fs').readFile('a') .. require('fs').readFile('b'), ...)`,
  });
  expect((await raffia(['--allow-read', 'fs.luau', '--allow-net'], { cwd })).stdout).toBe(
    'AB\t--allow-net\n',
  );
  expect((await raffia(['run', '--allow-read=a,c', '--allow-read=b', 'fs.luau'], { cwd })).stdout).toBe(
    'AB\n',
  );
  expect(await raffia(['--allow-read=a', 'fs.luau'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--allow-read=b'),
  });
  expect((await raffia(['--allow-read=', 'fs.luau'], { cwd })).status).toBe(2);
});
