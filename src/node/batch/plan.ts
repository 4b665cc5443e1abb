// Lists the jobs of a batch: a script for each file, or one script for each record.
// Invariant: no two jobs have the same name, and the same job has the same name in every run and release.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { ScriptError } from '../../script/errors.js';
import { Runtime } from '../../script/runtime.js';
import { displayName } from '../file-loader.js';
import { describeFileError, UsageError } from '../usage.js';
import type { InputOptions } from './input/records.js';
import type { Job } from './job.js';
import { encodeArguments } from './pool.js';

export type Records = Iterable<unknown> | AsyncIterable<unknown>;

export interface PlannedJob extends Omit<Job, 'source'> {
  /** Absent until its file has been read. */
  readonly source?: Job['source'];
}

export interface Plan {
  /** Unknown for an input that can be read only once. */
  readonly total: number | undefined;
  readonly jobs: Iterable<PlannedJob> | AsyncIterable<PlannedJob>;
}

const SCRIPT_FILE = /\.luau?$/i;
const HASH_DIGITS = 12;

function nameOf(file: string): string {
  return displayName(resolve(file));
}

function attempt<T>(file: string, read: (file: string) => T): T {
  try {
    return read(file);
  } catch (error) {
    throw new UsageError(`cannot read ${file}: ${describeFileError(error)}`);
  }
}

/** Links to folders are not followed, since they may lead in a circle. */
function scriptsIn(folder: string): string[] {
  return attempt(folder, () => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return scriptsIn(path);
      return SCRIPT_FILE.test(entry.name) ? [path] : [];
    });
}

export function planFiles(files: readonly string[]): Plan {
  const scripts = files.flatMap((file) => {
    if (!attempt(file, () => statSync(file)).isDirectory()) return [file];
    const found = scriptsIn(file);
    if (found.length === 0) throw new UsageError(`${file} has no .luau or .lua file in it`);
    return found;
  });
  const names = [...new Set(scripts.map(nameOf))];
  return { total: names.length, jobs: names.map((name) => ({ name, path: name, args: [] })) };
}

/** The number tells equal records apart. The hash keeps a changed input from passing for finished. */
async function* jobsFor(path: string, source: Uint8Array, records: Records): AsyncGenerator<Job> {
  const script = basename(path);
  let count = 0;
  for await (const record of records) {
    const label = `${script}#${++count}`;
    const args = encodeArguments(label, [record]);
    const hash = createHash('sha256').update(JSON.stringify(args[0])).digest('hex').slice(0, HASH_DIGITS);
    yield { name: `${label}:${hash}`, path, source, args };
  }
}

/** One message is of more use than the same one for every record. */
function checkSyntax(source: Uint8Array, name: string): void {
  try {
    new Runtime().compile(source, { name });
  } catch (error) {
    if (error instanceof ScriptError && error.kind === 'syntax') throw error;
  }
}

export async function planRecords(
  file: string,
  each: string | Records,
  options: InputOptions,
): Promise<Plan> {
  const path = nameOf(file);
  const source = attempt(file, () => readFileSync(file));
  checkSyntax(source, path);
  if (typeof each !== 'string')
    return { total: Array.isArray(each) ? each.length : undefined, jobs: jobsFor(path, source, each) };
  const { readRecords } = await import('./input/records.js');
  let total: number | undefined;
  // Reading a file twice costs little, and finds a fault in it before any job has had an effect.
  if (each !== '-' && attempt(each, () => statSync(each)).isFile()) {
    const records = readRecords(each, options);
    for (total = 0; !(await records.next()).done;) total++;
  }
  return { total, jobs: jobsFor(path, source, readRecords(each, options)) };
}
