// Runs all the jobs of one thread, on one runtime, and reports on them.
// Invariant: every order gets one outcome, and the pool hears from a thread with jobs at every pulse.
import type { CompiledScript } from '../../../script/compiled.js';
import { Runtime } from '../../../script/runtime.js';
import { VirtualClock } from '../../../events/virtual-clock.js';
import { fileLoader } from '../../file-loader.js';
import { loadHostModule } from '../../host-module.js';
import { installSystemModules } from '../../system/index.js';
import type { JobResult } from '../job.js';
import { FairClock, ThreadTime, TICK_MS } from './fair-clock.js';
import { PULSE_MS, type Order, type Report, type ThreadSettings } from './messages.js';
import { RunningJob } from './running-job.js';

/** The jobs of a thread share its heap, so any of them may be the one that finds it full. */
function isOutOfMemory(result: JobResult): boolean {
  return !result.ok && result.kind === 'limit' && /memory/.test(result.error);
}

export class Workshop {
  readonly time = new ThreadTime();
  private readonly runtime: Runtime;
  private readonly jobs = new Set<RunningJob>();
  private report: Report | undefined;
  private reportedAt = 0;
  private ticker: NodeJS.Timeout | undefined;

  constructor(
    private readonly settings: ThreadSettings,
    private readonly post: (report: Report) => void,
  ) {
    const { path, limits, virtualTime, permissions } = settings;
    const at = (level: Report['logs'][number][0]) => (message: string) => this.log([level, message]);
    this.runtime = new Runtime({
      modules: fileLoader({ path }),
      limits: { ...limits, wallMs: undefined },
      clock: virtualTime ? new VirtualClock() : undefined,
      logger: { debug: at('debug'), info: at('info'), warning: at('warning') },
    });
    if (permissions !== undefined) installSystemModules(this.runtime, permissions);
  }

  get isIdle(): boolean {
    return this.jobs.size === 0;
  }

  /** Throws a `UsageError`. */
  async open(): Promise<void> {
    // The built-in modules are compiled on first use, which must not count against the first job.
    const { wallMs, cpuMs } = this.settings.limits ?? {};
    if (wallMs ?? cpuMs)
      await this.runtime.run("require 'leap'", { limits: { cpuMs: Infinity } }).catch(() => {});
    for (const file of this.settings.hosts ?? []) await loadHostModule(file, this.runtime);
  }

  async run(orders: Order[]): Promise<void> {
    if (this.ticker === undefined) this.time.tick();
    this.ticker ??= setInterval(() => this.tick(), TICK_MS).unref();
    const jobs: Promise<void>[] = [];
    let compile!: () => CompiledScript;
    for (const order of orders) {
      const { source, path } = order;
      let compiled: CompiledScript | undefined;
      // From group to group, it is the runtime that remembers.
      if (source !== undefined) compile = () => (compiled ??= this.runtime.compile(source, { name: path }));
      jobs.push(this.runOne(order, compile));
      // Lets a small script end before the next is set up, so that it dies young and is cheap to collect.
      await undefined;
    }
    await Promise.all(jobs);
  }

  stopAll(...verdict: Parameters<RunningJob['stop']>): void {
    for (const job of this.jobs) job.stop(...verdict);
  }

  private async runOne(order: Order, compile: () => CompiledScript): Promise<void> {
    const job = new RunningJob(order, new FairClock(this.time), this.log);
    if (this.jobs.size === 1) for (const other of this.jobs) other.hasShared = true;
    job.hasShared = !this.isIdle;
    this.jobs.add(job);
    const result = await job.run(this.runtime, compile);
    this.jobs.delete(job);
    this.nextReport().outcomes.push([
      order.id,
      { result, isInDoubt: job.hasShared && isOutOfMemory(result) },
    ]);
  }

  private readonly log = (entry: Report['logs'][number]): void => void this.nextReport().logs.push(entry);

  private tick(): void {
    this.time.tick();
    if (this.isIdle) {
      clearInterval(this.ticker);
      this.ticker = undefined;
      return;
    }
    const { wallMs = Infinity } = this.settings.limits ?? {};
    for (const job of this.jobs) {
      if (job.clock.elapsedMs >= wallMs)
        job.stop('limit', `the script has reached its time limit of ${wallMs} ms`);
    }
    // Not through `nextReport`, whose callback would look like work that could still wake a script.
    if (performance.now() - this.reportedAt >= PULSE_MS) this.send({ outcomes: [], logs: [] });
  }

  /** It is sent when the event loop turns. */
  private nextReport(): Report {
    if (this.report !== undefined) return this.report;
    const report: Report = (this.report = { outcomes: [], logs: [] });
    setImmediate(() => {
      this.report = undefined;
      this.send(report);
    });
    return report;
  }

  private send(report: Report): void {
    this.reportedAt = performance.now();
    this.post(report);
  }
}
