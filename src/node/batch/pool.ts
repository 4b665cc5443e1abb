// `ScriptPool`: what a host holds of a set of threads that run scripts.
import { check, checkOptional, checkOptions } from '../../events/checks.js';
import { messageOf } from '../../events/errors.js';
import { isSource, type Source } from '../../script/modules/source.js';
import type { JobResult } from './job.js';
import { toJson, type Json } from './json.js';
import { LocalExecutor } from './local-executor.js';
import { checkPoolOptions, type PoolOptions } from './options.js';

export interface JobOptions {
  /** What its result is called. @default the path */
  name?: string;
  /** Its file, for messages and for `require`. @default the name, or else 'script' */
  path?: string;
  /** Its `...` and `arg`: what JSON holds, any number, and bytes. */
  args?: readonly unknown[];
}

export function encodeArguments(name: string, args: readonly unknown[]): Json[] {
  try {
    return args.map(toJson);
  } catch (error) {
    throw new TypeError(`cannot pass an argument to ${name}: ${messageOf(error)}`, { cause: error });
  }
}

export class ScriptPool {
  readonly #executor: LocalExecutor;
  #closing: Promise<void> | undefined;

  /** Threads start as jobs need them. An idle pool does not keep the process alive. */
  constructor(options: PoolOptions = {}) {
    checkPoolOptions('ScriptPool', options);
    this.#executor = new LocalExecutor(options);
  }

  /** A script's failure is a result too. Rejects only if a thread cannot be set up. */
  run(source: Source, options: JobOptions = {}): Promise<JobResult> {
    check(isSource(source), 'pool.run', 'source', 'a string or a Uint8Array', source);
    checkOptions('pool.run', 'the options', options, ['name', 'path', 'args']);
    const { path = options.name ?? 'script', name = path, args = [] } = options;
    checkOptional('pool.run', 'name', 'string', options.name);
    checkOptional('pool.run', 'path', 'string', path);
    check(Array.isArray(args), 'pool.run', 'args', 'an array', args);
    if (this.#closing !== undefined) throw new Error('pool.run: the pool is closed');
    return this.#executor.run({ name, path, source, args: encodeArguments(name, args) });
  }

  /** Takes no more jobs, waits for those that it has, and ends the threads. */
  close(): Promise<void> {
    return (this.#closing ??= this.#executor.close());
  }

  /** The same, but its jobs are stopped, and fail with the kind `stopped`. */
  stop(): Promise<void> {
    this.#executor.stop();
    return this.close();
  }
}
