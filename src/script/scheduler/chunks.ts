// The chunks that a session has yet to run, and the promises for their results.
// Invariant: chunks run one at a time, in the order they were given, and `close` comes after them all.
import { returnThree, type Call, type Result } from '../../vm/call.js';
import type { LuauFunction, Value } from '../../vm/value.js';
import type { Instance } from '../instance.js';
import { ErrandKind, type Errand } from './errands.js';
import type { Failure } from './failures.js';
import { unpackResults } from './threads.js';

export interface ChunkRequest {
  readonly main: LuauFunction;
  readonly isDrained: boolean;
  resolve(values: unknown[]): void;
  reject(error: unknown): void;
}

export class Chunks {
  isClosing = false;
  #current: ChunkRequest | undefined;
  readonly #queue = new Set<ChunkRequest>();
  #expectation: Errand | undefined;

  constructor(private readonly instance: Instance) {}

  add(request: ChunkRequest): void {
    this.#queue.add(request);
    this.#signal();
  }

  /** Rejects a chunk. Returns whether it had begun or a busy fiber kept it from that, which must be abandoned. */
  withdraw(request: ChunkRequest, error: unknown): boolean {
    const hasBegun = request === this.#current;
    if (hasBegun) this.#current = undefined;
    const isNext = this.#queue.delete(request) && this.#current === undefined;
    request.reject(error);
    return hasBegun || (isNext && this.instance.runner.root?.child !== undefined);
  }

  requestClose(): void {
    this.isClosing = true;
    this.#signal();
  }

  /** An errand that is done once `take` has something to return. */
  expect(): Errand {
    this.#expectation = this.instance.errands.open(ErrandKind.Signal, 'the next chunk');
    if (this.#queue.size > 0 || this.isClosing) this.#signal();
    return this.#expectation;
  }

  take(call: Call): Result {
    // A chunk that began now would be abandoned in place of the one that was interrupted.
    if (this.instance.runner.isInterrupted) return undefined;
    this.instance.life.endRecovery();
    const [request] = this.#queue;
    if (request === undefined) return this.isClosing ? 'close' : undefined;
    this.#queue.delete((this.#current = request));
    return returnThree(call, 'run', request.main, request.isDrained);
  }

  answer(failure: Failure | false, results: Value): void {
    const request = this.#current;
    this.#current = undefined;
    try {
      if (failure) throw this.instance.life.toScriptError(failure);
      request?.resolve(this.instance.life.toResults(unpackResults(results)));
    } catch (error) {
      request?.reject(error);
    }
  }

  rejectAll(error: unknown): void {
    const requests = this.#current === undefined ? [...this.#queue] : [this.#current, ...this.#queue];
    for (const request of requests) this.withdraw(request, error);
  }

  #signal(): void {
    if (this.#expectation !== undefined) this.instance.errands.finish(this.#expectation);
  }
}
