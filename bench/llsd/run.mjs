// Measures parsing and formatting, as the least CPU time of five runs, each document in a fresh process.
//
//   [PYTHON_LLSD=path/to/python-llsd] node bench/llsd/run.mjs [MEGABYTES] [DOCUMENT] [FORM]
//
// With PYTHON_LLSD, a checkout of secondlife/python-llsd, that library is timed on the same bytes.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'tsup';

const [megabytes = '10', onlyDocument, onlyForm] = process.argv.slice(2);
const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'raffia-llsd-'));
try {
  const entry = { measure: here('measure.ts') };
  await build({ entry, outDir: scratch, format: 'cjs', noExternal: [/saxes/], config: false, silent: true });
  const titles = ['document', 'form', 'direction', 'size', 'raffia'];
  if (process.env.PYTHON_LLSD) titles.push('python-llsd', 'ratio');
  console.log(titles.map((title) => title.padEnd(12)).join(''));
  for (const name of onlyDocument ? [onlyDocument] : ['inventory', 'objects', 'chat']) {
    for (const form of onlyForm ? [onlyForm] : ['notation', 'binary', 'xml']) {
      const args = [join(scratch, 'measure.cjs'), name, form, megabytes, scratch, here('reference.py')];
      execFileSync(process.execPath, args, { stdio: 'inherit' });
    }
  }
} finally {
  rmSync(scratch, { recursive: true });
}
