// Times one document in one form, in this process and in python-llsd, and prints a row for each direction.

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, parse, type Form } from '../../src/llsd/index.js';
import { DOCUMENTS } from './documents.js';

const RUNS = 5;
const [name, form, megabytes, scratch, referenceScript] = process.argv.slice(2) as [
  string,
  Form,
  ...string[],
];

/** CPU time of all threads, so the collector's work counts too. */
function fastest(work: () => unknown): number {
  const timings = Array.from({ length: RUNS }, () => {
    const start = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  return Math.min(...timings);
}

function makeDocument(): Uint8Array {
  const records = (length: number): unknown[] => Array.from({ length }, DOCUMENTS[name]);
  const bytesPerRecord = format(records(1000), form).length / 1000;
  return format(records(Math.round((Number(megabytes) * 1e6) / bytesPerRecord)), form);
}

function timeReference(bytes: Uint8Array): Record<string, number> | undefined {
  if (!process.env.PYTHON_LLSD) return undefined;
  const file = join(scratch, 'document');
  writeFileSync(file, bytes);
  const env = { ...process.env, PYTHONPATH: process.env.PYTHON_LLSD };
  return JSON.parse(
    execFileSync('python3', [referenceScript, file, form, `${RUNS}`], { env, encoding: 'utf8' }),
  );
}

const bytes = makeDocument();
const parseMs = fastest(() => parse(bytes));
const value = parse(bytes);
const ours = { parse: parseMs, format: fastest(() => format(value, form)) };
const reference = timeReference(bytes);
for (const [direction, ms] of Object.entries(ours)) {
  const cells = [name, form, direction, `${(bytes.length / 1e6).toFixed(1)} MB`, `${ms.toFixed(0)} ms`];
  if (reference)
    cells.push(`${reference[direction].toFixed(0)} ms`, `${(reference[direction] / ms).toFixed(1)}x`);
  console.log(cells.map((cell) => cell.padEnd(12)).join(''));
}
