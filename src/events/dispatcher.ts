// Maps op names to functions, and turns their outcomes into replies or return values.
// Invariant: serving a request never throws, and a request that fails gets exactly one error reply.
import { BatchError, malformedEntry, runArrayBatch, runMapBatch, type StartEntry } from './batch.js';
import { Call } from './call.js';
import type { ApiMetadata, DispatcherDefinition, OpDefinition, OpMetadata, OpSummary } from './definition.js';
import { DispatchError, messageOf, UnknownOpError } from './errors.js';
import type { EventHub } from './hub.js';
import { OpTable } from './op-table.js';
import { reqidOf } from './replies.js';
import { getKey, isList, isMap, show, type EventMap, type EventValue } from './values.js';

export class Dispatcher {
  /** @internal */
  protected readonly table: OpTable;
  protected readonly hub: EventHub;
  readonly name: string;

  constructor(hub: EventHub, name: string, definition?: DispatcherDefinition);
  /** @internal */
  constructor(hub: EventHub, name: string, table: OpTable);
  constructor(hub: EventHub, name: string, definition: DispatcherDefinition | OpTable = {}) {
    this.hub = hub;
    this.name = name;
    this.table = definition instanceof OpTable ? definition : new OpTable(name, definition);
  }

  get description(): string {
    return this.table.description;
  }

  /** The dispatch key. */
  get key(): string {
    return this.table.key;
  }

  get argsKey(): string {
    return this.table.argsKey;
  }

  /** Returns `false`, keeping the first, if the name is taken. */
  add(name: string, op: OpDefinition): boolean {
    return this.table.add(name, op);
  }

  remove(name: string): boolean {
    return this.table.ops.delete(name);
  }

  /** Sorted by name. */
  listOps(): OpSummary[] {
    return this.summaries().sort((left, right) => (left.name < right.name ? -1 : 1));
  }

  describeOp(name: string): OpMetadata | null {
    const op = this.table.ops.get(name);
    return op ? { name, desc: op.description, ...op.style.metadata } : null;
  }

  /** What `getAPI` answers. */
  describe(): ApiMetadata {
    const ops = this.listOps().map(({ name }) => this.describeOp(name)!);
    return { name: this.name, desc: this.description, key: this.key, ops };
  }

  /** Handles a request as an API does: the outcome goes to its reply pump, and nothing is thrown. */
  serve(request: unknown): void {
    const call = this.#startRequest(request, false);
    if (call.state === 'open') call.whenEnded(() => this.#answer(call));
    else this.#answer(call);
  }

  /** Returns the op's result or throws. The result is a promise if the op is async or has to wait. */
  call(request: object): EventValue;
  call(name: string, args?: unknown): EventValue;
  call(what: string | object, args?: unknown): unknown {
    const call = this.#startDirect(what, args);
    if (call.state === 'succeeded') return call.outcome;
    if (call.state !== 'open') throw call.outcome;
    return new Promise((resolve, reject) => {
      call.whenEnded(() => (call.state === 'succeeded' ? resolve : reject)(call.outcome));
    });
  }

  /** Returns `false` for an unknown op. Other failures throw, or are logged if they come later. */
  tryCall(request: object): boolean;
  tryCall(name: string, args?: unknown): boolean;
  tryCall(what: string | object, args?: unknown): boolean {
    const name = typeof what === 'string' ? what : getKey(what, this.key);
    // Asked first, not caught: an op may itself call one that is unknown.
    if (typeof name === 'string' && !this.table.ops.has(name)) return false;
    const call = this.#startDirect(what, args);
    if (call.state === 'failed') throw call.outcome;
    call.whenEnded(() => call.state === 'failed' && this.hub.logger.warning(call.report));
    return true;
  }

  /** In the order of declaration. */
  protected summaries(): OpSummary[] {
    return Array.from(this.table.ops, ([name, op]) => ({ name, desc: op.description }));
  }

  /** Runs before each direct call. */
  protected prepare(): void {}

  #startDirect(what: string | object, args: unknown): Call {
    this.prepare();
    if (typeof what !== 'string') return this.#startRequest(what, true);
    const call = new Call(this.hub, this, args ?? null, what);
    call.isDirect = true;
    return this.#startOp(call, false);
  }

  #startRequest(request: unknown, isDirect: boolean): Call {
    const selector = getKey(request, this.key);
    const call = new Call(this.hub, this, request, typeof selector === 'string' ? selector : '');
    call.isDirect = isDirect;
    if (call.name !== '') return this.#startOp(call, true);
    if (isList(selector)) runArrayBatch(call, selector, getKey(request, this.argsKey), this.#entries());
    else if (isMap(selector)) runMapBatch(call, selector, this.#entries());
    else if (!isMap(request)) call.fail(new DispatchError(`a request must be a map, got ${show(request)}`));
    else call.fail(new DispatchError(`'${this.key}' must name an op, got ${show(selector ?? null)}`));
    call.track();
    return call;
  }

  #entries(): StartEntry {
    return (name, args, entry) => {
      const call = new Call(this.hub, this, args ?? null, typeof name === 'string' ? name : '', entry);
      if (call.name !== '') return this.#startOp(call, false);
      call.fail(malformedEntry(name));
      return call;
    };
  }

  #startOp(call: Call, isWholeRequest: boolean): Call {
    const op = this.table.ops.get(call.name);
    try {
      if (!op) throw new UnknownOpError('unknown op', { place: call.place });
      const args = isWholeRequest ? op.style.select(call.request as EventMap, this.argsKey) : call.request;
      call.start(op, op.style.bind(args, call));
    } catch (error) {
      call.fail(error);
    }
    return call;
  }

  #answer(call: Call): void {
    const { outcome, request } = call;
    if (call.state === 'failed') {
      this.hub.pumps.warnOf(request, call.report);
      const partial = outcome instanceof BatchError && call.name === '' ? outcome.partial : undefined;
      this.hub.pumps.replyWithError(request, outcome, partial);
    } else if (call.state === 'succeeded' && !call.repliesItself) {
      if ((outcome ?? null) !== null || reqidOf(request) !== undefined) this.#sendResult(call);
    }
  }

  #sendResult(call: Call): void {
    try {
      call.send(call.outcome);
    } catch (error) {
      // Copying the result ran a getter that threw.
      call.warn(messageOf(error));
      call.send({ error: messageOf(error) });
    }
  }
}
