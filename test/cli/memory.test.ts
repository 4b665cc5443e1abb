// A script under `--memory` that asks for far more than the heap in one step ends with a limit, not an abort.
import { expect, test } from 'vitest';
import { CLI, node } from '../support/processes.js';

/** 1.4 GB once they are read, and next to nothing until then. */
const JOINED = "local blanks, t = (' '):rep(2e5), {} for i = 1, 7000 do t[i] = blanks .. i end";
const LONG = "local s, t = ('x'):rep(1e7), {}";
const READ_ALL = 'local sum = 0 for i = 1, #t do sum += t[i]:byte(1) end';

test.each([
  `${JOINED} ${READ_ALL}`,
  `${JOINED} for i = 1, #t, 4 do local _ = t[i]:byte() + t[i + 1]:byte() + t[i + 2]:byte() + t[i + 3]:byte() end`,
  `${JOINED} table.find(t, blanks .. 9999)`,
  `${JOINED} string.format(('%.1s'):rep(#t), unpack(t))`,
  `${JOINED} math.max(unpack(t))`,
  `${JOINED} post_on('pump', t)`,
  `${LONG} for i = 1, 100 do t[i] = ('x'):rep(1e7) end ${READ_ALL}`,
  `${LONG} for i = 1, 100 do t[i] = ('%s!'):format(s) end ${READ_ALL}`,
  `${LONG} for i = 1, 100 do t[i] = debug.traceback(s) end ${READ_ALL}`,
  `${LONG} for i = 1, 100 do t[i] = select(2, pcall(function() error(s) end)) end ${READ_ALL}`,
  `${LONG} for i = 1, 100 do s ..= 'y' t[i] = s end ${READ_ALL}`,
  "local s = '' while true do s ..= 'x' end",
  "local s = '' while true do s ..= ('x'):rep(1000) end",
  `${LONG} print(unpack(table.create(40, s)))`,
  "post_on('pump', table.create(100, ('é'):rep(2e6)))",
  "require('json').encode(('\\1'):rep(2.8e7))",
  "loadstring('return [[' .. ('\\r\\n'):rep(6e6) .. ']]')",
  "setmetatable(table.create(3e6, 1), { __mode = 'v' })",
])('%s', async (code) => {
  expect(await node(['--max-old-space-size=128', CLI, '--memory', '32', '-e', code])).toEqual({
    status: 124,
    stdout: '',
    stderr: expect.stringContaining('memory limit of 32 MB'),
  });
});

// Embedded, where no watchdog could step in. The idle loop lets the checks grow as far apart as they may.
test.each([4e6, 1e7])('the kept states of a string of %d bytes that a loop appended to', async (length) => {
  const code = `local s, t = ('x'):rep(${length}), {}
    for _ = 1, 20 do s ..= 'y' end
    for i = 1, 1000 do s ..= 'y' t[i] = s end
    for i = 1, 1e5 do tostring(i) end
    ${READ_ALL}`;
  const host = `import { Runtime } from 'raffia';
    const runtime = new Runtime({ limits: { memoryBytes: 2 ** 25 } });
    await runtime.run(${JSON.stringify(code)}).catch((error) => console.log(error.message));`;
  expect(await node(['--max-old-space-size=128', '--input-type=module'], { input: host })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('memory limit of 32 MB'),
  });
});

test('a JSON string with millions of escapes takes memory in proportion', async () => {
  const code = `print(#require('json').decode('"' .. ('\\\\na'):rep(3e6) .. '"'))`;
  expect(await node(['--max-old-space-size=128', CLI, '-e', code])).toMatchObject({ stdout: '6000000\n' });
});
