// A reader that has stalled holds up neither a limit nor a signal, and one that is merely slow loses nothing.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { CLI, makeFolder, start, startRaffia } from '../support/processes.js';

const WRITERS = [
  ['stdout', 'print'],
  ['stderr', 'print_info'],
];
const flood = (write) => `while true do ${write}(('x'):rep(999)) end`;
const GREETING = "50:{'pump':'R','data':{'command':'C','features':{}}} ";

/** Nothing of `name` is read until the command has exited. Its first bytes show that it has started. */
async function startStalled(name, args, options?) {
  const { child, result } = startRaffia(args, options);
  const exit = once(child, 'exit');
  if (options?.input === null) child.stdin.write(GREETING);
  await once(child[name], 'data');
  child[name].pause();
  return { child, result: exit.then(() => result) };
}

/** Pauses after the first bytes, for longer than a stop waits for a reader. */
async function readLate(stream, meanwhile = () => {}) {
  await once(stream, 'data');
  stream.pause();
  await sleep(200);
  meanwhile();
  await sleep(3500);
  stream.resume();
}

describe.each(WRITERS)('with a stalled reader of %s', (name, write) => {
  const other = name === 'stdout' ? 'stderr' : 'stdout';
  const cleanup = `LL.atexit(function() print('bye') print_info('bye') end)`;

  test('--timeout ends the script, and its cleanups run', async () => {
    const { result } = await startStalled(name, ['--timeout', '0.5', '-e', `${cleanup} ${flood(write)}`]);
    expect(await result).toMatchObject({ status: 124, [other]: expect.stringContaining('bye\n') });
  });

  test('so does one Ctrl-C', async () => {
    const { child, result } = await startStalled(name, ['-e', `${cleanup} ${flood(write)}`]);
    await sleep(200);
    child.kill('SIGINT');
    expect(await result).toMatchObject({ status: 130, [other]: expect.stringContaining('bye\n') });
  });
});

describe('a batch', () => {
  const ARGS = ['batch', 'a.luau', '--each', 'in.jsonl', '--threads', '1'];
  const folderFor = (write) =>
    makeFolder({ 'a.luau': `${write}(('x'):rep(1e5))`, 'in.jsonl': '1\n'.repeat(5000) });

  test.each([
    ['stderr', 'print_info', 1],
    ['stdout', 'print', 2],
  ])('whose %s has stalled on %s is ended by Ctrl-C, %i in all', async (name, write, count) => {
    const { child, result } = await startStalled(name, ARGS, { cwd: folderFor(write) });
    await sleep(200);
    child.kill('SIGINT');
    if (count > 1) await once(child.stderr, 'data').then(() => child.kill('SIGINT'));
    expect(await result).toMatchObject({ status: 130 });
  });

  test.each(['', '2>&1'])(
    'keeps every finished result for a late reader after Ctrl-C %s',
    async (joining) => {
      const line = `exec "$@" --out - ${joining}`;
      const { child, result } = start('sh', ['-c', line, 'sh', process.execPath, CLI, ...ARGS], {
        cwd: folderFor('print'),
      });
      await readLate(child.stdout, () => child.kill('SIGINT'));
      const { status, stdout, stderr } = await result;
      const lines = stdout.match(/^\{"v":1,.*\}$/gm);
      expect([status, String(lines.length)]).toEqual([130, /^(\d+) ok/m.exec(stdout + stderr)?.[1]]);
    },
  );
});

describe('a script that ends within --timeout keeps its status and output for a late reader', () => {
  test.each([
    ['stdout', "print(('x'):rep(3e6))", 0],
    ['stdout', "print(('x'):rep(3e6)) require('process').exit(3)", 3],
    ['stdout', "for i = 1, 101 do print() end print(('x'):rep(3e6))", 0],
    ['stderr', "error(('x'):rep(3e6))", 1],
  ])('of %s: %s', async (name, code, status) => {
    const { child, result } = startRaffia(['--timeout', '1', '-e', code]);
    await readLate(child[name]);
    const ending = await result;
    expect([ending.status, ending[name].includes('x'.repeat(3e6))]).toEqual([status, true]);
  });

  test('as a LEAP plugin', async () => {
    const options = { cwd: makeFolder({ 's.luau': "post_on('p', ('x'):rep(3e6))" }), input: null };
    const { child, result } = startRaffia(['leap', '--timeout', '1', 's.luau'], options);
    child.stdin.write(GREETING);
    await readLate(child.stdout);
    const { status, stdout } = await result;
    expect([status, stdout.includes('x'.repeat(3e6))]).toEqual([0, true]);
  });
});

test('output that is given up is said to be lost', async () => {
  const { result } = await startStalled('stdout', ['--timeout', '0.3', '-e', flood('print')]);
  expect((await result).stderr).toMatch(/standard output is not being read.*lost\n$/);
});

test.each([
  ['stdout', "post_on('p', ('x'):rep(3e6)) LL.sleep(99)"],
  ['stderr', flood('print')],
])('--timeout ends a LEAP plugin whose %s is not read', async (name, source) => {
  const options = { cwd: makeFolder({ 's.luau': source }), input: null };
  const { result } = await startStalled(name, ['leap', '--timeout', '0.5', 's.luau'], options);
  expect(await result).toMatchObject({ status: 124 });
});

test('--timeout holds for a pipe that someone else has filled', async () => {
  const line = `{ yes & sleep 0.3; "$0" "$1" --timeout 0.3 -e 'print(1) LL.sleep(99)'; echo $? >&2; kill $!; } | sleep 5`;
  const { child } = start('sh', ['-c', line, process.execPath, CLI]);
  let report = '';
  while (!/^\d+$/m.test(report)) report += await once(child.stderr, 'data');
  expect(report).toMatch(/is not being read.*\n124\n/);
});

describe('a slow reader', () => {
  /** Takes over two seconds for 3 MB. */
  function slowDown(stream) {
    stream.on('data', ({ length }) => {
      stream.pause();
      setTimeout(() => stream.resume(), length / 1200);
    });
  }

  /** Through `cat`, since Node reads all that is left of a child's own pipes once that has exited. */
  async function readSlowly(flags, code) {
    const line = `{ "$0" "$1" ${flags} -e "$2" 2>&1; echo "status $?"; } | cat`;
    const { child, result } = start('sh', ['-c', line, process.execPath, CLI, code]);
    slowDown(child.stdout);
    return (await result).stdout.replace(/x{1000,}/g, ({ length }) => `${length} x`);
  }

  test.each(WRITERS)('gets all that went to %s before and after a limit', async (_name, write) => {
    const code = `LL.atexit(function() print('bye') print_info('last') end) ${write}(('x'):rep(4e6)) LL.sleep(99)`;
    expect(await readSlowly('--timeout 0.3', code)).toMatch(
      /4000000 x\nbye\n.*last\n.*time limit[^]*status 124\n$/,
    );
  });

  test('gets all that came before process.exit, whatever the status', async () => {
    const code = "LL.atexit(function() print(('x'):rep(4e6)) end) require('process').exit(200)";
    expect(await readSlowly('', code)).toMatch(/^4000000 x\n[^]*status 200\n$/);
  });

  test('gets all of a long error, from a run with no options', async () => {
    expect(await readSlowly('', "error(('x'):rep(1e6), 0)")).toMatch(/1000000 x\n[^]*status 1\n$/);
  });

  test('of standard error makes a script that logs wait', async () => {
    const code = "for i = 1, 5000 do print_info(('x'):rep(999)) end print('done')";
    const { child, result } = startRaffia(['-e', code]);
    let hasFinished = false;
    child.stdout.on('data', () => (hasFinished = true));
    child.stderr.pause();
    await sleep(1000);
    expect(hasFinished).toBe(false);
    child.stderr.resume();
    expect((await result).stderr.split('\n').length).toBe(5001);
  });

  test('and a plugin too', async () => {
    const plugin = `for (let i = 0; i < 5000; i++) await new Promise((go) => process.stderr.write('x'.repeat(999) + '\\n', go));
      const frame = "{'pump':'done','data':i1}";
      process.stdout.write(frame.length + ':' + frame);`;
    const host =
      "export default (r) => r.pumps.obtain('done').listen('', () => { console.log('done'); process.emit('SIGTERM'); })";
    const cwd = makeFolder({ 'p.mjs': plugin, 'h.mjs': host });
    const args = ['--host', 'h.mjs', '--plugin', `"${process.execPath}" p.mjs`, '-e', 'LL.sleep(99)'];
    const { child, result } = startRaffia(args, { cwd });
    let hasFinished = false;
    child.stdout.on('data', () => (hasFinished = true));
    child.stderr.pause();
    await sleep(1500);
    expect(hasFinished).toBe(false);
    child.stderr.resume();
    expect((await result).stderr.match(/^p\.mjs: x+$/gm).length).toBe(5000);
  });
});
