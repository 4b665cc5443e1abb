// Spreads jobs over the threads of this process, many to a thread.
// Invariant: a job is blamed for a dead thread, or for a full heap, only if it was alone there.
import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import PQueue from 'p-queue';
import { consoleLogger, guardLogger, type Logger } from '../../events/logger.js';
import { stoppedResult, type Executor, type Job, type JobResult } from './job.js';
import type { PoolOptions } from './options.js';
import { PoolThread } from './pool-thread.js';
import { withRetries } from './retries.js';
import type { ThreadSettings } from './thread/messages.js';

const JOBS_PER_THREAD = 32;

export class LocalExecutor implements Executor {
  readonly capacity: number;
  private readonly threadCount: number;
  private readonly retries: number;
  private readonly settings: ThreadSettings;
  private readonly logger: Logger;
  private readonly queue: PQueue;
  private readonly loneQueue: PQueue;
  private readonly stopping = new AbortController();
  private readonly shared = new Set<PoolThread>();
  /** For one job at a time. They are extra, since a shared thread may never fall idle. */
  private readonly lone = new Set<PoolThread>();

  constructor(options: PoolOptions) {
    const { threads = availableParallelism(), jobs = threads * JOBS_PER_THREAD, retries = 0 } = options;
    const { limits, path, hosts, permissions, virtualTime, logger = consoleLogger } = options;
    this.capacity = jobs;
    this.threadCount = threads;
    this.retries = retries;
    this.settings = structuredClone({ limits, path, hosts, permissions, virtualTime });
    this.logger = guardLogger(logger);
    this.queue = new PQueue({ concurrency: jobs });
    this.loneQueue = new PQueue({ concurrency: threads });
    setMaxListeners(0, this.stopping.signal);
  }

  run(job: Job): Promise<JobResult> {
    return this.queue.add(() => withRetries(() => this.attempt(job), this.retries, this.stopping.signal));
  }

  stop(): void {
    this.stopping.abort();
    for (const thread of [...this.shared, ...this.lone]) thread.stop();
  }

  async close(): Promise<void> {
    await this.queue.onIdle();
    await Promise.all([...this.shared, ...this.lone].map((thread) => thread.close()));
  }

  private async attempt(job: Job): Promise<JobResult> {
    if (this.stopping.signal.aborted) return stoppedResult(job.name);
    const { result, isInDoubt } = await this.choose(this.shared, this.threadCount).run(job);
    return isInDoubt ? this.loneQueue.add(() => this.attemptAlone(job)) : result;
  }

  /** Each doubt costs a thread that was used before, so a new one soon settles it. */
  private async attemptAlone(job: Job): Promise<JobResult> {
    while (!this.stopping.signal.aborted) {
      const { result, isInDoubt } = await this.choose(this.lone, Infinity).run(job);
      if (!isInDoubt) return result;
    }
    return stoppedResult(job.name);
  }

  /** An idle thread, or else a new one, or else the one with the fewest jobs. */
  private choose(threads: Set<PoolThread>, most: number): PoolThread {
    let best: PoolThread | undefined;
    for (const thread of threads) {
      if (thread.isDead) threads.delete(thread);
      else if (best === undefined || thread.load < best.load) best = thread;
    }
    if (best !== undefined && (best.load === 0 || threads.size >= most)) return best;
    const thread = new PoolThread(this.settings, this.logger);
    threads.add(thread);
    return thread;
  }
}
