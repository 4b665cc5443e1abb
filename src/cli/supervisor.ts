// Sees one script to its end, whatever happens to the process meanwhile: a signal, a stall, a closed pipe,
// an exception in a host module.
// Invariant: each of those stops the script, so that its cleanups run, and the first decides the status.
import { LONGEST_TIMEOUT_MS } from '../events/clock.js';
import { messageOf } from '../events/errors.js';
import { ScriptError, type Script } from '../index.js';
import { exitCodeOf } from '../node/system/exit.js';
import { Bursts } from './bursts.js';
import { Exit, onSignals, reportLostOutput } from './exit.js';
import type { SharedOptions } from './options.js';
import {
  printError,
  sharedPipe,
  standardError,
  standardOutput,
  stopWaitingForReaders,
  writeOutput,
} from './output.js';
import { formatFailure, formatFibers, type Sources } from './report.js';
import { limitsOf } from './setup.js';
import { prepareWatchdog } from './watchdog/index.js';

type Supervised = Pick<Script, 'result' | 'stop' | 'fibers'>;

/**
 * Holds the limits where the runtime does not: within a long step, and while the script waits for a reader.
 * Returns the timer that ends that wait.
 */
function guardLimits(options: SharedOptions): NodeJS.Timeout | undefined {
  const limits = limitsOf(options);
  const { wallMs = Infinity } = limits;
  const isTimed = wallMs <= LONGEST_TIMEOUT_MS;
  // Once the streams are open, only a terminal can block a write, even if someone else has filled a pipe.
  const mayBlock = isTimed && (standardOutput.stream.isTTY || standardError.stream.isTTY);
  prepareWatchdog(limits, mayBlock || options.host !== undefined);
  return isTimed ? setTimeout(() => stopWaitingForReaders(Exit.limit), wallMs).unref() : undefined;
}

export class Supervisor {
  private script: Supervised | undefined;
  private status: number | undefined;
  private hasOutput = true;
  private readonly bursts: Bursts | undefined;
  private readonly deadline: NodeJS.Timeout | undefined;

  /**
   * `--timeout` counts from here. `isOnlyWriter` says that nothing but `print` can write to standard output
   * while the script runs.
   */
  constructor(
    private readonly sources: Sources,
    options: SharedOptions,
    isOnlyWriter = false,
  ) {
    this.deadline = guardLimits(options);
    this.bursts = isOnlyWriter ? new Bursts((bytes) => this.write(bytes)) : undefined;
  }

  /** For the script's `printBytes` option. */
  readonly print = (line: string): Promise<void> | undefined =>
    this.bursts ? this.bursts.print(line) : this.write(`${line}\n`);

  /** Resolves to the exit status, once any failure has been reported. */
  async watch(script: Supervised): Promise<number> {
    this.script = script;
    sharedPipe.onClose = (error) => this.loseOutput(error);
    const onStall = () =>
      this.stopAndList(Exit.failure, 'stalled: nothing is left that could wake these fibers');
    process.on('beforeExit', onStall);
    onSignals((status, word) => (this.script ? this.stopAndList(status, word) : process.exit(status)));
    process.on('uncaughtException', (error) => {
      printError(`raffia: uncaught exception in the host: ${messageOf(error)}`);
      this.stop(Exit.failure);
      // The script may have ended already.
      process.exitCode ||= Exit.failure;
    });
    try {
      // A script that has ended in time has earned its output, however late that is read.
      await script.result.finally(() => clearTimeout(this.deadline));
      await this.bursts?.takeWait();
      return this.status ?? Exit.success;
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      if (error.kind === 'stopped' && this.status !== undefined) return this.status;
      const exitCode = exitCodeOf(error);
      if (exitCode !== undefined) return exitCode;
      printError(formatFailure(error, this.sources));
      if (error.kind === 'limit') stopWaitingForReaders(Exit.limit);
      return this.status || (error.kind === 'limit' ? Exit.limit : Exit.failure);
    } finally {
      process.off('beforeExit', onStall);
      this.script = undefined;
    }
  }

  stop(status: number): void {
    this.status ||= status;
    void this.script?.stop();
  }

  private stopAndList(status: number, heading: string): void {
    printError(formatFibers(`raffia: ${heading}`, this.script?.fibers() ?? []));
    this.stop(status);
  }

  private write(bytes: string): Promise<void> | undefined {
    try {
      return this.hasOutput ? writeOutput(bytes)?.catch((error) => this.loseOutput(error)) : undefined;
    } catch (error) {
      this.loseOutput(error);
      return undefined;
    }
  }

  private loseOutput(error: unknown): void {
    if (!this.hasOutput) return;
    this.hasOutput = false;
    this.stop(reportLostOutput(error));
  }
}
