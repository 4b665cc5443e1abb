// `runBatch`: feeds the jobs of a plan to an executor, and accounts for each.
// Invariant: a job that has finished has one line, and one that was stopped has none. Only a window of the
// plan is in memory.
import { readFileSync } from 'node:fs';
import { check, checkOptional, isNameList } from '../../events/checks.js';
import { describeFileError } from '../usage.js';
import type { InputOptions } from './input/records.js';
import { failureOf, isStopped, type Executor, type JobResult } from './job.js';
import { LocalExecutor } from './local-executor.js';
import { checkPoolOptions, type PoolOptions } from './options.js';
import { planFiles, planRecords, type Plan, type PlannedJob, type Records } from './plan.js';
import type { QueueOptions } from './redis/connection.js';
import { ResultFile } from './result-file.js';

export interface BatchOptions extends PoolOptions, InputOptions, Partial<QueueOptions> {
  /** Scripts, and folders of scripts. With `each`, the one script. */
  files: readonly string[];
  /** The records to run the script for: a file, `-` for standard input, or the records themselves. */
  each?: string | Records;
  /** The file that gets a JSON line for each finished job. */
  out?: string;
  /** Goes on with `out`, and skips the jobs that have succeeded there. */
  resume?: boolean;
  /** Stops the batch. The jobs under way get their cleanups, and no result. */
  signal?: AbortSignal;
  /** Gets each result as its job finishes. If it returns a promise, the batch keeps pace with that. */
  onResult?: (result: JobResult) => unknown;
  /** Gets the counts at the start, and whenever they change. */
  onProgress?: (counts: BatchSummary) => void;
}

export interface BatchSummary {
  ok: number;
  failed: number;
  skipped: number;
  /** How many jobs there are. Unknown until the end, for an input that can be read only once. */
  total: number | undefined;
}

const TYPES = {
  ...{ out: 'string', resume: 'boolean', redis: 'string', queue: 'string' },
  ...{ delimiter: 'string', encoding: 'string', onResult: 'function', onProgress: 'function' },
};

function checkBatchOptions(options: BatchOptions): void {
  const place = 'runBatch';
  checkPoolOptions(place, options, ['files', 'each', 'format', 'signal', ...Object.keys(TYPES)]);
  for (const [name, type] of Object.entries(TYPES))
    checkOptional(place, name, type, options[name as keyof BatchOptions]);
  const { files, each = '-', format = 'csv', delimiter, resume, out, signal } = options;
  check(isNameList(files), place, 'files', 'an array of files and folders', files);
  check(options.each === undefined || files.length === 1, place, 'files', 'one script, with `each`', files);
  const isRecords = Symbol.iterator in Object(each) || Symbol.asyncIterator in Object(each);
  check(isRecords, place, 'each', 'a file or an iterable', each);
  check(['jsonl', 'json', 'csv'].includes(format), place, 'format', "'jsonl', 'json' or 'csv'", format);
  check(delimiter !== '', place, 'delimiter', 'a non-empty string', delimiter);
  check(!resume || out !== undefined, place, 'out', 'given with `resume`', out);
  check(signal === undefined || signal instanceof AbortSignal, place, 'signal', 'an AbortSignal', signal);
}

class Batch {
  private readonly counts: BatchSummary = { ok: 0, failed: 0, skipped: 0, total: undefined };
  private readonly stopping = new AbortController();
  private executor: Executor | undefined;
  private results: ResultFile | undefined;
  private failure: { error: unknown } | undefined;
  private openJobs = 0;
  private onJobEnd: (() => void) | undefined;

  constructor(private readonly options: BatchOptions) {}

  async run(): Promise<BatchSummary> {
    const { files, each, out, resume = false, signal, redis } = this.options;
    if (signal?.aborted) return this.counts;
    signal?.addEventListener('abort', this.stop);
    try {
      const input = { ...this.options, signal: this.stopping.signal };
      const plan = each === undefined ? planFiles(files) : await planRecords(files[0], each, input);
      this.executor =
        redis === undefined
          ? new LocalExecutor(this.options)
          : await (await import('./redis/executor.js')).RedisExecutor.open({ ...this.options, redis });
      if (out !== undefined) this.results = await ResultFile.open(out, resume, this.fail);
      if (!this.stopping.signal.aborted) await this.feed(plan, this.executor);
    } finally {
      // Even after a fault in the input, the jobs before it finish and are recorded.
      await this.waitUntilOpenJobsAre(0);
      this.results?.close();
      await this.executor?.close();
      signal?.removeEventListener('abort', this.stop);
    }
    if (this.failure !== undefined) throw this.failure.error;
    return this.counts;
  }

  private async feed({ total, jobs }: Plan, executor: Executor): Promise<void> {
    let count = 0;
    this.counts.total = total;
    this.reportProgress();
    for await (const job of jobs) {
      if (this.stopping.signal.aborted) return;
      count++;
      if (this.results?.done.has(job.name)) {
        this.counts.skipped++;
        this.reportProgress();
        continue;
      }
      this.openJobs++;
      void this.runJob(job, executor);
      // Twice over, so that the next job is at hand when one ends.
      if (this.openJobs >= 2 * executor.capacity) await this.waitUntilOpenJobsAre(this.openJobs - 1);
    }
    if (!this.stopping.signal.aborted) this.counts.total = count;
  }

  private async runJob(job: PlannedJob, executor: Executor): Promise<void> {
    try {
      const result = await this.start(job, executor);
      if (isStopped(result) && this.stopping.signal.aborted) return;
      this.results?.append(result);
      this.counts[result.ok ? 'ok' : 'failed']++;
      await this.options.onResult?.(result);
      this.reportProgress();
    } catch (error) {
      this.fail(error);
    } finally {
      this.openJobs--;
      this.onJobEnd?.();
    }
  }

  private start(
    { name, path, source, args }: PlannedJob,
    executor: Executor,
  ): JobResult | Promise<JobResult> {
    try {
      return executor.run({ name, path, source: source ?? readFileSync(path), args });
    } catch (error) {
      return failureOf(name, 'runtime', `cannot read ${path}: ${describeFileError(error)}`);
    }
  }

  private async waitUntilOpenJobsAre(most: number): Promise<void> {
    while (this.openJobs > most) await new Promise<void>((resolve) => (this.onJobEnd = resolve));
  }

  private reportProgress(): void {
    this.options.onProgress?.({ ...this.counts });
  }

  private readonly stop = (): void => {
    if (this.stopping.signal.aborted) return;
    this.stopping.abort();
    this.executor?.stop();
  };

  private readonly fail = (error: unknown): void => {
    this.failure ??= { error };
    this.stop();
  };
}

/** Resolves when every job has finished, failed or not. Rejects if the batch itself cannot go on. */
export function runBatch(options: BatchOptions): Promise<BatchSummary> {
  checkBatchOptions(options);
  return new Batch(options).run();
}
