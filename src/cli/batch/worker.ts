// `raffia worker`: serves a queue until it is told to stop.
import { runWorker } from '../../node/batch/redis/worker.js';
import { Exit, onSignals } from '../exit.js';
import { logBacklog, printError } from '../output.js';
import { describeFailure, poolOptionsOf, type PoolFlags } from './shared.js';

/** Resolves to the exit status. */
export async function worker(flags: PoolFlags & { redis: string }): Promise<number> {
  const stopping = new AbortController();
  const options = poolOptionsOf(flags, printError);
  let status: number = Exit.success;
  onSignals((signalStatus) => {
    printError('raffia: finishing the jobs under way; a second signal leaves them to other workers');
    status = signalStatus;
    stopping.abort();
  });
  await runWorker({
    ...options,
    redis: flags.redis,
    queue: flags.queue,
    signal: stopping.signal,
    onReady: ({ queue, address }) =>
      printError(`raffia: taking jobs from the queue '${queue}' at ${address}`),
    onResult(result) {
      options.logger.debug(result.ok ? `ok ${result.name}` : describeFailure(result));
      return stopping.signal.aborted ? undefined : logBacklog();
    },
  });
  return status;
}
