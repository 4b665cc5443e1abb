// Ends child processes.
// Invariant: a child that is watched does not outlive an orderly exit of this process.
import type { ChildProcess } from 'node:child_process';

const living = new Set<ChildProcess>();

function killAll(): void {
  for (const child of living) child.kill('SIGKILL');
}

/** Resolves once it has started, and rejects if it cannot. */
export function watchChild(child: ChildProcess): Promise<void> {
  if (child.pid !== undefined) {
    if (living.add(child).size === 1) process.on('exit', killAll);
    child.once('exit', () => {
      if (living.delete(child) && living.size === 0) process.off('exit', killAll);
    });
  }
  return new Promise((resolve, reject) => child.once('spawn', resolve).on('error', reject));
}

/** Sends the signal after a while, unless the child has ended by then. */
export function signalLater(child: ChildProcess, signal: NodeJS.Signals, milliseconds: number): void {
  if (!living.has(child)) return;
  const timer = setTimeout(() => child.kill(signal), milliseconds);
  child.once('exit', () => clearTimeout(timer));
}
