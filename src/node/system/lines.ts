// Lines that are read ahead a block at a time, from a file or a stream.
// Invariant: waiting and taking are two calls, so a fiber that is cancelled while it waits loses no line.
import type { Readable } from 'node:stream';
import { host } from '../../script/values/host.js';
import { decodeExactly } from '../../script/values/text.js';
import { LineSplitter } from '../line-splitter.js';
import { describeFileError } from '../usage.js';

const MAX_LINE_BYTES = 64 * 1024 * 1024;

export class LineSource {
  private readonly splitter = new LineSplitter();
  private lines: string[] = [];
  private taken = 0;
  private earlierCount = 0;
  private hasEnded = false;
  private failure: Error | undefined;

  /** `wait` resolves once it has called `add` or `fail`, or its signal has fired. */
  constructor(
    private readonly place: string,
    readonly wait: (signal: AbortSignal) => Promise<void>,
  ) {}

  /** The next line, `undefined` at the end, or `false` if it has yet to be waited for. */
  take(): string | Uint8Array | undefined | false {
    if (this.taken < this.lines.length) return decodeExactly(this.lines[this.taken++]);
    if (this.failure) throw this.failure;
    return this.hasEnded ? undefined : false;
  }

  /** `undefined` is the end. */
  add(chunk: Buffer | undefined): void {
    this.hasEnded = chunk === undefined;
    this.earlierCount += this.taken;
    this.lines = this.lines
      .slice(this.taken)
      .concat(chunk ? this.splitter.push(chunk) : this.splitter.flush());
    this.taken = 0;
    if (this.splitter.pendingLength > MAX_LINE_BYTES) {
      this.fail(`line ${this.earlierCount + this.lines.length + 1} is longer than ${MAX_LINE_BYTES} bytes`);
    }
  }

  /** The lines before the failure still come out. */
  fail(error: unknown): void {
    this.failure ??= new Error(`${this.place}: ${describeFileError(error)}`, { cause: error });
  }
}

/** What the Luau half of a module makes its iterator of. `name` is what reports say that a fiber waits in. */
export function lineFunctions(name: string, source: LineSource): object {
  return { take: () => source.take(), wait: host.fn({ name, params: ['signal'] }, source.wait) };
}

/** The stream flows only while someone waits, so it fills no memory and does not keep the process alive. */
export function streamLines(open: () => Readable | false): LineSource {
  const waiters = new Set<() => void>();
  let stream: Readable | false | undefined;

  const listen = (): Readable | false => {
    const opened = open();
    const arrive = (chunk?: Buffer | string): void => {
      source.add(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
      for (const wake of waiters) wake();
    };
    if (!opened || !opened.readable) return (arrive(), false);
    const onError = (error: Error): void => (source.fail(error), arrive());
    return opened
      .on('data', arrive)
      .on('end', arrive)
      .on('close', () => arrive())
      .on('error', onError);
  };

  const source = new LineSource('process.readLine', (signal) => {
    return new Promise((resolve) => {
      const wake = (): void => {
        waiters.delete(wake);
        if (waiters.size === 0 && stream) stream.pause();
        resolve();
      };
      waiters.add(wake);
      signal.addEventListener('abort', wake);
      stream ??= listen();
      if (stream) stream.resume();
    });
  });
  return source;
}
