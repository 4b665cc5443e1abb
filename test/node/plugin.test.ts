import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Runtime } from '../../src/index.js';
import { splitCommandLine } from '../../src/node/command-line.js';
import { startPlugin } from '../../src/node/index.js';
import { CLI, makeFolder, raffia } from '../support/processes.js';

/** Doubles numbers on the pump `Calc`, which it joins with the command `join`. */
const calculator = (join: string) => `local leap = require 'leap'
  task.wait(0.1)
  leap.send(leap.cmdpump(), ${join})
  while true do
    local pump, data = LL.get_event_next()
    if pump ~= 'Calc' then continue elseif data.op == 'die' then require('process').exit(5) end
    if data.reqid then LL.post_on(data.reply, { reqid = data.reqid, n = data.n * 2 }) else print('heard', data.n) end
  end`;
const LISTEN = "{ op = 'listen', source = 'Calc', listener = 'calc' }";

function runWithPlugin(plugin: string, source: string, ...options: string[]) {
  const cwd = makeFolder({ 'my plugin.luau': plugin });
  const command = `"${process.execPath}" "${CLI}" leap my\\ plugin.luau`;
  return raffia([...options, '--plugin', command, '-e', `local leap = require 'leap' ${source}`], { cwd });
}

async function host(code: string, options = {}) {
  const log: string[] = [];
  const note = (line: string) => void log.push(line);
  const runtime = new Runtime({ logger: { debug() {}, info: note, warning: note } });
  const plugin = await startPlugin(runtime, [process.execPath, '-e', code], { name: 'p', ...options });
  onTestFinished(async () => void (await plugin.close()));
  return { runtime, plugin, log };
}

test.each([LISTEN, "{ op = 'newpump', name = 'Calc' }"])(
  'the first posts of a script wait for a plugin that joins with %s',
  async (join) => {
    const source = `leap.send('Calc', { n = 1 }) print(select(2, require('fiber').timeout(1, leap.request, 'Calc', { n = 21 })).n)`;
    expect(await runWithPlugin(calculator(join), source, '--virtual-time')).toEqual({
      status: 0,
      stdout: '42\n',
      stderr: 'my plugin.luau: heard\t1\n',
    });
  },
);

test('a script can listen in time for the first post of a plugin', async () => {
  const source = `leap.send(leap.cmdpump(), { op = 'listen', source = 'news', listener = 'me' })
    repeat local pump, data = LL.get_event_next() until pump == 'news' and not print(data)`;
  expect((await runWithPlugin("LL.post_on('news', 'first')", source)).stdout).toBe('first\n');
});

test('the requests of a plugin that dies get an error, and so do later ones', async () => {
  const source = `print(leap.try('Calc', { op = 'die' }).error) print(leap.try('Calc', {}).error)`;
  const { stdout, stderr } = await runWithPlugin(calculator(LISTEN), source);
  expect(stdout).toBe(
    "the plugin 'my plugin.luau' ended without answering\nnothing listens to the pump 'Calc'\n",
  );
  expect(stderr).toContain('exited with status 5');
});

test.each([
  ['exits', '', {}],
  ['has had its time', 'process.stdin.resume()', { startupMs: 50 }],
])('a request that was kept fails once the plugin %s', async (_name, code, options) => {
  const { runtime } = await host(code, options);
  await expect(runtime.run("require('leap').request('Calc', {})")).rejects.toThrow('nothing listens');
  expect(runtime.hub.stats().requests).toBe(0);
});

test('standard error is logged by line, to the last unfinished one', async () => {
  const { plugin, log } = await host(
    "process.stderr.write('é\\r\\ntw'); process.stdin.resume().on('end', () => process.stderr.write('o'))",
  );
  expect([await plugin.close(), log]).toEqual([{ code: 0, signal: null }, ['p: é', 'p: two']]);
});

test('a plugin that breaks the protocol is terminated', async () => {
  const { plugin, log } = await host("console.log('hello'); setInterval(() => {}, 1000)");
  expect([await plugin.exited, log[0]]).toEqual([
    { code: null, signal: 'SIGTERM' },
    expect.stringContaining('disconnected'),
  ]);
});

test('a plugin that lingers is killed, even if it reads nothing and ignores SIGTERM', async () => {
  const { runtime, plugin, log } = await host(
    "process.on('SIGTERM', () => {}); console.error('up'); setInterval(() => {}, 1000)",
  );
  await expect.poll(() => log, { timeout: 20_000 }).toEqual(['p: up']);
  runtime.pumps.post(plugin.replyPump, 'x'.repeat(1e6));
  expect(await plugin.close()).toEqual({ code: null, signal: 'SIGKILL' });
});

test('a child of the plugin that holds its pipes does not hide its exit', async () => {
  const code = `child_process.spawn(process.execPath, ['-e', 'setInterval(() => console.log(), 700)'], { stdio: 'inherit' }); process.exit(0)`;
  expect(await (await host(code)).plugin.exited).toEqual({ code: 0, signal: null });
});

test.each([
  ['no-such-program x', 'no such program'],
  ['a "b', 'a " is not closed'],
  [' ', 'the command is empty'],
])('--plugin %j is wrong usage', async (command, message) => {
  expect(await raffia(['--plugin', command, '-e', 'print(1)'])).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('a command line is split at blanks, with quotes and backslashes and nothing else', () => {
  expect(splitCommandLine(` a\t"b 'c"d '' e\\ f\\" $X;*`)).toEqual(['a', "b 'cd", '', 'e f"', '$X;*']);
  const quote = (word: string) => `"${word.replace(/["\\]/g, '\\$&')}"`;
  const property = fc.property(
    fc.array(fc.string()),
    (words) => void expect(splitCommandLine(words.map(quote).join(' '))).toEqual(words),
  );
  fc.assert(property, { seed: 1 });
});
