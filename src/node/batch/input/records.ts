// Streams the records of `--each`, in whichever format they are.
// Invariant: it holds one block of the input, or one record, at a time.
import { createReadStream } from 'node:fs';
import { extname } from 'node:path';
import { addAbortSignal } from 'node:stream';
import { describeFileError, UsageError } from '../../usage.js';
import { isOneColumn, readCsv } from './csv.js';
import { readJsonArray, readJsonLines } from './json.js';
import { countNewlines, InputProblem } from './problem.js';
import { decodeBlocks } from './text.js';

export type InputFormat = 'jsonl' | 'json' | 'csv';

export interface InputOptions {
  /** @default what the file's name, or else its start, shows */
  format?: InputFormat;
  /** Between the fields of CSV. @default a comma, semicolon, tab or bar: whichever the header has */
  delimiter?: string;
  /** Any that `TextDecoder` knows, for a file without a byte-order mark. @default 'utf-8' */
  encoding?: string;
  signal?: AbortSignal;
}

const HEAD_LENGTH = 65_536;
const EXTENSIONS: Record<string, InputFormat> = {
  '.jsonl': 'jsonl',
  '.ndjson': 'jsonl',
  '.csv': 'csv',
  '.tsv': 'csv',
};

/** Enough to tell the format by, and no more, since the rest may be long in coming. */
async function readHead(texts: AsyncIterator<string>): Promise<string> {
  let head = '';
  while (head.length < HEAD_LENGTH && !/^\s*(\{|\S.*\n\s*\S.*\n)/.test(head)) {
    const { done, value } = await texts.next();
    if (done) return head.endsWith('\n') ? head : `${head}\n`;
    head += value;
  }
  return head;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function findFormat(file: string, head: string, delimiter: string | undefined): InputFormat {
  const extension = extname(file).toLowerCase();
  const text = head.trim();
  const [firstLine, next] = text.split('\n', 2);
  if (extension in EXTENSIONS && firstLine !== '[') return EXTENSIONS[extension];
  if (text.startsWith('[')) return next !== undefined && isJson(firstLine) ? 'jsonl' : 'json';
  if (text.startsWith('{') || extension === '.json') return 'jsonl';
  if (delimiter !== undefined || !isOneColumn(head)) return 'csv';
  // As CSV, a plain list would lose its first item to the header.
  throw new InputProblem(
    countNewlines(head.slice(0, head.search(/\S/))) + 1,
    'cannot tell the format; add --format csv if this line is a header, or --format jsonl',
  );
}

async function* rejoin(head: string, rest: AsyncIterable<string>): AsyncGenerator<string> {
  yield head;
  yield* rest;
}

/** `file` may be `-`, for standard input. Throws a `UsageError` that names the line. */
export async function* readRecords(file: string, options: InputOptions): AsyncGenerator<unknown> {
  const { delimiter, encoding, signal } = options;
  const stream = file === '-' ? process.stdin : createReadStream(file);
  try {
    const rest = decodeBlocks(signal ? addAbortSignal(signal, stream) : stream, encoding);
    const head = await readHead(rest);
    if (head.length < HEAD_LENGTH && head.trim() === '') return;
    const format = options.format ?? findFormat(file, head, delimiter);
    const texts = rejoin(head, rest);
    if (format === 'csv') yield* readCsv(texts, head, delimiter);
    else yield* (format === 'json' ? readJsonArray : readJsonLines)(texts);
  } catch (error) {
    if (signal?.aborted) return;
    const name = file === '-' ? 'stdin' : file;
    if (error instanceof InputProblem) throw new UsageError(`${name}:${error.line}: ${error.message}`);
    throw new UsageError(`cannot read ${name}: ${describeFileError(error)}`);
  } finally {
    stream.destroy();
  }
}
