// Parsing and formatting LLSD. The arguments are those of llsd/run.mjs, which prints a plain table.
import { outputOf, pathOf } from '../measure.mjs';
import { printParagraph } from '../report.mjs';

export function report(...args) {
  printParagraph('```text', outputOf(process.execPath, pathOf('llsd/run.mjs'), ...args), '```');
}
