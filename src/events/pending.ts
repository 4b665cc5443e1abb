// Files unfinished work under the reply pump and reqid of its request, so that the caller can cancel it.
// Invariant: there are no empty entries, so finished work leaves nothing behind.
import { nextTurn } from './next-turn.js';

/** How many requests of a closed client are cancelled in one turn of the event loop: a few milliseconds. */
const CANCELS_PER_TURN = 1000;

export interface Cancellable {
  cancel(): void;
}

export class PendingWork {
  readonly #byPump = new Map<string, Map<unknown, Set<Cancellable>>>();

  /** Returns the function that takes the work out again, which must be called once. */
  add(replyPump: string, reqid: unknown, work: Cancellable): () => void {
    const byReqid = this.#byPump.get(replyPump) ?? new Map<unknown, Set<Cancellable>>();
    const works = byReqid.get(reqid) ?? new Set();
    this.#byPump.set(replyPump, byReqid.set(reqid, works.add(work)));
    return () => {
      works.delete(work);
      if (works.size === 0) byReqid.delete(reqid);
      if (byReqid.size === 0) this.#byPump.delete(replyPump);
    };
  }

  /** How many requests have unfinished work, on one reply pump or on all. */
  count(replyPump?: string): number {
    if (replyPump !== undefined) return this.#byPump.get(replyPump)?.size ?? 0;
    return [...this.#byPump.values()].reduce((sum, byReqid) => sum + byReqid.size, 0);
  }

  cancel(replyPump: string, reqid: unknown): boolean {
    const works = this.#byPump.get(replyPump)?.get(reqid);
    if (works) cancelEach([...works]);
    return works !== undefined;
  }

  /** For a pump that is closed. Only the newest requests are cancelled at once, if there are very many. */
  cancelAll(replyPump: string): void {
    const requests = [...(this.#byPump.get(replyPump)?.values() ?? [])];
    const cancelSome = (): void => {
      cancelEach(requests.splice(-CANCELS_PER_TURN).flatMap((works) => [...works]));
      if (requests.length > 0) nextTurn(cancelSome);
    };
    cancelSome();
  }
}

/** Newest first, so that the room left by one does not start another that is about to be cancelled. */
export function cancelEach(works: readonly Cancellable[]): void {
  for (const work of works.toReversed()) work.cancel();
}
