// Parsing and formatting LLSD. The arguments are those of llsd/run.mjs.
import { execFileSync } from 'node:child_process';
import { pathOf } from '../measure.mjs';
import { printParagraph } from '../report.mjs';

export function report(...args) {
  printParagraph(
    'CPU time of the fastest of up to 12 runs in a fresh process, and of the first.',
    "In brackets is python-llsd's time over Raffia's.",
  );
  execFileSync(process.execPath, [pathOf('llsd/run.mjs'), ...args], { stdio: 'inherit' });
  console.log();
}
