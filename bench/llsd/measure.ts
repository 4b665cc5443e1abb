// Times one document in one form, in this process and in python-llsd, and prints its row of the table.

import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, parse, type Form } from '../../src/llsd/index.js';
import { DOCUMENTS } from './documents.js';

/** Either library runs this often, or until the time is spent, but at least twice. */
const MOST_RUNS = 12;
const BUDGET_MS = 3000;

const [step, name, style, megabytes, scratch, referenceScript] = process.argv.slice(2);
const form = (style === 'pretty_xml' ? 'xml' : style) as Form;
const file = join(scratch, 'document');

/** CPU time of all threads, so the work of the collector and of the optimizer counts too. */
function time(work: () => unknown): number[] {
  const timings: number[] = [];
  for (let spent = 0; timings.length < 2 || (timings.length < MOST_RUNS && spent < BUDGET_MS);) {
    const start = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(start);
    timings.push((user + system) / 1000);
    spent += (user + system) / 1000;
  }
  return timings;
}

function runReference(...args: string[]): string | undefined {
  if (!process.env.PYTHON_LLSD) return undefined;
  const env = { ...process.env, PYTHONPATH: process.env.PYTHON_LLSD };
  return execFileSync('python3', [referenceScript, file, style, ...args], { env, encoding: 'utf8' });
}

function writeDocument(): void {
  const records = (length: number): unknown[] => Array.from({ length }, DOCUMENTS[name]);
  const bytesPerRecord = format(records(1000), form).length / 1000;
  writeFileSync(file, format(records(Math.round((Number(megabytes) * 1e6) / bytesPerRecord)), form));
  // So that what is parsed comes from another writer than ours.
  runReference();
}

function printRow(): void {
  const bytes = readFileSync(file);
  const parsing = time(() => parse(bytes));
  const value = parse(bytes);
  const ours = [parsing, style === form ? time(() => format(value, form)) : []];
  const theirs: number[][] = JSON.parse(runReference(`${MOST_RUNS}`, `${BUDGET_MS}`) ?? '[]');
  const cellsFor = (choose: (timings: number[]) => number): string[] =>
    ours.map((timings, direction) => {
      if (timings.length === 0) return '–';
      const ms = choose(timings);
      const ratio = theirs[direction] ? ` (${(choose(theirs[direction]) / ms).toFixed(1)}×)` : '';
      return `${ms.toFixed(0)} ms${ratio}`;
    });
  const cells = [...cellsFor((timings) => Math.min(...timings)), ...cellsFor(([first]) => first)];
  console.log(`| ${[name, style, `${(bytes.length / 1e6).toFixed(1)} MB`, ...cells].join(' | ')} |`);
}

if (step === 'write') writeDocument();
else printRow();
