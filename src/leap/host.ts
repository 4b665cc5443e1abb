// The host role: joins one plugin to the pumps of a hub.
// Invariant: whatever the plugin does ends at most its own connection, and leaves no request waiting on it.

import { Client } from '../events/client.js';
import { systemClock, type ClockTimer } from '../events/clock.js';
import { messageOf } from '../events/errors.js';
import type { EventHub } from '../events/hub.js';
import { replyPumpOf, reqidOf } from '../events/replies.js';
import { isMap } from '../events/values.js';
import { Channel } from './channel.js';
import { EarlyPosts } from './early-posts.js';
import type { LeapError } from './error.js';
import { encodeMessage, TO_PLUGIN, type Message } from './messages.js';
import { OwedAnswers } from './owed-answers.js';
import type { Transport } from './transport.js';

export interface HostRoleOptions {
  /** Names the plugin in errors and in the log. */
  name: string;
  /** For how long events that find no listener are kept, in case the plugin is about to listen. @default 0 */
  startupMs?: number;
}

export class HostRole {
  /** Resolves once the plugin has left the hub: to the error that ended the connection, if one did. */
  readonly ended: Promise<LeapError | undefined>;
  private resolveEnded!: (error?: LeapError) => void;
  private readonly label: string;
  private readonly client: Client;
  private readonly channel: Channel;
  private readonly owed: OwedAnswers;
  private readonly earlyPosts: EarlyPosts;
  private readonly startupTimer: ClockTimer;
  private releaseClock: (() => void) | undefined;
  private hasReportedCongestion = false;
  /** True while the plugin's request without a `reqid` is being served. */
  private isServingBareRequest = false;

  constructor(
    private readonly hub: EventHub,
    transport: Transport,
    { name, startupMs = 0 }: HostRoleOptions,
  ) {
    this.label = `the plugin '${name}'`;
    this.ended = new Promise((resolve) => (this.resolveEnded = resolve));
    this.owed = new OwedAnswers(hub, () => this.updateClockHold());
    this.client = new Client(hub, (pump, data) => this.forward(pump, data));
    this.channel = new Channel(transport, {
      receive: (message) => this.receive(message),
      inputEnded: (error) => this.leave(error),
      // The plugin may have answers on their way, so its requests wait for the end of its output.
      outputEnded: () => hub.logger.debug(`${this.label} has closed its input`),
      warn: (message) => hub.logger.warning(`${this.label} did not get its last events: ${message}`),
    });
    this.send(this.replyPump, { command: this.commandPump, features: {} });
    this.earlyPosts = EarlyPosts.of(hub);
    if (startupMs === 0) return;
    this.earlyPosts.begin(this);
    this.startupTimer = systemClock.setTimerAt(systemClock.now() + startupMs / 1000, () =>
      this.earlyPosts.end(this),
    );
  }

  /** Whatever is posted here goes to the plugin. */
  get replyPump(): string {
    return this.client.replyPump;
  }

  get commandPump(): string {
    return this.client.commandPump;
  }

  /** @internal Resolves once no event is being kept for a plugin that is starting. */
  whenCaughtUp(): Promise<void> {
    return this.earlyPosts.whenEmpty();
  }

  /**
   * Takes the plugin off the hub at once, and resolves when its last frame is written and the transport is
   * closed. A plugin that does not read holds that up until it is killed. `fatalError` is sent to it first.
   */
  close(fatalError?: string): Promise<void> {
    if (fatalError !== undefined) this.forward(this.replyPump, { type: 'error', error: fatalError });
    return this.channel.close();
  }

  private receive({ pump, data }: Message): Promise<void> | undefined {
    // Not left to the watch on the reply pump, which an earlier listener may keep the answer from.
    this.owed.notice(pump, data);
    this.earlyPosts.serve(this, pump === this.commandPump, () => this.post(pump, data));
    this.updateClockHold();
    const { congestion } = this.channel;
    if (congestion && !this.hasReportedCongestion) {
      this.hasReportedCongestion = true;
      this.hub.logger.warning(`${this.label} is not reading its input; its posts wait until it does`);
    }
    return congestion;
  }

  private post(pump: string, data: unknown): void {
    const { pumps } = this.hub;
    this.isServingBareRequest = replyPumpOf(data) === this.replyPump && reqidOf(data) === undefined;
    pumps.onListenerFailure = (error) => this.forward(this.replyPump, { error, reqid: null });
    this.client.post(pump, data);
    pumps.onListenerFailure = undefined;
    this.isServingBareRequest = false;
  }

  private forward(pump: string, event: unknown): void {
    const isOnReplyPump = pump === this.replyPump;
    const askerPump = this.askerOf(pump, event);
    // The viewer's answers always have the key, and plugins count on it.
    const isAnswer = this.isServingBareRequest || event === this.hub.pumps.currentReply;
    const needsReqid = isAnswer && isOnReplyPump && isMap(event);
    try {
      const payload = encodeMessage(
        { pump, data: needsReqid ? { reqid: null, ...event } : event },
        TO_PLUGIN,
      );
      if (askerPump !== undefined) {
        if (!this.channel.canSend) throw new Error('it has closed its input');
        this.owed.add(askerPump, reqidOf(event));
      }
      this.channel.send(payload);
    } catch (error) {
      const message = `${this.label}: ${messageOf(error)}`;
      this.hub.logger.warning(message);
      if (askerPump !== undefined) this.hub.pumps.reply(event, { error: message });
      else if (isOnReplyPump) this.failAnswer(reqidOf(event), messageOf(error));
    }
    this.updateClockHold();
  }

  /** The reply pump of an event that is a request for the plugin to answer. */
  private askerOf(pump: string, event: unknown): string | undefined {
    // An API answers its own requests, whoever watches them.
    if (reqidOf(event) === undefined || this.hub.apis.has(pump)) return undefined;
    const reply = replyPumpOf(event);
    if (reply === undefined || reply === pump) return undefined;
    // An answer to the plugin may have a key named `reply` that means something else.
    return pump !== this.replyPump || this.hub.pumps.has(reply) ? reply : undefined;
  }

  /** Sends an error in place of an answer that cannot be written, or the plugin would wait forever. */
  private failAnswer(reqid: unknown, error: string): void {
    if (reqid === undefined) return;
    try {
      this.send(this.replyPump, { error, reqid });
    } catch {
      // The reqid itself cannot be written, so it is none that the plugin sent. The warning is logged.
    }
  }

  private send(pump: string, data: unknown): void {
    this.channel.send(encodeMessage({ pump, data }, TO_PLUGIN));
  }

  /** A virtual clock stands still while the plugin works on a request, unless it is waiting for the hub. */
  private updateClockHold(): void {
    if (!this.hub.clock.hold) return;
    // Not at once: a call is still counted as pending while its answer is being posted.
    queueMicrotask(() => {
      if (!this.owed.isEmpty && this.client.pendingCount === 0) {
        this.releaseClock ??= this.hub.clock.hold?.();
      } else {
        this.releaseClock?.();
        this.releaseClock = undefined;
      }
    });
  }

  private leave(error?: LeapError): void {
    if (error) this.hub.logger.warning(`${this.label} was disconnected: ${error.message}`);
    this.client.close();
    systemClock.clearTimer(this.startupTimer);
    this.earlyPosts.end(this);
    this.owed.failAll(`${this.label} ended without answering${error ? `: ${error.message}` : ''}`);
    void this.channel.close();
    this.resolveEnded(error);
  }
}
