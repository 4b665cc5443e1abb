// Takes jobs from a BullMQ queue and runs them on threads of its own, with its own permissions and limits.
// Invariant: a job that it does not finish goes back to the queue, and a script's failure is a result.
import { once } from 'node:events';
import type { Job as QueuedJob, Worker } from 'bullmq';
import type { Logger } from '../../../events/logger.js';
import { isStopped, type JobResult } from '../job.js';
import type { Json } from '../json.js';
import { LocalExecutor } from '../local-executor.js';
import type { PoolOptions } from '../options.js';
import { connect, type Connection, type QueueOptions } from './connection.js';
import { decodeJob, encodeResult } from './payload.js';

export interface WorkerOptions extends PoolOptions, QueueOptions {
  logger: Logger;
  /** Has it finish the jobs that it has begun, and take no more. */
  signal: AbortSignal;
  onReady(connection: Pick<Connection, 'address' | 'queue'>): void;
  /** The job keeps its place until the promise, if any, resolves. */
  onResult(result: JobResult): Promise<void> | undefined;
}

/** Scripts never run on this thread, so locks are renewed on time, and can be short. */
const RECOVERY = { lockDuration: 10_000, stalledInterval: 2500, maxStalledCount: 5 };

async function serve(connection: Connection, executor: LocalExecutor, options: WorkerOptions): Promise<void> {
  const { signal, logger, onReady, onResult } = options;
  let breakDown!: (error: unknown) => void;
  const broken = new Promise<never>((_resolve, reject) => (breakDown = reject));
  const run = async ({ data }: QueuedJob): Promise<Json> => {
    const result = await executor.run(decodeJob(data)).catch(breakDown);
    // Left unanswered, the job goes to another worker when its lock runs out.
    if (result === undefined || isStopped(result)) return new Promise(() => {});
    await onResult(result);
    return encodeResult(result);
  };
  const worker: Worker = new connection.bullMq.Worker(connection.queue, run, {
    connection: connection.client,
    concurrency: executor.capacity,
    ...RECOVERY,
  });
  worker.on('error', (error) => logger.debug(error.message));
  worker.on('failed', (job, error) => logger.warning(`cannot run ${job?.name}: ${error.message}`));
  const work = async (): Promise<void> => {
    await worker.waitUntilReady();
    onReady(connection);
    if (!signal.aborted) await once(signal, 'abort');
    await worker.close();
  };
  try {
    await Promise.race([work(), broken, connection.lost]);
  } finally {
    worker.close(true).catch(() => {});
  }
}

/** Resolves after `signal`. Rejects if Redis is lost, or a thread cannot be set up. */
export async function runWorker(options: WorkerOptions): Promise<void> {
  const connection = await connect(options);
  const executor = new LocalExecutor(options);
  try {
    // A host module that does not load is found before a job depends on it.
    await executor.run({ name: 'check', path: 'check', source: '', args: [] });
    await serve(connection, executor, options);
  } finally {
    connection.close();
    executor.stop();
    await executor.close();
  }
}
