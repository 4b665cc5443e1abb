import { expect, test } from 'vitest';
import { raffia } from '../support/processes.js';

const repl = (lines: string[], ...options: string[]) =>
  raffia(['repl', ...options], { input: lines.join('\n') });

test('expressions are shown through inspect, and statements are not', async () => {
  const { stdout } = await repl(['1 + 1, "é", nil', 'x = { 1, 2 }', 'x', 'print(3)', '', 'return x[1]']);
  expect(stdout).toBe('2\t"é"\tnil\n{ 1, 2 }\n3\n1\n');
});

test('an entry goes on until it is whole, and its locals last', async () => {
  const lines = [
    'local n: number = 2;',
    'local function twice(x)',
    'return x * n',
    'end',
    'twice(',
    '4) +',
    '1',
    '[[a',
    'b]]',
    '--[[',
    ']]',
  ];
  expect(await repl(lines)).toEqual({ status: 0, stdout: '9\n"a\\nb"\n', stderr: '' });
});

test('what an entry returns is never taken for its locals, and does not lose them', async () => {
  const lines = [
    'z = 1',
    'local z = 2 if z then return 9 end',
    'z',
    'local keep = "return" --[[ return ]] return keep, (function() return 3 end)() -- return',
    'keep',
  ];
  expect(await repl(lines)).toEqual({ status: 0, stdout: '1\n"return"\t3\n"return"\n', stderr: '' });
});

test('a quoted string goes on after an escaped line end', async () => {
  const lines = ['"a\\', 'b"', "x = 'c\\z", "  d'", '`{x}\\', '`', 'x = "open\\\\', '1'];
  const { stdout, stderr } = await repl(lines);
  expect(stdout).toBe('"a\\nb"\n"cd\\n"\n1\n');
  expect(stderr).toMatch(/^input4:1: Malformed/);
});

test('an error costs only its entry', async () => {
  const { stdout, stderr } = await repl([
    'x = 1',
    'error("boom")',
    '1 +* 2',
    'x = "open',
    'require("fiber").wait()',
    'x',
    'if x then',
  ]);
  expect(stdout).toBe('1\n');
  expect(stderr).toMatch(
    /^input2:1: boom\n {2}1 \| error\("boom"\)\ninput3:1: .*got '\*'[^]*Malformed[^]*deadlock[^]*got <eof>/,
  );
});

test('fibers go on after their entry, and piped input ends as a script does', async () => {
  const lines = [
    'LL.atexit(function() print("bye") end)',
    'local _ = task.delay(0.2, print, "late")',
    'print("next")',
  ];
  expect((await repl(lines)).stdout).toBe('next\nlate\nbye\n');
});

test('process.exit and a limit end the session', async () => {
  expect(await repl(['require("process").exit(4)', 'print(1)'])).toEqual({
    status: 4,
    stdout: '',
    stderr: '',
  });
  expect(await repl(['while true do end', 'print(1)'], '--timeout', '0.3')).toMatchObject({
    status: 124,
    stdout: '',
  });
});
