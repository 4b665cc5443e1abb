// A script's two pumps when its host is another process. It fills in what the shipping viewer lacks.
// Invariant: a post that the host could not read throws, and none of it is sent.

import type { EventClient } from '../events/client.js';
import type { Deliver } from '../events/command-pump.js';
import type { EventHub } from '../events/hub.js';
import { replyPumpOf, reqidOf } from '../events/replies.js';
import { convert, isMap, typeOf, type EventMap } from '../events/values.js';
import type { Channel } from './channel.js';
import { LocalApis } from './local-apis.js';
import { encodeMessage, TO_HOST, type Message } from './messages.js';
import { SentRequests, type Amend } from './sent-requests.js';

export class RemoteClient implements EventClient {
  private readonly local: LocalApis;
  private readonly requests: SentRequests;
  private nameCount = 0;
  private isClosed = false;
  /** Why no answer can come any more. */
  private endReason: string | undefined;

  /** `hub` is the plugin's own, and gives it a clock, a logger, and `Timers` and any other APIs. */
  constructor(
    private readonly hub: EventHub,
    private readonly channel: Channel,
    readonly replyPump: string,
    readonly commandPump: string,
    private readonly deliver: Deliver,
  ) {
    this.requests = new SentRequests(hub.clock);
    this.local = new LocalApis(hub, (pump, event) => this.emit(pump, event));
  }

  get pendingCount(): number {
    return this.requests.unansweredCount + this.local.count;
  }

  get congestion(): Promise<void> | undefined {
    return this.channel.congestion;
  }

  post(pump: string, event: unknown): void {
    if (this.isClosed) return;
    if (this.local.serves(pump)) this.local.post(pump, event);
    else if (pump === this.commandPump && isMap(event)) this.command(event);
    else this.send(pump, event);
  }

  /** The protocol cannot withdraw a request, so the host goes on with it. */
  cancel(reqid: unknown): boolean {
    return this.local.cancel(this.replyPump, reqid) || this.requests.settle(reqid) !== undefined;
  }

  close(): void {
    this.isClosed = true;
    this.local.close();
    for (const reqid of this.requests.unansweredReqids()) this.requests.settle(reqid);
  }

  /** Takes a message from the host. */
  receive({ pump, data }: Message): void {
    const answer = pump === this.replyPump && isMap(data) ? this.match(data) : data;
    if (!this.isClosed) this.deliver(pump, answer);
  }

  /** Answers each request with an error, now and from now on. */
  failRequests(reason: string): void {
    this.endReason = reason;
    for (const reqid of this.requests.unansweredReqids()) {
      this.receive({ pump: this.replyPump, data: { error: reason, reqid } });
    }
  }

  private match(answer: EventMap): EventMap {
    const { reqid = null, error = null } = answer;
    if (error !== null && !this.requests.includes(reqid)) this.reportStrayError(answer);
    return this.requests.settle(reqid)?.amend?.(answer) ?? answer;
  }

  /** The shipping viewer reports most failures without a reqid, so the script would never hear of them. */
  private reportStrayError({ error, type }: EventMap): void {
    const text = error instanceof Uint8Array ? new TextDecoder().decode(error) : error;
    const what = type === 'error' ? 'a fatal error' : 'an error that matches no request';
    this.hub.logger.warning(
      `the host reported ${what}: ${typeof text === 'string' ? text : JSON.stringify(text)}`,
    );
  }

  private command(request: EventMap): void {
    const { op } = request;
    if (op === 'listen' && ['string', 'number'].includes(typeOf(request.listener))) {
      const { tweak, ...rest } = request;
      const name = convert.string(request.listener);
      const listener = tweak ? this.uniqueName(name) : name;
      this.sendAmended({ ...rest, listener }, (answer) => ({ listener, ...answer }));
    } else if (op === 'getAPIs') {
      this.sendAmended(request, (answer) => ({ ...answer, ...this.local.list() }));
    } else if (op === 'getAPI' && this.local.serves(request.api)) {
      const reply = replyPumpOf(request);
      if (reply !== undefined)
        this.emit(reply, { ...this.local.describe(request.api), reqid: request.reqid ?? null });
    } else {
      this.send(this.commandPump, request);
    }
  }

  /** The reply pump's name makes it unique among all plugins of the host. */
  private uniqueName(prefix: string): string {
    return `${prefix}-${this.replyPump}-${++this.nameCount}`;
  }

  private sendAmended(request: EventMap, amend: Amend): void {
    if (replyPumpOf(request) !== this.replyPump) return this.send(this.commandPump, request);
    const { reqid = null } = request;
    // Only a reqid tells its answer from others, so a request without one borrows one.
    this.send(this.commandPump, { ...request, reqid: reqid ?? this.uniqueName('request') }, (answer) => ({
      ...(answer.error === undefined ? amend(answer) : answer),
      reqid,
    }));
  }

  /** Posts what is served here, and spares the script's own events the way through the host. */
  private emit(pump: string, event: unknown): void {
    if (pump === this.replyPump) this.deliver(pump, event);
    else this.send(pump, event);
  }

  private send(pump: string, data: unknown, amend?: Amend): void {
    const payload = encodeMessage({ pump, data }, TO_HOST);
    const reqid = reqidOf(data) ?? null;
    if (reqid !== null && replyPumpOf(data) === this.replyPump) this.requests.add(reqid, amend);
    this.channel.send(payload);
    if (this.endReason !== undefined) this.failRequests(this.endReason);
  }
}
