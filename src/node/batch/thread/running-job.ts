// One job on a thread, from its start to its result.
// Invariant: the result is small enough for the pool to write, whatever the script printed or returned.
import { messageOf } from '../../../events/errors.js';
import type { Logger } from '../../../events/logger.js';
import type { CompiledScript } from '../../../script/compiled.js';
import { ScriptError } from '../../../script/errors.js';
import type { Runtime } from '../../../script/runtime.js';
import type { Script } from '../../../script/script.js';
import { decodeExactly } from '../../../script/values/text.js';
import { exitCodeOf } from '../../system/exit.js';
import type { JobFailure, JobResult } from '../job.js';
import { fromJson, toJson } from '../json.js';
import type { FairClock } from './fair-clock.js';
import type { Order, Report } from './messages.js';

const MEGABYTE = 1024 * 1024;
const MAX_OUTPUT_MB = 16;
const MAX_RESULT_MB = 64;
const MAX_MESSAGE_LENGTH = 65_536;

type Verdict = Pick<JobFailure, 'kind' | 'error'>;

export class RunningJob {
  /** Whether another job has been on the thread beside it. */
  hasShared = false;
  private script: Script | undefined;
  private output = '';
  private writtenBytes = 0;
  /** Why the thread has stopped it. */
  private verdict: Verdict | undefined;
  private readonly startedAt = performance.now();

  constructor(
    private readonly order: Order,
    readonly clock: FairClock,
    private readonly log: (entry: Report['logs'][number]) => void,
  ) {}

  /** Never rejects. */
  async run(runtime: Runtime, compile: () => CompiledScript): Promise<JobResult> {
    const { path, args } = this.order;
    try {
      this.script = runtime.start(compile(), {
        path,
        args: fromJson(args) as unknown[],
        printBytes: (line) => void (this.mayWrite(line) && (this.output += `${line}\n`)),
        logger: this.newLogger(),
        watcher: this.clock,
      });
      const values = await this.script.result;
      return this.verdict === undefined ? this.succeed(values) : this.fail(this.verdict);
    } catch (error) {
      return this.failWith(error);
    } finally {
      // A set's discarded tables hold on to the job until a full collection, and would keep its VM with it.
      this.script = undefined;
    }
  }

  stop(kind: Verdict['kind'], error: string): void {
    if (this.verdict !== undefined) return;
    this.verdict = { kind, error };
    void this.script?.stop();
  }

  private mayWrite(line: string): boolean {
    if ((this.writtenBytes += line.length + 1) <= MAX_OUTPUT_MB * MEGABYTE) return true;
    this.stop('limit', `the script has printed more than the ${MAX_OUTPUT_MB} MB that a job may`);
    return false;
  }

  private newLogger(): Logger {
    const at = (level: keyof Logger) => (message: string) => {
      if (this.mayWrite(message)) this.log([level, `[${this.order.name}] ${message}`]);
    };
    return { debug: at('debug'), info: at('info'), warning: at('warning') };
  }

  private succeed(values: unknown[]): JobResult {
    try {
      if (JSON.stringify(toJson(values)).length > MAX_RESULT_MB * MEGABYTE)
        throw new Error(`it is larger than ${MAX_RESULT_MB} MB`);
    } catch (error) {
      return this.fail({ kind: 'runtime', error: `cannot keep the result: ${messageOf(error)}` });
    }
    const several = values.length > 1 ? { results: values } : undefined;
    return { name: this.order.name, ok: true, result: values[0] ?? null, ...several, ...this.measures() };
  }

  private failWith(thrown: unknown): JobResult {
    const error = messageOf(thrown).slice(0, MAX_MESSAGE_LENGTH);
    if (!(thrown instanceof ScriptError)) return this.fail({ kind: 'runtime', error });
    const exitCode = exitCodeOf(thrown);
    if (exitCode === 0) return this.succeed([]);
    const { kind, traceback } = thrown;
    if (kind !== 'stopped') return this.fail({ kind, error }, traceback);
    return this.fail(this.verdict ?? { kind: 'runtime', error }, traceback);
  }

  private fail({ error, kind }: Verdict, traceback?: string): JobResult {
    const calls = traceback ? { traceback } : undefined;
    return { name: this.order.name, ok: false, error, kind, ...calls, ...this.measures() };
  }

  private measures(): Pick<JobResult, 'output' | 'ms'> {
    const ms = Math.round((performance.now() - this.startedAt) * 100) / 100;
    return { output: decodeExactly(this.output), ms };
  }
}
