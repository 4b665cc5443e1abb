// Sets up batches, and reads what they leave.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolder, raffia } from './processes.js';

export const numbers = (count) => Array.from({ length: count }, (_, index) => index + 1);
export const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

/** The whole lines of a folder's `out.jsonl`. */
export function resultsIn(folder, name = 'out.jsonl') {
  const text = existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : '';
  return text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

export const inOrder = (results) =>
  results.toSorted((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));

export const EACH = ['batch', 'job.luau', '--each', 'in.jsonl', '--out', 'out.jsonl'];

/** Runs `source` for each record. The results are in the order of the records. */
export async function runEach(source, records, args = [], files = {}) {
  const cwd = makeFolder({ 'job.luau': source, 'in.jsonl': jsonLines(records), ...files });
  const ending = await raffia([...EACH, ...args], { cwd });
  return { ...ending, cwd, results: inOrder(resultsIn(cwd)) };
}
