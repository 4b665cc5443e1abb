// Writes to standard output and standard error.
// Invariant: bytes are with the system when their call returns, or else the caller gets a promise for when they
// are. So output is in order, and a slow reader slows the writer instead of filling memory or blocking the thread.
import { fstatSync, writeSync } from 'node:fs';
import { errorCode, isPeerGone } from '../node/usage.js';
import { encodeText } from '../script/values/text.js';

/** Fits in any pipe. Opening `process.stdout` takes longer than a small script does, so it waits until then. */
const BYTES_BEFORE_OPENING = 4096;
/** How much the cleanups after a stop may print before they wait for the reader, and so lose their grace. */
const BYTES_AFTER_STOP = 1024 * 1024;
/** After a stop, a reader that takes nothing for this long is not waited for. */
const STALL_MS = 1000;

let flushHeld: (() => void) | undefined;
let logging: Promise<void> | undefined;
/** What may still be queued with no wait. */
let unwaitedBytes = 0;
const waits = new Set<() => void>();
let announceStop: ((status: number) => void) | undefined;
const stopped = new Promise<number>((resolve) => (announceStop = resolve));

/** `onClose` is told if the log finds closed a pipe that standard output shares, as in `2>&1 | head`. */
export const sharedPipe: { onClose?: (error: unknown) => void } = {};

class Outlet {
  private opened: NodeJS.WriteStream | undefined;

  constructor(
    private readonly descriptor: number,
    private readonly name: 'stdout' | 'stderr',
    private bytesBeforeOpening: number,
  ) {}

  /** Opening it also makes a pipe non-blocking, which keeps timeouts and Ctrl-C working while it is full. */
  get stream(): NodeJS.WriteStream {
    // Each write is told of its own failure.
    return (this.opened ??= process[this.name].on('error', () => {}));
  }

  get isBehind(): boolean {
    return this.bytesBeforeOpening < 0 && this.stream.writableLength > 0;
  }

  write(bytes: string, sibling: Outlet): Promise<void> | undefined {
    this.bytesBeforeOpening -= bytes.length;
    if (this.isBehind) return this.enqueue(bytes);
    if (sibling.isBehind && isOneDestination()) return sibling.enqueue(bytes);
    let rest = bytes;
    try {
      while (rest !== '') rest = rest.slice(writeSync(this.descriptor, rest, null, 'latin1'));
    } catch (error) {
      if (errorCode(error) === 'EAGAIN') return this.enqueue(rest);
      throw error;
    }
    return undefined;
  }

  /** Resolves when the reader has all that was written so far, or has gone. */
  whenRead(): Promise<undefined> {
    return new Promise((resolve) => this.stream.write('', () => resolve(undefined)));
  }

  /** Resolves to the status of a stop, once the reader has taken nothing for a while after it. */
  async whenIdleAfterStop(): Promise<number> {
    const status = await stopped;
    // A file has no such timer, and is never behind.
    await new Promise<void>((resolve) => this.stream.setTimeout?.(STALL_MS, resolve));
    return status;
  }

  private enqueue(bytes: string): Promise<void> {
    this.bytesBeforeOpening = -1;
    return new Promise((resolve, reject) => {
      this.stream.write(bytes, 'latin1', (error) => {
        waits.delete(resolve);
        if (error) reject(error);
        else resolve();
      });
      if ((unwaitedBytes -= bytes.length) >= 0) resolve();
      else waits.add(resolve);
    });
  }
}

export type { Outlet };
export const standardOutput = new Outlet(1, 'stdout', BYTES_BEFORE_OPENING);
export const standardError = new Outlet(2, 'stderr', 0);

function isOneDestination(): boolean {
  const [output, errors] = [fstatSync(1), fstatSync(2)];
  return output.dev === errors.dev && output.ino === errors.ino;
}

/**
 * Writes one byte per code unit. Returns a promise if the reader is behind. Throws, or rejects, if the
 * reader has gone or the disk is full.
 */
export function writeOutput(bytes: string): Promise<void> | undefined {
  return standardOutput.write(bytes, standardError);
}

/** Resolves when the reader has all that `writeOutput` was given, or has gone. No stop cuts it short. */
export async function whenOutputIsRead(): Promise<void> {
  if (standardOutput.isBehind) await standardOutput.whenRead();
  if (standardError.isBehind && isOneDestination()) await standardError.whenRead();
}

/** Keeps the two streams in order for whoever holds output back. */
export function beforeErrorOutput(flush: () => void): void {
  flushHeld = flush;
}

/** There is nowhere left to report this. The exit status still tells. */
function loseLog(error: unknown): void {
  if (isPeerGone(error) && isOneDestination()) sharedPipe.onClose?.(error);
}

/** Never fails. Whoever may call it without end must heed `logBacklog`. */
export function printError(text: string): void {
  flushHeld?.();
  logging = undefined;
  try {
    logging = standardError.write(encodeText(`${text}\n`), standardOutput)?.catch(loseLog);
  } catch (error) {
    loseLog(error);
  }
}

/** What to wait for, if the reader was behind at the last `printError`. It never rejects. */
export function logBacklog(): Promise<void> | undefined {
  return waits.size > 0 ? logging : undefined;
}

/** For a limit or a signal. What is queued still goes to a reader that reads, but nobody waits for it meanwhile. */
export function stopWaitingForReaders(status: number): void {
  if (announceStop === undefined) return;
  announceStop(status);
  announceStop = undefined;
  unwaitedBytes = BYTES_AFTER_STOP;
  for (const resolve of waits) resolve();
  waits.clear();
}
