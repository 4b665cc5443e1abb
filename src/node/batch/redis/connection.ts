// Loads BullMQ, which is optional, and connects it to Redis.
// Invariant: a server that cannot be reached, or that stays away, is an error and never an endless wait.
import type * as BullMq from 'bullmq';
import type { Redis } from 'ioredis';
import { messageOf } from '../../../events/errors.js';
import { errorCode, UsageError } from '../../usage.js';

export interface QueueOptions {
  /** The `redis://` or `rediss://` URL of the server through which workers get the jobs. */
  redis: string;
  /** The name of the queue. @default 'raffia' */
  queue?: string;
}

export interface Connection {
  readonly bullMq: typeof BullMq;
  readonly client: Redis;
  readonly queue: string;
  /** The server, without its password. */
  readonly address: string;
  /** Rejects once the server has been away for too long. */
  readonly lost: Promise<never>;
  close(): void;
}

const CONNECT_MS = 5000;
const RECONNECT_PAUSE_MS = 500;
const PING_MS = 1000;
const SILENT_PINGS = 15;

async function loadLibraries(): Promise<[typeof BullMq, typeof Redis]> {
  try {
    return [await import('bullmq'), (await import('ioredis')).Redis];
  } catch (error) {
    if (!errorCode(error)?.endsWith('MODULE_NOT_FOUND')) throw error;
    throw new UsageError('--redis needs two packages that are optional; run: npm install bullmq ioredis');
  }
}

function addressOf(url: string): string {
  const { protocol, host } = URL.canParse(url) ? new URL(url) : { protocol: '', host: '' };
  if (/^rediss?:$/.test(protocol) && host !== '') return `${protocol}//${host}`;
  throw new UsageError('--redis takes a URL, such as redis://localhost:6379');
}

/** Pings, since a server that hangs, or a network that drops everything, closes no socket. */
function watch(client: Redis, address: string): Pick<Connection, 'lost' | 'close'> {
  let timer: NodeJS.Timeout;
  let silentPings = 0;
  const lost = new Promise<never>((_resolve, reject) => {
    timer = setInterval(() => {
      if (++silentPings > SILENT_PINGS) reject(new Error(`lost the connection to Redis at ${address}`));
      client.ping().then(
        () => (silentPings = 0),
        () => {},
      );
    }, PING_MS);
  });
  lost.catch(() => {});
  const close = (): void => {
    clearInterval(timer);
    client.disconnect();
  };
  return { lost, close };
}

/** Throws a `UsageError`. */
export async function connect({ redis: url, queue = 'raffia' }: QueueOptions): Promise<Connection> {
  const [bullMq, Redis] = await loadLibraries();
  const address = addressOf(url);
  if (!/^[^:]+$/.test(queue)) throw new UsageError(`--queue takes a name without a colon, not '${queue}'`);
  const client = new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_PAUSE_MS,
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error('it does not answer')), CONNECT_MS);
      // The listener stays: later errors are followed by another attempt, until `lost` rejects.
      client.on('error', reject).connect().then(resolve, reject);
    });
  } catch (error) {
    client.disconnect();
    const cause = error instanceof AggregateError ? error.errors[0] : error;
    throw new UsageError(`cannot reach Redis at ${address}: ${messageOf(cause)}`);
  } finally {
    clearTimeout(timer);
  }
  return { bullMq, client, queue, address, ...watch(client, address) };
}
