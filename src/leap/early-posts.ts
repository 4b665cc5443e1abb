// Keeps what is posted to a pump without listeners, while a plugin that may yet listen there is starting.
// Invariant: what is kept is posted at most once, in order, and no request is dropped unless it is cancelled.

import type { EventHub } from '../events/hub.js';
import { replyPumpOf, reqidOf } from '../events/replies.js';

const MAX_KEPT = 100_000;

interface Kept {
  readonly event: unknown;
  /** Undoes what was done to keep a request pending. */
  readonly withdraw: (() => void)[];
}

const instances = new WeakMap<EventHub, EarlyPosts>();

export class EarlyPosts {
  private readonly starting = new Set<object>();
  private readonly byPump = new Map<string, Set<Kept>>();
  private count = 0;
  /** The plugin whose post is being served. It is not kept waiting for itself. */
  private sender: object | undefined;
  private readonly onEmpty: (() => void)[] = [];

  private constructor(private readonly hub: EventHub) {}

  /** All plugins of a hub share one, since any of them may be the one to listen. */
  static of(hub: EventHub): EarlyPosts {
    if (!instances.has(hub)) instances.set(hub, new EarlyPosts(hub));
    return instances.get(hub)!;
  }

  /** Resolves once nothing is kept. */
  whenEmpty(): Promise<void> {
    return new Promise((resolve) => (this.count === 0 ? resolve() : this.onEmpty.push(resolve)));
  }

  begin(plugin: object): void {
    this.starting.add(plugin);
    this.hub.pumps.keepUnheard = (pump, event) => this.keep(pump, event);
  }

  /** After the last plugin, the requests that are left are posted as usual, and the rest is dropped. */
  end(plugin: object): void {
    if (!this.starting.delete(plugin) || this.starting.size > 0) return;
    this.hub.pumps.keepUnheard = undefined;
    for (const [pump, events] of this.byPump) {
      for (const kept of events) if (reqidOf(kept.event) === undefined) this.remove(pump, kept);
      this.release(pump);
    }
  }

  /** Runs a plugin's `post`. If that is a command, it then gets what was kept for the pumps that it has joined. */
  serve(plugin: object, isCommand: boolean, post: () => void): void {
    const listenersOf = (pump: string): number => this.hub.pumps.find(pump)?.listenerCount ?? 0;
    const before = isCommand
      ? Array.from(this.byPump.keys(), (pump) => [pump, listenersOf(pump)] as const)
      : [];
    this.sender = plugin;
    post();
    this.sender = undefined;
    for (const [pump, count] of before) if (listenersOf(pump) > count) this.release(pump);
  }

  private keep(pump: string, event: unknown): boolean {
    const { pumps, pending, clock } = this.hub;
    const isOnlyOne = this.starting.size === 1 && this.starting.has(this.sender!);
    if (isOnlyOne || this.count >= MAX_KEPT || pumps.isClosed(pump)) return false;
    const kept: Kept = { event, withdraw: [] };
    const [reply, reqid] = [replyPumpOf(event), reqidOf(event)];
    if (reply !== undefined && reqid !== undefined) {
      kept.withdraw.push(pending.add(reply, reqid, { cancel: () => this.remove(pump, kept) }));
      if (clock.hold) kept.withdraw.push(clock.hold());
    }
    this.byPump.set(pump, (this.byPump.get(pump) ?? new Set<Kept>()).add(kept));
    this.count++;
    return true;
  }

  private remove(pump: string, kept: Kept): void {
    const events = this.byPump.get(pump);
    if (!events?.delete(kept)) return;
    if (events.size === 0) this.byPump.delete(pump);
    for (const withdraw of kept.withdraw) withdraw();
    if (--this.count === 0) for (const resolve of this.onEmpty.splice(0)) resolve();
  }

  private release(pump: string): void {
    for (const kept of [...(this.byPump.get(pump) ?? [])]) {
      if (!this.byPump.get(pump)?.has(kept)) continue;
      this.remove(pump, kept);
      this.hub.pumps.post(pump, kept.event);
    }
  }
}
