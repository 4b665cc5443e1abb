// The requests that were forwarded to a plugin and that nobody has answered yet.
// Invariant: a request leaves by being answered, being cancelled by its sender, or getting an error.

import type { EventHub } from '../events/hub.js';
import type { Connection } from '../events/pump.js';
import { reqidOf } from '../events/replies.js';
import { reqidKey } from './messages.js';

interface Request {
  reqid: unknown;
  /** Takes it off the hub's list of work under way. */
  unfile: () => void;
}

interface Asker {
  requests: Map<string, Request>;
  /** Hears the answers of others: the plugin may be just watching a pump that someone else serves. */
  watch: Connection;
}

export class OwedAnswers {
  /** By reply pump. */
  private readonly askers = new Map<string, Asker>();

  constructor(
    private readonly hub: EventHub,
    private readonly onSettled: () => void,
  ) {}

  get isEmpty(): boolean {
    return this.askers.size === 0;
  }

  add(replyPump: string, reqid: unknown): void {
    const { pumps, pending } = this.hub;
    if (pumps.isClosed(replyPump)) return;
    let asker = this.askers.get(replyPump);
    if (!asker) {
      const watch = pumps.obtain(replyPump).listen('', (event) => this.notice(replyPump, event));
      this.askers.set(replyPump, (asker = { requests: new Map(), watch }));
    }
    const key = reqidKey(reqid);
    if (asker.requests.has(key)) return;
    const unfile = pending.add(replyPump, reqid, { cancel: () => this.remove(replyPump, key) });
    asker.requests.set(key, { reqid, unfile });
  }

  /** Takes note of an event that may be an answer. */
  notice(pump: string, event: unknown): void {
    if (this.askers.has(pump)) this.remove(pump, reqidKey(reqidOf(event)));
  }

  failAll(error: string): void {
    for (const [reply, { requests }] of this.askers) {
      for (const [key, { reqid }] of requests) {
        this.remove(reply, key);
        this.hub.pumps.reply({ reply, reqid }, { error });
      }
    }
  }

  private remove(replyPump: string, key: string): void {
    const asker = this.askers.get(replyPump);
    const request = asker?.requests.get(key);
    if (!asker || !request) return;
    asker.requests.delete(key);
    request.unfile();
    if (asker.requests.size > 0) return;
    asker.watch.disconnect();
    this.askers.delete(replyPump);
    this.onSettled();
  }
}
