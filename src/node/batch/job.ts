// What a batch is made of: jobs, their results, and whatever turns the one into the other.
import type { Source } from '../../script/modules/source.js';
import type { Json } from './json.js';

export interface Job {
  readonly name: string;
  readonly source: Source;
  /** The script's file, which messages name and from which `require` starts. */
  readonly path: string;
  readonly args: Json[];
}

interface ResultBase {
  name: string;
  /** What the script printed, with a newline after each line. Bytes if that is not UTF-8. */
  output: string | Uint8Array;
  /** How long its last attempt took. */
  ms: number;
}

export interface JobSuccess extends ResultBase {
  ok: true;
  /** The first value that the script returned, or `null`. */
  result: unknown;
  /** All of the values, if there were several. */
  results?: unknown[];
}

export interface JobFailure extends ResultBase {
  ok: false;
  error: string;
  /** That of its `ScriptError`, or `crash` if it took its thread or its worker down. */
  kind: 'syntax' | 'runtime' | 'deadlock' | 'limit' | 'stopped' | 'crash';
  traceback?: string;
}

export type JobResult = JobSuccess | JobFailure;

/** Runs jobs, here or elsewhere. */
export interface Executor {
  /** How many jobs it can be busy with. */
  readonly capacity: number;
  /** Rejects only if no job at all can be run. */
  run(job: Job): Promise<JobResult>;
  /** Has every job, present or future, end soon with the kind `stopped`. */
  stop(): void;
  /** Once no job is left. */
  close(): Promise<void>;
}

/** For a job that has left no result of its own. */
export function failureOf(name: string, kind: JobFailure['kind'], error: string): JobFailure {
  return { name, ok: false, error, kind, output: '', ms: 0 };
}

export function stoppedResult(name: string): JobFailure {
  return failureOf(name, 'stopped', 'the script was stopped');
}

export function isStopped(result: JobResult): boolean {
  return !result.ok && result.kind === 'stopped';
}
