// No module, and no result of a job, looks inside a userdata that wraps an array or a plain object.
import { expect, test } from 'vitest';
import { host } from '../../src/index.js';
import { toJson } from '../../src/node/batch/json.js';
import { allow } from './system/support.js';

const run = allow({ run: [process.execPath] });

test.each([
  "process.exec(node, { '-v' }, { env = { A = list } })",
  "process.exec(node, { '-v' }, { env = map })",
  "error(leap.request('raffia.process', { op = 'exec', program = node, args = list }).error)",
])('%s is refused', async (call) => {
  const held = [host.userdata(['-v']), host.userdata({ A: 'secret' })];
  await expect(run(`local node, list, map = ... ${call}`, process.execPath, ...held)).rejects.toThrow(
    /must be .*a userdata/,
  );
});

test.each([[['secret']], [{ key: 'secret' }]])('a result cannot hold a userdata of %j', async (held) => {
  const values = await run('return { ... }', host.userdata(held));
  expect(() => toJson(values)).toThrow('it holds a userdata');
});
