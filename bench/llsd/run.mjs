// Measures parsing and formatting, each document in a fresh process.
//
//   [PYTHON_LLSD=path/to/python-llsd] node bench/llsd/run.mjs [MEGABYTES] [DOCUMENTS] [STYLES]
//
// DOCUMENTS (of documents.ts) and STYLES are lists with commas. With PYTHON_LLSD, a checkout of
// secondlife/python-llsd, that library writes the documents and is timed on them, and `pretty_xml` is a style.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'tsup';

const [megabytes = '10', documents = 'inventory,objects,chat', styles = 'notation,binary,xml'] =
  process.argv.slice(2);
const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'raffia-llsd-'));
try {
  const entry = { measure: here('measure.ts') };
  await build({ entry, outDir: scratch, format: 'cjs', noExternal: [/saxes/], config: false, silent: true });
  console.log('| Document | Form | Size | Parse | Format | First parse | First format |');
  console.log(`${'| --- '.repeat(7)}|`);
  for (const name of documents.split(',')) {
    for (const style of styles.split(',')) {
      // Written by one process and timed by another, whose first run is then really its first.
      for (const step of ['write', 'time']) {
        const args = [step, name, style, megabytes, scratch, here('reference.py')];
        execFileSync(process.execPath, [join(scratch, 'measure.cjs'), ...args], { stdio: 'inherit' });
      }
    }
  }
} finally {
  rmSync(scratch, { recursive: true });
}
