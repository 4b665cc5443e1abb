// `--timeout` and `--memory` hold within a step that the runtime cannot end.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, makeFolder, node, raffia, start } from '../support/processes.js';

const DENSE = 't[1] = function(a, b) if a > b then return a.x + b.y * f(a) end return g(a, b) end ';
const FILES = {
  'huge.luau': DENSE.repeat(80_000),
  'host.mjs': `import { execFileSync } from 'node:child_process';
    export default (runtime) => runtime.api('A', { ops: {
      spin() { for (;;); },
      match: () => /(a+)+b/.test('a'.repeat(99)),
      block: () => execFileSync(process.execPath, ['-e', 'setInterval(() => process.stdout.write("."), 100)']),
    } });`,
};
const ask = (request) => [
  '--host',
  'host.mjs',
  '-e',
  `print('begun') post_on('A', { ${request} }) LL.sleep(99)`,
];
const IN_ONE_STEP =
  'raffia: the script has reached its time limit of 300 ms in one long step, so its cleanups were not run\n';

test.each([
  ["the script's compile", ['huge.luau'], ''],
  ["a module's", ['-e', "print('begun') require './huge'"], 'begun\n'],
  ['that of loadstring', ['-e', `loadstring(('${DENSE}'):rep(8e4))`], ''],
  ["a host's loop", ask("op = 'spin'"), 'begun\n'],
  ["a host's regular expression", ask("op = 'match'"), 'begun\n'],
])('--timeout ends %s', async (_step, args, stdout) => {
  const result = await raffia(['--timeout', '0.3', ...args], { cwd: makeFolder(FILES) });
  expect(result).toEqual({ status: 124, stdout, stderr: IN_ONE_STEP });
});

test('the runtime itself ends an endless synchronous call, so the cleanups run', async () => {
  const host = `export default (runtime) => {
    const start = runtime.start.bind(runtime);
    const globals = { later: (fn) => void setTimeout(() => { try { fn.sync(); } catch {} }) };
    runtime.start = (source, options) => start(source, { ...options, globals });
  };`;
  const code = "LL.atexit(function() print('bye') end) later(function() while true do end end) LL.sleep(99)";
  const cwd = makeFolder({ 'host.mjs': host });
  const result = await raffia(['--timeout', '0.3', '--host', 'host.mjs', '-e', code], { cwd });
  expect(result).toEqual({ status: 124, stdout: 'bye\n', stderr: expect.stringContaining('(wallMs)') });
});

test('the trace is whole after such an exit', async () => {
  const cwd = makeFolder(FILES);
  await raffia(['--timeout', '0.3', '--trace', 't.json', ...ask("op = 'spin'")], { cwd });
  expect(JSON.parse(readFileSync(join(cwd, 't.json'), 'utf8'))).toHaveProperty('traceEvents');
});

test('a call that blocks in the system is ended by a signal', async () => {
  const result = await raffia(['--timeout', '0.3', ...ask("op = 'block'")], { cwd: makeFolder(FILES) });
  expect(result).toEqual({ status: 'SIGKILL', stdout: 'begun\n', stderr: IN_ONE_STEP });
});

test.runIf(process.platform === 'linux')('and so is a write to a terminal that takes no more', async () => {
  const flood = 'while true do print(string.rep(1, 999)) end';
  // The shell must not block too, when it tells of the kill.
  const line = `exec 2>/dev/null; "${process.execPath}" "${CLI}" --timeout 0.3 -e '${flood}'; echo $? > status`;
  const cwd = makeFolder({ status: '' });
  // `script` makes the terminal, and stops emptying it when its own output is not read.
  start('script', ['-qc', line, '/dev/null'], { cwd, input: null }).child.stdout.pause();
  await expect.poll(() => readFileSync(join(cwd, 'status'), 'utf8'), { timeout: 30_000 }).toBe('137\n');
});

test('--memory ends a loop that reads hundreds of joined strings in each round', async () => {
  const reads = Array.from({ length: 300 }, (_, offset) => `sum += t[i + ${offset}]:byte()`).join(' ');
  const code = `local blanks, t, sum = (' '):rep(2e5), {}, 0
    for i = 1, 30000 do t[i] = blanks .. i end
    for i = 1, #t, 300 do ${reads} end`;
  expect(await node(['--max-old-space-size=1000', CLI, '--memory', '32', '-e', code])).toEqual({
    status: 124,
    stdout: '',
    stderr: expect.stringContaining('memory limit of 32 MB'),
  });
});

test('a script within its limits is left alone, and is not kept alive', async () => {
  const code =
    "for i = 1, 20 do local b = buffer.create(2e7) buffer.fill(b, 0, i) end LL.sleep(0.3) print('done')";
  const result = await raffia(['--timeout', '1e9', '--memory', '64', '-e', code]);
  expect(result).toEqual({ status: 0, stdout: 'done\n', stderr: '' });
});

test('what a host module gathers meanwhile is not held against the script', async () => {
  const host = `const kept = [];
    export default (runtime) => runtime.api('A', { ops: { async gather() {
      while (kept.length < 8) kept.push(await new Promise((go) => setTimeout(() => go(Buffer.alloc(5e7, 1)), 50)));
    } } });`;
  const code = "require('leap').request('A', { op = 'gather' }) print('done')";
  const cwd = makeFolder({ 'host.mjs': host });
  const result = await raffia(['--memory', '8', '--host', 'host.mjs', '-e', code], { cwd });
  expect(result).toEqual({ status: 0, stdout: 'done\n', stderr: '' });
});
