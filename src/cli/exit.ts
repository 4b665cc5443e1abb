// How the command ends.
import { messageOf } from '../events/errors.js';
import { describeFileError, isPeerGone, UsageError } from '../node/usage.js';
import { printError, standardError, standardOutput, stopWaitingForReaders, type Outlet } from './output.js';

export const Exit = {
  success: 0,
  failure: 1,
  usage: 2,
  limit: 124,
  interrupted: 130,
  terminated: 143,
} as const;

/** How long a host module's unfinished work, or a server that it left open, may delay the exit. */
const LINGER_MS = 1000;

/** Waits for the reader. If a stop ends the wait, the exit status becomes that of the stop. */
async function isRead(outlet: Outlet, idle: Promise<number>): Promise<boolean> {
  const stopStatus = await Promise.race([outlet.whenRead(), idle]);
  if (stopStatus === undefined || outlet.stream.writableLength === 0) return true;
  process.exitCode = stopStatus;
  return false;
}

/** Exits once the output has been read, or after a stop, once its reader has stalled. */
export function finish(status: number): void {
  process.exitCode = status;
  const [outputIdle, errorsIdle] = [standardOutput.whenIdleAfterStop(), standardError.whenIdleAfterStop()];
  const exit = async (): Promise<void> => {
    if (!(await isRead(standardOutput, outputIdle)))
      printError('raffia: standard output is not being read, so the rest of it is lost');
    await isRead(standardError, errorsIdle);
    process.exit();
  };
  setTimeout(exit, LINGER_MS).unref();
}

/**
 * For a run with no host module, plugin or permission, which can have left nothing unfinished but its output.
 * Winding down would have Node collect garbage and take the heap apart.
 */
export function finishAtOnce(status: number): void {
  const isWaitedFor =
    standardOutput.isBehind || standardError.isBehind || process.listenerCount('beforeExit') > 0;
  if (isWaitedFor) finish(status);
  else process.exit(status);
}

/** The first signal calls `stop` with the exit status and the word for it. A second one ends the process. */
export function onSignals(stop: (status: number, word: string) => void): void {
  let isSignalled = false;
  const listener = (word: 'interrupted' | 'terminated') => () => {
    if (isSignalled) process.exit(Exit[word]);
    isSignalled = true;
    stopWaitingForReaders(Exit[word]);
    stop(Exit[word], word);
  };
  process.on('SIGINT', listener('interrupted')).on('SIGTERM', listener('terminated'));
}

/** For a write to standard output that has failed. Returns the exit status: a reader that has gone is no fault. */
export function reportLostOutput(error: unknown): number {
  if (isPeerGone(error)) return Exit.success;
  printError(`raffia: cannot write to standard output: ${describeFileError(error)}`);
  return Exit.failure;
}

/** For an exception that is no script's. */
export function fail(error: unknown): void {
  printError(`raffia: ${messageOf(error)}`);
  finish(error instanceof UsageError ? Exit.usage : Exit.failure);
}
