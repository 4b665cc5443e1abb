import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { makeFolder, ROOT } from '../support/processes.js';

test('show-code prints the code of a script, apart from its output', async () => {
  const cwd = makeFolder({ 'scale.luau': 'local function scale(n) return n * 1234 end print(scale(...))' });
  const args = [join(ROOT, 'tools/show-code.mjs'), 'scale.luau', '2'];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args, { cwd });
  expect(stdout).toContain('* 1234');
  expect(stderr).toBe('2468\n');
});
