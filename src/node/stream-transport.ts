// Carries LEAP over a pair of Node's streams.
// Invariant: a peer that has gone is an end, never an exception.
import type { Readable, Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import type { Transport } from '../leap/index.js';
import { isPeerGone } from './usage.js';

function ignoreGone(error: unknown): undefined {
  if (!isPeerGone(error)) throw error;
}

/** Closing it destroys `input` and ends `output`. */
export function streamTransport(input: Readable, output: Pick<Writable, 'write' | 'end' | 'on'>): Transport {
  const chunks: AsyncIterator<Uint8Array> = input[Symbol.asyncIterator]();
  // Each write is told of its own failure.
  output.on('error', () => {});
  return {
    async read() {
      const chunk = (await chunks.next().catch(ignoreGone))?.value;
      // What came just before the end gets its turn first.
      if (chunk === undefined) await setImmediate();
      return chunk;
    },
    async write(bytes) {
      const error = await new Promise((resolve) => output.write(bytes, resolve));
      if (error) ignoreGone(error);
      return !error;
    },
    close() {
      output.end();
      input.destroy();
    },
  };
}
