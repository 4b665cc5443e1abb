// The time and the size that a request or a program may take, and the checks on a script's options.
import { LONGEST_TIMEOUT_MS } from '../../events/clock.js';
import { isList, isMap, show } from '../../events/values.js';

const DEFAULT_MAX_BYTES = 64 * 1024 * 1024;
const HIGHEST_MAX_BYTES = 256 * 1024 * 1024;

export type Options = Readonly<Record<string, unknown>>;

export function demand(isValid: boolean, option: string, expected: string, value: unknown): asserts isValid {
  if (!isValid) throw new Error(`${option} must be ${expected}, got ${show(value)}`);
}

/** Also knows `timeout` and `maxBytes`. */
export function readOptions(options: unknown = {}, own: readonly string[]): Options {
  demand(isMap(options), 'the options', 'a table with string keys', options);
  const known = [...own, 'timeout', 'maxBytes'];
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new Error(`unknown option '${unknown}'; it takes ${known.join(', ')}`);
  return options;
}

export function readText(option: string, value: unknown): string {
  demand(['string', 'number', 'boolean'].includes(typeof value), option, 'a string of UTF-8', value);
  return String(value);
}

export function readBytes(option: string, value: unknown): Uint8Array | undefined {
  if (value === undefined || value === null) return undefined;
  demand(typeof value === 'string' || value instanceof Uint8Array, option, 'a string or a buffer', value);
  return typeof value === 'string' ? Buffer.from(value) : value;
}

/** Sorted by name. A list of values gives a pair for each. */
export function readPairs(option: string, table: unknown): [string, string][] {
  if (table === undefined || table === null) return [];
  demand(isMap(table), option, 'a table with string keys', table);
  return Object.keys(table)
    .sort()
    .flatMap((name) => {
      const values = isList(table[name]) ? table[name] : [table[name]];
      return values.map((value): [string, string] => [name, readText(`${option}.${name}`, value)]);
    });
}

export class Bounds {
  private readonly maxBytes: number;
  private readonly timeout: number;
  private usedBytes = 0;

  constructor(options: Options, defaultTimeout: number) {
    const [timeout, maxBytes] = [options.timeout ?? defaultTimeout, options.maxBytes ?? DEFAULT_MAX_BYTES];
    demand(typeof timeout === 'number' && timeout > 0, 'timeout', 'a number of seconds above 0', timeout);
    const isSize = typeof maxBytes === 'number' && maxBytes >= 0 && maxBytes <= HIGHEST_MAX_BYTES;
    demand(isSize, 'maxBytes', `a number from 0 to ${HIGHEST_MAX_BYTES}`, maxBytes);
    this.timeout = timeout;
    this.maxBytes = maxBytes;
  }

  /** Runs `task` with a signal that also fires when the time is up, and when the task has failed. */
  async run<T>(outer: AbortSignal, task: (signal: AbortSignal) => Promise<T>): Promise<T> {
    outer.throwIfAborted();
    const controller = new AbortController();
    const onAbort = (): void => controller.abort(outer.reason);
    const onTimeout = (): void => controller.abort(new Error(`timed out after ${this.timeout} s`));
    const timer = setTimeout(onTimeout, Math.min(this.timeout * 1000, LONGEST_TIMEOUT_MS));
    outer.addEventListener('abort', onAbort);
    try {
      return await task(controller.signal);
    } catch (error) {
      controller.abort(error);
      throw controller.signal.reason;
    } finally {
      clearTimeout(timer);
      outer.removeEventListener('abort', onAbort);
    }
  }

  checkSize(what: string, bytes: number): void {
    if (bytes > this.maxBytes)
      throw new Error(`${what} is over the limit of ${this.maxBytes} bytes (maxBytes)`);
  }

  /** All streams that are collected share the one limit. */
  async collect(what: string, stream: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    for await (const chunk of stream) {
      this.checkSize(what, (this.usedBytes += chunk.length));
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }
}
