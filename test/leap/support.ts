import { EventHub, type Clock } from '../../src/events/index.js';
import { FrameReader } from '../../src/leap/frames.js';
import { HostRole, PluginRole, type Transport } from '../../src/leap/index.js';
import { format, parse } from '../../src/llsd/index.js';
import { bytesOf } from '../llsd/arbitraries.js';

export { bytesOf };

/** Lets everything in memory that can happen, happen. */
export async function settle() {
  for (let turn = 0; turn < 5; turn++) await new Promise((resolve) => setImmediate(resolve));
}

/** One direction of a stream, with no buffer: a write ends when all of it has been read. */
class Pipe {
  private rest: Uint8Array = new Uint8Array();
  private isClosed = false;
  private wakeReader = () => {};
  private finishWrite = (_isTaken: boolean) => {};

  constructor(private readonly pieceSize: () => number) {}

  async read() {
    while (this.rest.length === 0 && !this.isClosed)
      await new Promise<void>((wake) => (this.wakeReader = wake));
    if (this.rest.length === 0) return undefined;
    const piece = this.rest.subarray(0, this.pieceSize());
    this.rest = this.rest.subarray(piece.length);
    if (this.rest.length === 0) this.finishWrite(true);
    return piece;
  }

  async write(bytes: Uint8Array) {
    if (this.isClosed) return false;
    if (this.rest.length > 0) throw new Error('two writes at once');
    this.rest = bytes;
    this.wakeReader();
    return new Promise<boolean>((finish) => (this.finishWrite = finish));
  }

  close() {
    this.isClosed = true;
    this.wakeReader();
    this.finishWrite(false);
  }
}

export class End implements Transport {
  closeCount = 0;

  constructor(
    readonly input: Pipe,
    readonly output: Pipe,
  ) {}

  read = () => this.input.read();
  write = (bytes: Uint8Array) => this.output.write(bytes);

  close() {
    this.closeCount++;
    this.input.close();
    this.output.close();
  }
}

/** Two joined ends. With a seed, they split what is written at random. */
export function streamPair(seed?: number): [End, End] {
  let state = seed ?? 0;
  const pieceSize = () =>
    seed ? 1 + ((state = (state * 48_271) % 2_147_483_647) % (state & 4 ? 200 : 4)) : Infinity;
  const [there, back] = [new Pipe(pieceSize), new Pipe(pieceSize)];
  return [new End(back, there), new End(there, back)];
}

export function frame(pump: unknown, data: unknown) {
  const payload = format({ pump, data }, 'notation');
  return Buffer.concat([bytesOf(`${payload.length}:`), payload]);
}

/** Reads an end as a peer would, into a list that grows. */
export function record(end: End) {
  const peer = { text: '', messages: [] as { pump: string; data: ReturnType<typeof JSON.parse> }[] };
  const reader = new FrameReader();
  void (async () => {
    for (let chunk; (chunk = await end.read());) {
      if (chunk.length < 10_000) peer.text += Buffer.from(chunk).toString('latin1');
      for (const payload of reader.read(chunk)) peer.messages.push(parse(payload) as never);
    }
  })();
  return peer;
}

export function makeLog() {
  const warnings: string[] = [];
  return { warnings, logger: { debug() {}, info() {}, warning: (text: string) => void warnings.push(text) } };
}

/** A host whose plugin the test plays, byte by byte. */
export function makeHost(clock?: Clock) {
  const { warnings, logger } = makeLog();
  const hub = new EventHub({ logger, clock });
  const [near, far] = streamPair();
  return { hub, warnings, near, far, host: new HostRole(hub, near, { name: 'p' }) };
}

/** A plugin whose host the test plays. Its pumps are R and C. */
export async function makePlugin(clock?: Clock) {
  const { warnings, logger } = makeLog();
  const [near, far] = streamPair();
  const plugin = new PluginRole(near, { logger, clock });
  void far.write(frame('R', { command: 'C', features: {} }));
  await plugin.ready;
  const events: [string, unknown][] = [];
  const client = plugin.connect((pump, data) => events.push([pump, data]));
  return { plugin, client, events, warnings, near, far };
}
