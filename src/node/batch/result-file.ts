// The file of `--out`: one JSON line for each finished job. Every later release must read version 1.
// Invariant: no whole line is ever changed or removed, and a file that holds anything else is left alone.
import { appendFileSync, closeSync, createReadStream, openSync, statSync, truncateSync } from 'node:fs';
import { describeFileError, UsageError } from '../usage.js';
import type { JobResult } from './job.js';
import { toJson } from './json.js';
import { NameSet } from './name-set.js';

const VERSION = 1;
const LINE_START = `{"v":${VERSION},`;
const NEWLINE = 0x0a;
const BUFFERED_LENGTH = 1 << 20;

export function formatResult(result: JobResult): string {
  return `${JSON.stringify(toJson({ v: VERSION, ...result }))}\n`;
}

/** The last one is what follows the last newline, and may be empty. */
async function* readLines(file: string): AsyncGenerator<{ bytes: Buffer; isWhole: boolean }> {
  let parts: Buffer[] = [];
  for await (const block of createReadStream(file) as AsyncIterable<Buffer>) {
    let start = 0;
    for (let end; (end = block.indexOf(NEWLINE, start)) >= 0; start = end + 1) {
      yield { bytes: Buffer.concat([...parts, block.subarray(start, end)]), isWhole: true };
      parts = [];
    }
    parts.push(block.subarray(start));
  }
  yield { bytes: Buffer.concat(parts), isWhole: false };
}

/** Returns nothing for a line that is blank or torn. */
function parseLine(bytes: Buffer, number: number): { name: string; ok: boolean } | undefined {
  // After a power cut, a file may end in zeros.
  const text = bytes.toString().replaceAll('\0', '').trim();
  let line: { v?: unknown; name?: unknown; ok?: unknown } | undefined;
  try {
    line = JSON.parse(text);
  } catch {
    if (LINE_START.startsWith(text.replaceAll(' ', '').slice(0, LINE_START.length))) return undefined;
  }
  const { v: version, name, ok } = line ?? {};
  if (version === VERSION && typeof name === 'string' && typeof ok === 'boolean') return { name, ok };
  const isNewer = typeof version === 'number' && version > VERSION;
  throw new Error(
    `line ${number} is ${isNewer ? `in format ${version}, of a later release` : 'not the result of a job'}`,
  );
}

/** Collects the names that have an `ok` line, and leaves the file ready for the next line. */
async function recover(file: string, done: NameSet): Promise<void> {
  let [number, offset] = [0, 0];
  for await (const { bytes, isWhole } of readLines(file)) {
    const line = parseLine(bytes, ++number);
    if (line?.ok) done.add(line.name);
    if (isWhole) offset += bytes.length + 1;
    else if (line !== undefined) appendFileSync(file, '\n');
    else if (bytes.length > 0) truncateSync(file, offset);
  }
}

export class ResultFile {
  private buffered = '';
  private timer: NodeJS.Immediate | undefined;

  private constructor(
    private readonly file: string,
    private readonly descriptor: number,
    /** The jobs that had succeeded before it was opened. */
    readonly done: NameSet,
    private readonly onError: (error: Error) => void,
  ) {}

  /** Throws a `UsageError`. `onError` hears of a write that fails. */
  static async open(file: string, resume: boolean, onError: (error: Error) => void): Promise<ResultFile> {
    const done = new NameSet();
    try {
      const stats = statSync(file, { throwIfNoEntry: false });
      if (stats?.isFile() && stats.size > 0) {
        if (!resume) throw new Error('it exists; add --resume to go on with it, or else remove it');
        await recover(file, done);
      }
      return new ResultFile(file, openSync(file, 'a'), done, onError);
    } catch (error) {
      throw new UsageError(`cannot write results to ${file}: ${describeFileError(error)}`);
    }
  }

  /** It is with the system once the event loop has turned. */
  append(result: JobResult): void {
    this.buffered += formatResult(result);
    if (this.buffered.length > BUFFERED_LENGTH) this.flush();
    else this.timer ??= setImmediate(() => this.flush());
  }

  close(): void {
    this.flush();
    closeSync(this.descriptor);
  }

  private flush(): void {
    clearImmediate(this.timer);
    this.timer = undefined;
    try {
      if (this.buffered !== '') appendFileSync(this.descriptor, this.buffered);
    } catch (error) {
      this.onError(new Error(`cannot write results to ${this.file}: ${describeFileError(error)}`));
    }
    this.buffered = '';
  }
}
