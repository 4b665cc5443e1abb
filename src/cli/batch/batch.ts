// `raffia batch`: shows what the jobs print, return and fail with, and sums it up.
// Invariant: standard output has only what the jobs made, and each job's part of it in one piece.
import { runBatch, type BatchOptions } from '../../node/batch/batch.js';
import type { JobResult } from '../../node/batch/job.js';
import { toJson } from '../../node/batch/json.js';
import { formatResult } from '../../node/batch/result-file.js';
import { UsageError } from '../../node/usage.js';
import { encodeText, fromByteArray } from '../../script/values/text.js';
import { Exit, onSignals, reportLostOutput } from '../exit.js';
import { logBacklog, printError, whenOutputIsRead, writeOutput } from '../output.js';
import { Progress } from './progress.js';
import { describeFailure, poolOptionsOf, type PoolFlags } from './shared.js';

type OwnFlag = 'each' | 'format' | 'delimiter' | 'encoding' | 'out' | 'resume' | 'redis';

interface BatchFlags extends PoolFlags, Pick<BatchOptions, OwnFlag> {}

/** With `--out`, the rest are in the file. */
const SHOWN_FAILURES = 10;
const WORKERS_OWN = /^(threads|timeout|memory|path|host|virtualTime|allow.*)$/;

function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function checkFlags(files: string[], flags: BatchFlags): void {
  const needs = { format: 'each', delimiter: 'each', encoding: 'each', resume: 'out', queue: 'redis' };
  for (const [key, needed] of Object.entries(needs))
    if (key in flags && !(needed in flags)) throw new UsageError(`--${key} needs --${needed}`);
  if (flags.resume && flags.out === '-') throw new UsageError('--resume needs a file for --out');
  if (flags.each !== undefined && files.length > 1)
    throw new UsageError(`--each takes one script, not ${files.length}`);
  const ignored = flags.redis === undefined ? [] : Object.keys(flags).filter((key) => WORKERS_OWN.test(key));
  if (ignored.length > 0)
    printError(`raffia: with --redis, give ${ignored.map(flagOf).join(', ')} to the workers; ignored here`);
}

/** One byte per code unit. */
function plainText(result: JobResult): string {
  const { name, output } = result;
  const printed = typeof output === 'string' ? encodeText(output) : fromByteArray(output);
  if (!result.ok || (result.result === null && result.results === undefined)) return printed;
  const values = (result.results ?? [result.result]).map((value) => JSON.stringify(toJson(value)));
  return printed + encodeText(`${name}: ${values.join(', ')}\n`);
}

/** Resolves to the exit status. */
export async function batch(files: string[], flags: BatchFlags): Promise<number> {
  checkFlags(files, flags);
  const { each, format, delimiter, encoding, resume, redis, queue } = flags;
  const out = flags.out === '-' ? undefined : flags.out;
  const progress = new Progress(process.stderr);
  const stopping = new AbortController();
  let status: number = Exit.success;
  let failures = 0;
  let hasOutput = true;

  const print = (text: string): void => {
    progress.hide();
    printError(text);
  };
  const stop = (newStatus: number, message?: string): void => {
    if (message !== undefined) print(`raffia: ${message}`);
    status ||= newStatus;
    stopping.abort();
  };
  const write = async (bytes: string): Promise<void> => {
    if (bytes === '' || !hasOutput) return;
    try {
      progress.hide();
      await writeOutput(bytes);
    } catch (error) {
      progress.hide();
      stop(hasOutput ? reportLostOutput(error) : Exit.success);
      hasOutput = false;
    }
  };
  const onResult = (result: JobResult): Promise<unknown> | undefined => {
    const written =
      out === undefined ? write(flags.out ? encodeText(formatResult(result)) : plainText(result)) : undefined;
    if (!result.ok && (++failures <= SHOWN_FAILURES || out === undefined)) print(describeFailure(result));
    // After a stop no job starts, so there is nothing to slow down.
    if (stopping.signal.aborted) return undefined;
    const backlog = logBacklog();
    return backlog ? Promise.all([written, backlog]) : written;
  };

  onSignals((signalStatus) => stop(signalStatus, `stopping${out ? '; go on later with --resume' : ''}`));
  try {
    await runBatch({
      ...poolOptionsOf(flags, print),
      ...{ files, each, format, delimiter, encoding, out, resume, redis, queue, onResult },
      signal: stopping.signal,
      onProgress: (counts) => (progress.counts = counts),
    });
  } finally {
    const summary = progress.end();
    // These jobs have had their effects, and standard output is the only record of them.
    if (out === undefined) await whenOutputIsRead();
    if (out !== undefined && failures > SHOWN_FAILURES)
      print(`${failures - SHOWN_FAILURES} more failures are in ${out}`);
    if (summary !== undefined) print(summary);
  }
  return status || (failures > 0 ? Exit.failure : Exit.success);
}
