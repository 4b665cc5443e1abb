// The plugin role: waits for the host's first message, then gives one script the host's pumps.
// Invariant: the owner hears of the end before the script does, so it can stop the script and not fail it.

import type { EventClient } from '../events/client.js';
import type { Deliver } from '../events/command-pump.js';
import { EventHub, type EventHubOptions } from '../events/hub.js';
import { nextTurn } from '../events/next-turn.js';
import { getKey } from '../events/values.js';
import { Channel, CONGESTED_BYTES } from './channel.js';
import { LeapError } from './error.js';
import type { Message } from './messages.js';
import { RemoteClient } from './remote-client.js';
import type { Transport } from './transport.js';

/** The clock runs `Timers`, and the logger gets each error of the host that matches no request. */
export interface PluginRoleOptions extends EventHubOptions {
  /** Takes the place of both. Its APIs are served to the script here, and not by the host. */
  hub?: EventHub;
}

export class PluginRole {
  /** Resolves to true when the host has spoken, and to false if the connection ends first. */
  readonly ready: Promise<boolean>;
  /**
   * Resolves when the host has gone, which is the order to shut down: to an error if it broke the protocol
   * or a limit, or left inside a frame. After an orderly end, posts still go out until `close`.
   */
  readonly ended: Promise<LeapError | undefined>;
  private resolveReady!: (isReady: boolean) => void;
  private resolveEnded!: (error?: LeapError) => void;
  private readonly hub: EventHub;
  private readonly channel: Channel;
  private client: RemoteClient | undefined;
  private deliver: Deliver | undefined;
  /** What came before `connect`. Reading goes on meanwhile, or the end of input would go unnoticed. */
  private readonly early: Message[] = [];
  private earlyBytes = 0;
  private resumeReading: (() => void) | undefined;

  constructor(transport: Transport, { hub, ...options }: PluginRoleOptions = {}) {
    this.hub = hub ?? new EventHub(options);
    this.ready = new Promise((resolve) => (this.resolveReady = resolve));
    this.ended = new Promise((resolve) => (this.resolveEnded = resolve));
    this.channel = new Channel(transport, {
      receive: (message, size) => this.receive(message, size),
      inputEnded: (error) => this.end(error),
      outputEnded: () => this.end(),
      warn: (message) => this.hub.logger.warning(`the host did not get the last posts: ${message}`),
    });
  }

  /** For the `connect` option of one script, after `ready` has given true. */
  connect(deliver: Deliver): EventClient {
    if (!this.client) throw new LeapError('cannot connect a script before the first message of the host');
    if (this.deliver) throw new LeapError('a plugin has one pair of pumps, and a script has them already');
    this.deliver = deliver;
    // Not at once: the caller does not have its client yet.
    queueMicrotask(() => {
      for (const { pump, data } of this.early.splice(0)) deliver(pump, data);
      this.resumeReading?.();
    });
    return this.client;
  }

  /** Ends the timers, and resolves when the last frame is written and the transport is closed. */
  close(): Promise<void> {
    this.client?.close();
    return this.channel.close();
  }

  private receive(message: Message, size: number): Promise<void> | undefined {
    if (this.client) this.client.receive(message);
    else this.greet(message);
    if (this.deliver || (this.earlyBytes += size) <= CONGESTED_BYTES) return undefined;
    return new Promise((resolve) => (this.resumeReading = resolve));
  }

  private greet({ pump: replyPump, data }: Message): void {
    const commandPump = getKey(data, 'command');
    if (typeof commandPump !== 'string') {
      throw new LeapError("frame 1: expected the host's first message, with a string 'command' in its data");
    }
    this.client = new RemoteClient(this.hub, this.channel, replyPump, commandPump, (pump, data) => {
      if (this.deliver && this.early.length === 0) this.deliver(pump, data);
      else this.early.push({ pump, data });
    });
    this.resolveReady(true);
  }

  private end(error?: LeapError): void {
    this.resolveReady(false);
    this.resolveEnded(error);
    nextTurn(() =>
      this.client?.failRequests(`the connection to the host has ended${error ? `: ${error.message}` : ''}`),
    );
  }
}
