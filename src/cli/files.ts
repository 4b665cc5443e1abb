// Reads the files that the command is given, and says in plain words why it cannot.
import { readFileSync, readSync } from 'node:fs';
import { describeFileError, errorCode, UsageError } from '../node/usage.js';
import { decodeSource } from '../script/modules/source.js';

const STDIN = 0;
const BLOCK_BYTES = 65_536;
const RETRY_MS = 1;

/** A descriptor that someone has made non-blocking cannot be waited on, only tried again. */
export function retryWhileBusy(attempt: () => number): number {
  for (;;) {
    try {
      return attempt();
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

function readStandardInput(): Uint8Array {
  const blocks: Uint8Array[] = [];
  for (;;) {
    const block = Buffer.alloc(BLOCK_BYTES);
    const length = retryWhileBusy(() => readSync(STDIN, block));
    if (length === 0) return Buffer.concat(blocks);
    blocks.push(block.subarray(0, length));
  }
}

/** The contents of `file`, or of standard input for `-`. Throws a `UsageError` unless that is source code. */
export function readScript(file: string): Uint8Array {
  try {
    const source = file === '-' ? readStandardInput() : readFileSync(file);
    decodeSource(source);
    return source;
  } catch (error) {
    throw new UsageError(
      `cannot read ${file === '-' ? 'standard input' : file}: ${describeFileError(error)}`,
    );
  }
}
