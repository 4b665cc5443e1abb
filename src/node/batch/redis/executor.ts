// Puts jobs on a BullMQ queue, and collects what the workers make of them.
// It polls, because BullMQ trims its stream of events, and a missed event would be a job lost.
// Invariant: a job is answered once, however many times it was delivered.
import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import PQueue from 'p-queue';
import { consoleLogger, guardLogger, type Logger } from '../../../events/logger.js';
import { failureOf, stoppedResult, type Executor, type Job, type JobResult } from '../job.js';
import type { PoolOptions } from '../options.js';
import { withRetries } from '../retries.js';
import { connect, type Connection, type QueueOptions } from './connection.js';
import { decodeResult, encodeJob } from './payload.js';

const DEFAULT_JOBS = 1000;
const POLL_MS = 25;
/** After this long without a result, it looks for what may be wrong. */
const QUIET_MS = 3000;
/** The results of a batch that was killed are never collected. */
const KEEP = { age: 24 * 60 * 60 };

interface Delivery {
  readonly job: Job;
  resolve(result: JobResult): void;
  reject(error: unknown): void;
}

export class RedisExecutor implements Executor {
  readonly capacity: number;
  private readonly retries: number;
  private readonly logger: Logger;
  private readonly slots: PQueue;
  private readonly queue: Queue;
  private readonly batchId = randomUUID();
  private readonly deliveries = new Map<string, Delivery>();
  private readonly unsent: string[] = [];
  private readonly stopping = new AbortController();
  private readonly serving: Promise<void>;
  private deliveryCount = 0;
  private failure: unknown;
  private hasWarned = false;

  /** Throws a `UsageError`. */
  static async open(options: QueueOptions & PoolOptions): Promise<RedisExecutor> {
    return new RedisExecutor(await connect(options), options);
  }

  private constructor(
    private readonly connection: Connection,
    { jobs = DEFAULT_JOBS, retries = 0, logger = consoleLogger }: PoolOptions,
  ) {
    this.capacity = jobs;
    this.retries = retries;
    this.logger = guardLogger(logger);
    this.slots = new PQueue({ concurrency: jobs });
    setMaxListeners(0, this.stopping.signal);
    this.queue = new connection.bullMq.Queue(connection.queue, { connection: connection.client });
    this.queue.on('error', (error) => this.logger.debug(error.message));
    this.serving = Promise.race([this.serve(), connection.lost]).catch((error) => {
      this.stopping.abort();
      this.failure = error;
      for (const { reject } of this.deliveries.values()) reject(error);
    });
  }

  run(job: Job): Promise<JobResult> {
    return this.slots.add(() => withRetries(() => this.deliver(job), this.retries, this.stopping.signal));
  }

  stop(): void {
    this.stopping.abort();
  }

  async close(): Promise<void> {
    this.stop();
    await this.serving;
    this.connection.close();
  }

  private async deliver(job: Job): Promise<JobResult> {
    if (this.failure !== undefined) throw this.failure;
    if (this.stopping.signal.aborted) return stoppedResult(job.name);
    return new Promise((resolve, reject) => {
      const id = `${this.batchId}-${this.deliveryCount++}`;
      this.deliveries.set(id, { job, resolve, reject });
      this.unsent.push(id);
    });
  }

  private async serve(): Promise<void> {
    let quietSince = performance.now();
    while (!this.stopping.signal.aborted) {
      await this.send(this.unsent.splice(0));
      if (this.deliveries.size === 0 || (await this.collect()) > 0) quietSince = performance.now();
      if (performance.now() - quietSince > QUIET_MS) {
        await this.lookIntoSilence();
        quietSince = performance.now();
      }
      await sleep(POLL_MS);
    }
    await this.collect();
    // A job that a worker has begun cannot be removed, and runs to its end.
    await Promise.all([...this.deliveries.keys()].map((id) => this.queue.remove(id)));
    for (const { job, resolve } of this.deliveries.values()) resolve(stoppedResult(job.name));
  }

  /** The queue ignores an ID that it still has. */
  private async send(ids: string[]): Promise<void> {
    if (ids.length === 0) return;
    await this.queue.addBulk(
      ids.map((jobId) => {
        const { job } = this.deliveries.get(jobId)!;
        const opts = { jobId, removeOnComplete: KEEP, removeOnFail: KEEP };
        return { name: job.name, data: encodeJob(job), opts };
      }),
    );
  }

  private async collect(): Promise<number> {
    const finished = await this.queue.getRanges(['completed', 'failed'], 0, -1);
    const ids = finished.filter((id) => this.deliveries.has(id));
    await Promise.all(ids.map((id) => this.collectOne(id)));
    return ids.length;
  }

  private async collectOne(id: string): Promise<void> {
    const found = await this.queue.getJob(id);
    if (found === undefined) return;
    await this.queue.remove(id);
    const { job, resolve } = this.deliveries.get(id)!;
    this.deliveries.delete(id);
    resolve(
      found.returnvalue
        ? decodeResult(job.name, found.returnvalue)
        : failureOf(job.name, 'crash', `no worker could run it: ${found.failedReason}`),
    );
  }

  private async lookIntoSilence(): Promise<void> {
    // The server may have been restarted, and have forgotten them.
    await this.send([...this.deliveries.keys()]);
    if (this.hasWarned) return;
    // Some servers refuse to list their clients.
    this.hasWarned = (await this.queue.getWorkersCount().catch(() => undefined)) === 0;
    const { address, queue } = this.connection;
    if (this.hasWarned)
      this.logger.warning(`waiting for a 'raffia worker' on the queue '${queue}' at ${address}`);
  }
}
