// The two pumps of one script or hosted plugin, and everything that it has asked the hub for.
// Invariant: once it is closed, nothing of it is left in the hub but the pumps it made with `newpump`.
import { CommandPump, type Deliver } from './command-pump.js';
import type { EventHub } from './hub.js';
import type { Logger } from './logger.js';
import { TIMERS } from './timers.js';

/** What a script needs of its two pumps, whether they are on a hub here or in another process. */
export interface EventClient {
  readonly replyPump: string;
  readonly commandPump: string;
  readonly pendingCount: number;
  /** While posts are piling up on their way out, a promise for when a sender should go on. */
  readonly congestion?: Promise<void> | undefined;
  /** Throws, for its sender to see, if the event cannot be carried. */
  post(pumpName: string, event: unknown): void;
  cancel(reqid: unknown): boolean;
  close(): void;
}

export class Client implements EventClient {
  readonly replyPump: string;
  readonly commandPump: string;
  readonly #commands: CommandPump;

  /** `deliver` is called during the post, and never consumes the event. `logger` is told of its requests. */
  constructor(
    private readonly hub: EventHub,
    deliver: Deliver,
    logger: Logger = hub.logger,
  ) {
    const replies = hub.pumps.makePrivate();
    replies.listen('', (event) => void deliver(replies.name, event));
    this.#commands = new CommandPump(hub, hub.pumps.makePrivate(), replies.name, deliver);
    if (logger !== hub.logger) hub.pumps.clientLoggers.set(replies.name, logger);
    this.replyPump = replies.name;
    this.commandPump = this.#commands.name;
  }

  /** How many of its requests still have a host call or a timer under way. */
  get pendingCount(): number {
    return this.hub.pending.count(this.replyPump);
  }

  /** Posts, adding no keys. A timer made this way ends with the client, whichever pump it replies on. */
  post(pumpName: string, event: unknown): boolean {
    return pumpName === TIMERS ? this.#postToTimers(event) : this.hub.pumps.post(pumpName, event);
  }

  /** Aborts the calls and the timer of one request, without a reply. Returns whether there were any. */
  cancel(reqid: unknown): boolean {
    return this.hub.cancel(this.replyPump, reqid);
  }

  /** Removes its pumps, listeners and timers, and cancels its requests. Closing again does nothing. */
  close(): void {
    this.#commands.close();
    this.hub.pumps.remove(this.replyPump);
    this.hub.pending.cancelAll(this.replyPump);
    this.hub.pumps.clientLoggers.delete(this.replyPump);
  }

  /** Apart from `post`, since a function that makes a closure allocates on every call. */
  #postToTimers(event: unknown): boolean {
    return this.hub.timers.onBehalfOf(this.replyPump, () => this.hub.pumps.post(TIMERS, event));
  }
}
