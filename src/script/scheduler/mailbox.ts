// A script's two pumps, its pending requests, and the inbox of events that it has yet to take.
// Invariant: the inbox is bounded, but a reply to a pending request is never dropped.
import type { EventClient } from '../../events/client.js';
import type { Deliver } from '../../events/command-pump.js';
import { messageOf } from '../../events/errors.js';
import type { Logger } from '../../events/logger.js';
import { causes, reqidOf } from '../../events/replies.js';
import { isMap, type EventMap } from '../../events/values.js';
import { LuauError } from '../../vm/errors.js';
import { running } from '../../vm/running.js';
import type { Value } from '../../vm/value.js';
import type { Vm } from '../../vm/vm.js';
import { spendOnHost } from '../services.js';
import { decodeText, encodeText, eventToHost, fromHostError, toHost, toScript } from '../values/index.js';
import { Fifo, IdTable } from './collections.js';
import type { Tracer } from './trace.js';

const MAX_UNSOLICITED = 100_000;

export interface MailboxOwner {
  readonly vm: Vm;
  readonly logger: Logger;
  readonly tracer: Tracer | undefined;
  connect(deliver: Deliver): EventClient;
  wake(): void;
  pauseUntil(promise: PromiseLike<unknown>): void;
}

export interface Letter {
  /** Bytes. */
  readonly pump: string;
  readonly data: Value;
  /** The request that it answered when it came. */
  readonly request: PendingRequest | undefined;
}

export interface PendingRequest {
  /** Its reqid. */
  id: number;
  isOpen: boolean;
  /** The table of `leap/streams.luau`, if it takes many replies. */
  readonly stream?: Value;
  /** Otherwise, what takes the one. */
  receive?(reply: Value): void;
}

export class Mailbox {
  #connected: EventClient | undefined;
  readonly #requests = new IdTable<PendingRequest>();
  #lastReqid = 0;
  /** Who waits for each reply to `ask`. */
  readonly #questions = new Map<unknown, (reply: unknown) => void>();
  #lastQuestion = 0;
  readonly #inbox = new Fifo<Letter>();
  /** The events that `takeReply` went past. They are older than all in `inbox`. */
  readonly #passedOver = new Fifo<Letter>();
  #unsolicitedCount = 0;
  #droppedCount = 0;
  #reportedDrops = 0;

  constructor(private readonly owner: MailboxOwner) {}

  get client(): EventClient {
    return (this.#connected ??= this.owner.connect((pump, event) => this.deliver(pump, event)));
  }

  get hasEvent(): boolean {
    return this.#inbox.size > 0 || this.#passedOver.size > 0;
  }

  get requestCount(): number {
    return this.#requests.size;
  }

  /** Adds no keys. Like all that posts, it is for native functions: it throws a `LuauError`. */
  post(pump: string, data: Value): void {
    this.#carry(pump, toEvent(data));
  }

  /** Only a map can take the keys. */
  send(pump: string, data: Value, reqid: Value): void {
    const event = toEvent(data) ?? (typeof data === 'object' ? {} : null);
    if (isMap(event)) {
      event.reply = this.client.replyPump;
      if (reqid !== undefined) event.reqid = toEvent(reqid, toHost);
    }
    this.#carry(pump, event);
  }

  /** Gives `request` its reqid, and returns it. */
  request<T extends PendingRequest>(pump: string, data: Value, request: T): T {
    const event = toEvent(data) ?? {};
    if (!isMap(event))
      throw new LuauError("a request must be a table with string keys, such as { op = 'name' }");
    const reqid = (request.id = ++this.#lastReqid);
    event.reply = this.client.replyPump;
    event.reqid = reqid;
    this.#requests.add(request);
    this.owner.tracer?.beginRequest(reqid, decodeText(pump), event.op);
    try {
      this.#carry(pump, event);
    } catch (thrown) {
      this.forget(reqid, false);
      throw thrown;
    }
    return request;
  }

  /** A request to the command pump that the script never sees: it uses no reqid of its, nor the inbox. */
  ask(request: object, onReply: (reply: unknown) => void): void {
    const { commandPump, replyPump } = this.client;
    const reqid = `question ${++this.#lastQuestion}`;
    this.#questions.set(reqid, onReply);
    this.#carry(encodeText(commandPump), { ...request, reply: replyPump, reqid });
  }

  /** Ignores a request that has had its one reply. */
  forget(reqid: number, isAborted: boolean): void {
    const request = this.#requests.get(reqid);
    if (request === undefined) return;
    request.isOpen = false;
    this.#requests.delete(request);
    this.owner.tracer?.endRequest(reqid);
    if (isAborted) this.client.cancel(reqid);
  }

  take(): Letter | undefined {
    const letter = (this.#passedOver.size > 0 ? this.#passedOver : this.#inbox).shift();
    if (letter === undefined) return undefined;
    if (letter.request === undefined) this.#unsolicitedCount--;
    if (this.#droppedCount > 0 && this.#reportedDrops === 0) this.#reportDrops();
    return letter;
  }

  /** The oldest reply that is still wanted. The other events stay for `take`. */
  takeReply(): Letter | undefined {
    for (let letter = this.#inbox.shift(); letter !== undefined; letter = this.#inbox.shift()) {
      if (letter.request?.isOpen) return letter;
      this.#passedOver.push(letter);
    }
    return undefined;
  }

  /** Hands a reply to the request that still wants it, and returns true. A stream is returned instead. */
  claim({ request, data }: Letter): Value {
    if (request === undefined || !request.isOpen) return undefined;
    if (request.receive === undefined) return request.stream;
    this.forget(request.id, false);
    request.receive(data);
    return true;
  }

  /** Copies the event at once, since its sender may change it. Throws if it cannot be converted. */
  deliver(pump: string, event: unknown): void {
    const { vm } = this.owner;
    if (running.vm !== vm) return vm.enter(() => this.deliver(pump, event));
    const reqid = pump === this.#connected?.replyPump ? reqidOf(event) : undefined;
    const request = typeof reqid === 'number' ? this.#requests.get(reqid) : undefined;
    if (request === undefined && this.#takeAnswer(event)) return;
    if (request === undefined && this.#unsolicitedCount >= MAX_UNSOLICITED) {
      this.#droppedCount++;
      return;
    }
    const data = request === undefined ? toScript(event, 'event') : toReply(event, request);
    if (request === undefined) this.#unsolicitedCount++;
    this.#inbox.push({ pump: encodeText(pump), data, request });
    this.owner.wake();
  }

  close(): void {
    for (const { id } of this.#requests.list()) this.forget(id, false);
    this.#connected?.close();
    this.#inbox.clear();
    this.#passedOver.clear();
    if (this.#droppedCount > this.#reportedDrops) this.#reportDrops();
  }

  #takeAnswer(event: unknown): boolean {
    if (this.#questions.size === 0) return false;
    const reqid = reqidOf(event);
    this.#questions.get(reqid)?.(event);
    return this.#questions.delete(reqid);
  }

  #carry(pump: string, event: unknown): void {
    const { client } = this;
    spendOnHost();
    try {
      client.post(decodeText(pump), event);
    } catch (thrown) {
      throw fromHostError(thrown);
    }
    if (client.congestion !== undefined) this.owner.pauseUntil(client.congestion);
  }

  /** One warning when the script first notices, and the total at its end if that is more. */
  #reportDrops(): void {
    const level = this.#reportedDrops === 0 ? 'warning' : 'info';
    this.#reportedDrops = this.#droppedCount;
    this.owner.logger[level](`the inbox was full (${MAX_UNSOLICITED} events): ${this.#droppedCount} dropped`);
  }
}

function toEvent(value: Value, convert = eventToHost): unknown {
  try {
    return convert(value);
  } catch (thrown) {
    throw fromHostError(thrown);
  }
}

/** A reply that cannot be converted still ends the wait for it. */
function toReply(event: unknown, { id: reqid }: PendingRequest): Value {
  try {
    const reply = toScript(event, 'reply');
    if ((event as EventMap).error !== undefined) causes.set(reply as object, causes.get(event as EventMap));
    return reply;
  } catch (thrown) {
    return toScript({ error: messageOf(thrown), reqid });
  }
}
