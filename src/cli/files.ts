// Reads the files that the command is given, and says in plain words why it cannot.
import { closeSync, openSync, readSync } from 'node:fs';
import { describeFileError, errorCode, UsageError } from '../node/usage.js';
import { decodeSource, MAX_FILE_BYTES } from '../script/modules/source.js';

const STDIN = 0;
const BLOCK_BYTES = 65_536;
const RETRY_MS = 1;

/** A descriptor that someone has made non-blocking cannot be waited on, only tried again. */
function retryWhileBusy(attempt: () => number): number {
  for (;;) {
    try {
      return attempt();
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

/** Stops once it has too much, since a pipe or a device may never end. */
function readAll(descriptor: number): Uint8Array {
  const blocks: Uint8Array[] = [];
  const block = Buffer.alloc(BLOCK_BYTES);
  for (let total = 0; total <= MAX_FILE_BYTES;) {
    const length = retryWhileBusy(() => readSync(descriptor, block));
    if (length === 0) break;
    blocks.push(Buffer.from(block.subarray(0, length)));
    total += length;
  }
  return Buffer.concat(blocks);
}

function readFile(file: string): Uint8Array {
  const descriptor = openSync(file, 'r');
  try {
    return readAll(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** The contents of `file`, or of standard input for `-`. Throws a `UsageError` unless that is source code. */
export function readScript(file: string): Uint8Array {
  try {
    const source = file === '-' ? readAll(STDIN) : readFile(file);
    decodeSource(source);
    return source;
  } catch (error) {
    throw new UsageError(
      `cannot read ${file === '-' ? 'standard input' : file}: ${describeFileError(error)}`,
    );
  }
}
