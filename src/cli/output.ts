// Writes to standard output and standard error.
// Invariant: a line is with the system when its call returns, or else the script pauses until it is. So
// output is in order, and a slow reader slows the script instead of filling memory.
import { fstatSync, writeSync } from 'node:fs';
import { errorCode } from '../node/usage.js';
import { retryWhileBusy } from './files.js';

const STDOUT = 1;
const STDERR = 2;
/** Fits in any pipe. Opening `process.stdout` takes longer than a small script does, so it waits until then. */
const BYTES_BEFORE_OPENING = 4096;

let writtenBytes = 0;
let stream: NodeJS.WriteStream | undefined;
let flushHeld: (() => void) | undefined;

/** `onClose` is told if the log finds closed a pipe that standard output shares, as in `2>&1 | head`. */
export const sharedPipe: { onClose?: (error: unknown) => void } = {};

/** Opening it also makes a pipe non-blocking, which keeps timeouts and Ctrl-C working while it is full. */
function openStream(): NodeJS.WriteStream {
  // Each write is told of its own failure.
  return (stream ??= process.stdout.on('error', () => {}));
}

function enqueue(bytes: string): Promise<void> {
  return new Promise((resolve, reject) => {
    openStream().write(bytes, 'latin1', (error) => (error ? reject(error) : resolve()));
  });
}

/**
 * Writes one byte per code unit. Returns a promise if the reader is behind. Throws, or rejects, if the
 * reader has gone or the disk is full.
 */
export function writeOutput(bytes: string): Promise<void> | undefined {
  if ((writtenBytes += bytes.length) > BYTES_BEFORE_OPENING && openStream().writableLength > 0)
    return enqueue(bytes);
  let rest = bytes;
  try {
    while (rest !== '') rest = rest.slice(writeSync(STDOUT, rest, null, 'latin1'));
  } catch (error) {
    if (errorCode(error) === 'EAGAIN') return enqueue(rest);
    throw error;
  }
  return undefined;
}

function isOneDestination(): boolean {
  const [output, errors] = [fstatSync(STDOUT), fstatSync(STDERR)];
  return output.dev === errors.dev && output.ino === errors.ino;
}

/** Keeps the two streams in order for whoever holds output back. */
export function beforeErrorOutput(flush: () => void): void {
  flushHeld = flush;
}

export function printError(text: string): void {
  flushHeld?.();
  const data = Buffer.from(`${text}\n`);
  try {
    if (stream?.writableLength && isOneDestination()) stream.write(data);
    else for (let done = 0; done < data.length;) done += retryWhileBusy(() => writeSync(STDERR, data, done));
  } catch (error) {
    // There is nowhere left to report this. The exit status still tells.
    if (errorCode(error) === 'EPIPE' && isOneDestination()) sharedPipe.onClose?.(error);
  }
}
