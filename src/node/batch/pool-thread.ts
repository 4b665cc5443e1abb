// The pool's end of one thread. Each has a piscina of its own, because the pool must choose where a job
// runs, and know which jobs a thread took with it.
// Invariant: every job that is given to it is answered, whatever becomes of the thread.
import type { Piscina } from 'piscina';
import { messageOf } from '../../events/errors.js';
import type { Logger } from '../../events/logger.js';
import { errorCode, UsageError } from '../usage.js';
import { failureOf, stoppedResult, type Job, type JobFailure } from './job.js';
import { PULSE_MS } from './thread/messages.js';
import type { Order, Outcome, Report, Request, ThreadSettings } from './thread/messages.js';

/** The build puts every chunk, of either format, beside this entry. */
const THREAD_ENTRY = './pool-thread.js';
/** What a thread gets, on top of the time that its jobs may take, before it counts as frozen. */
const SILENCE_MS = 2000;
const DEFAULT_GRACE_MS = 1000;

interface Assignment {
  readonly job: Job;
  resolve(outcome: Outcome): void;
  reject(error: Error): void;
}

export class PoolThread {
  isDead = false;
  private piscina: Piscina | undefined;
  private isReady = false;
  private isStopping = false;
  private readonly assignments = new Map<number, Assignment>();
  private unsent: number[] = [];
  private jobCount = 0;
  /** It also keeps the process alive while there are jobs. */
  private watchdog: NodeJS.Timeout | undefined;
  private silentPulses = 0;

  constructor(
    private readonly settings: ThreadSettings,
    private readonly logger: Logger,
  ) {
    this.start().catch((error) => this.refuse(error));
  }

  get load(): number {
    return this.assignments.size;
  }

  /** Rejects if the thread cannot be set up. */
  run(job: Job): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      const id = this.jobCount++;
      this.assignments.set(id, { job, resolve, reject });
      this.watchdog ??= setInterval(() => this.checkPulse(), PULSE_MS);
      if (this.unsent.push(id) === 1) setImmediate(() => this.sendOrders());
    });
  }

  stop(): void {
    this.isStopping = true;
    this.silentPulses = 0;
    if (!this.isReady) return this.die('stopped', '');
    for (const id of this.unsent.splice(0)) this.answerAsStopped(id);
    this.request({ stop: true });
  }

  async close(): Promise<void> {
    if (this.isDead) return;
    const timer = setTimeout(() => this.die('stopped', ''), SILENCE_MS);
    await this.piscina?.run({ finish: true } satisfies Request).catch((error) => {
      // The thread exits in place of answering.
      if (!messageOf(error).endsWith('exited with code: 0')) this.crash(error);
    });
    clearTimeout(timer);
    this.die('stopped', '');
  }

  private async start(): Promise<void> {
    const { Piscina } = await import('piscina');
    if (this.isDead) return;
    this.piscina = new Piscina({
      filename: new URL(THREAD_ENTRY, import.meta.url).href,
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: Infinity,
      concurrentTasksPerWorker: Infinity,
      // With atomics an idle thread blocks, and the timers of its host modules with it.
      atomics: 'disabled',
      recordTiming: false,
    });
    this.piscina.on('message', (report: Report) => this.receive(report));
    this.piscina.on('error', (error) => this.crash(error));
    // An exit between jobs is no error to piscina. Any other cause has been told by the next turn.
    this.piscina.on('workerDestroy', () => setImmediate(() => this.crash('it has exited')));
    const problem = await this.piscina.run({ start: this.settings } satisfies Request);
    if (problem !== undefined) throw new UsageError(problem);
    this.isReady = true;
    this.sendOrders();
  }

  private request(request: Request): void {
    if (!this.isDead) this.piscina?.run(request).catch((error) => this.crash(error));
  }

  private sendOrders(): void {
    if (!this.isReady || this.isDead || this.unsent.length === 0) return;
    let last: Job | undefined;
    const orders = this.unsent.splice(0).map((id): Order => {
      const { job } = this.assignments.get(id)!;
      const isSameScript = job.source === last?.source && job.path === last.path;
      last = job;
      return {
        id,
        name: job.name,
        path: job.path,
        args: job.args,
        source: isSameScript ? undefined : job.source,
      };
    });
    this.request({ run: orders });
  }

  private receive(report: Report): void {
    // A host module can post messages too.
    if (!Array.isArray(report?.outcomes)) return;
    this.silentPulses = 0;
    for (const [level, message] of report.logs) this.logger[level](message);
    for (const [id, outcome] of report.outcomes) this.take(id)?.resolve(outcome);
  }

  private take(id: number): Assignment | undefined {
    const assignment = this.assignments.get(id);
    this.assignments.delete(id);
    if (this.assignments.size === 0) {
      clearInterval(this.watchdog);
      this.watchdog = undefined;
    }
    return assignment;
  }

  private answerAsStopped(id: number): void {
    const { job, resolve } = this.take(id)!;
    resolve({ result: stoppedResult(job.name), isInDoubt: false });
  }

  /** Counts pulses and not time, so that a pause of this thread is not held against that one. */
  private checkPulse(): void {
    const { wallMs = Infinity, cpuMs = Infinity, graceMs = DEFAULT_GRACE_MS } = this.settings.limits ?? {};
    const limitMs = Math.min(wallMs, cpuMs);
    const patienceMs = SILENCE_MS + (this.isStopping ? graceMs : limitMs);
    if (this.isReady && ++this.silentPulses * PULSE_MS > patienceMs)
      this.die('limit', `the script has blocked its thread for more than its time limit of ${limitMs} ms`);
  }

  private crash(error: unknown): void {
    if (this.isDead) return;
    const message = `the thread has died: ${messageOf(error)}`;
    if (!this.isReady) return this.refuse(new UsageError(message));
    // Otherwise a failure that does not happen again would never be heard of.
    if (this.jobCount > 1 || this.load === 0) this.logger.warning(message);
    const isOutOfMemory = errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY';
    this.die(isOutOfMemory ? 'limit' : 'crash', message);
  }

  private refuse(error: Error): void {
    for (const id of this.assignments.keys()) this.take(id)!.reject(error);
    this.die('crash', error.message);
  }

  private die(kind: JobFailure['kind'], message: string): void {
    if (this.isDead) return;
    this.isDead = true;
    void this.piscina?.destroy();
    for (const [id, { job }] of this.assignments) {
      if (this.isStopping) this.answerAsStopped(id);
      // Even a job that has ended may have left behind what killed the thread.
      else
        this.take(id)!.resolve({ result: failureOf(job.name, kind, message), isInDoubt: this.jobCount > 1 });
    }
  }
}
