// The pumps: named channels that call their listeners in order.
// Invariant: an event reaches only listeners that were present when it was posted and still are.
import { check, checkFunction, checkOptions, isNameList } from './checks.js';
import { messageOf } from './errors.js';
import { findPlace, type Ordered } from './listener-order.js';
import type { PumpRegistry } from './pump-registry.js';
import { isThenable, show, type EventValue } from './values.js';

/** Returning `true`, and nothing else, consumes the event. */
export type Listener = (event: EventValue) => unknown;

/** Names of other listeners, which need not be registered yet. */
export interface ListenerOrder {
  after?: readonly string[];
  before?: readonly string[];
}

export interface Connection {
  readonly name: string;
  readonly isConnected: boolean;
  disconnect(): void;
}

interface Entry extends Connection, Ordered {
  readonly listener: Listener;
  isConnected: boolean;
}

const NONE: readonly string[] = [];

function namesIn(order: ListenerOrder, side: keyof ListenerOrder): readonly string[] {
  const names = order[side] ?? NONE;
  check(isNameList(names), 'listen', side, 'a list of listener names', names);
  return names.filter((name) => name !== '');
}

function isConstrained({ after, before }: Ordered): boolean {
  return after.length > 0 || before.length > 0;
}

/** A pump of type `LLEventStream`, and the base of all others. Get one from a `PumpRegistry`. */
export class Pump {
  #enabled = true;
  /** Only ever appended to in place. Any other change replaces it, so a post in progress is not disturbed. */
  #entries: Entry[] = [];
  #named: Map<string, Entry> | undefined;
  #constrainedCount = 0;
  /** @internal How many posts to this pump are in progress. */
  activePosts = 0;

  constructor(
    readonly name: string,
    protected readonly pumps: PumpRegistry,
  ) {}

  get listenerCount(): number {
    return this.#entries.length;
  }

  get isEnabled(): boolean {
    return this.#enabled;
  }

  enable(): void {
    this.#enabled = true;
  }

  disable(): void {
    this.#enabled = false;
  }

  hasListener(name: string): boolean {
    return this.#named?.has(name) ?? false;
  }

  /** Calls the listeners in order, until one consumes the event. Returns whether one did. */
  post(event: unknown): boolean {
    const { nesting } = this.pumps;
    if (!nesting.enter(this, event)) return false;
    try {
      const entries = this.#entries;
      const count = entries.length;
      for (let index = 0; index < count; index++) {
        if (this.offer(entries[index], event)) return true;
      }
      this.unconsumed(event, count > 0);
      return false;
    } finally {
      nesting.leave(this);
    }
  }

  /** An empty name is anonymous: a pump takes any number of those, and ignores their `order`. */
  listen(name: string, listener: Listener, order?: ListenerOrder): Connection {
    check(typeof name === 'string', 'listen', 'name', 'a string', name);
    checkFunction('listen', 'listener', listener);
    if (order !== undefined) checkOptions('listen', 'order', order, ['after', 'before']);
    const entry: Entry = {
      name,
      listener,
      after: order && name ? namesIn(order, 'after') : NONE,
      before: order && name ? namesIn(order, 'before') : NONE,
      isConnected: true,
      disconnect: () => this.#remove(entry),
    };
    const place = this.#placeOf(entry);
    if (typeof place === 'string') throw new Error(`cannot listen to '${this.name}' as '${name}': ${place}`);
    if (place === this.#entries.length) this.#entries.push(entry);
    else this.#entries = this.#entries.toSpliced(place, 0, entry);
    if (name) (this.#named ??= new Map()).set(name, entry);
    if (isConstrained(entry)) this.#constrainedCount++;
    return entry;
  }

  /** Ignores an unknown name. */
  stopListening(name: string): void {
    this.#named?.get(name)?.disconnect();
  }

  /** @internal */
  disconnectAll(): void {
    for (const entry of this.#entries) entry.isConnected = false;
    this.#entries = [];
    this.#named = undefined;
    this.#constrainedCount = 0;
  }

  /** Shows an event to one listener. Returns whether it consumed it. */
  protected offer(connection: Connection, event: unknown): boolean {
    if (!connection.isConnected || !this.#enabled) return false;
    const { listener } = connection as Entry;
    try {
      const result = listener(event);
      if (isThenable(result)) result.then(undefined, (error) => this.#reportFailure(connection, error));
      return result === true;
    } catch (error) {
      this.#reportFailure(connection, error);
      this.pumps.onListenerFailure?.(messageOf(error));
      return false;
    }
  }

  /** Deals with an event that no listener consumed. */
  protected unconsumed(event: unknown, hadListeners: boolean): void {
    if (hadListeners || this.pumps.keepUnheard?.(this.name, event)) return;
    this.pumps.refuse(event, `nothing listens to the pump '${this.name}'`);
  }

  #placeOf(entry: Entry): number | string {
    if (this.hasListener(entry.name)) return 'that listener name is in use';
    const isFree = this.#constrainedCount === 0 && !isConstrained(entry);
    return isFree ? this.#entries.length : findPlace(this.#entries, entry);
  }

  #remove(entry: Entry): void {
    if (!entry.isConnected) return;
    entry.isConnected = false;
    this.#entries = this.#entries.toSpliced(this.#entries.indexOf(entry), 1);
    this.#named?.delete(entry.name);
    if (isConstrained(entry)) this.#constrainedCount--;
  }

  #reportFailure({ name }: Connection, error: unknown): void {
    this.pumps.logger.warning(`listener '${name}' of the pump '${this.name}' failed: ${messageOf(error)}`);
  }
}

/** A pump of type `LLEventMailDrop`: it holds the events that nobody consumed, for listeners yet to come. */
export class MailDrop extends Pump {
  /** Boxed, because the same event may be held twice. */
  readonly #held = new Set<{ event: unknown }>();

  get heldCount(): number {
    return this.#held.size;
  }

  /** Drops every held event. */
  discard(): void {
    this.#held.clear();
  }

  override listen(name: string, listener: Listener, order?: ListenerOrder): Connection {
    const connection = super.listen(name, listener, order);
    // A copy, because the listener may post more.
    for (const letter of [...this.#held]) {
      if (this.#held.has(letter) && this.offer(connection, letter.event)) this.#held.delete(letter);
    }
    return connection;
  }

  protected override unconsumed(event: unknown): void {
    this.#held.add({ event });
  }
}

/** A pump of type `LLEventLogProxy`: a stream that logs each post and each delivery. */
export class LogProxy extends Pump {
  override post(event: unknown): boolean {
    this.pumps.logger.info(`${this.name}: post ${show(event)}`);
    return super.post(event);
  }

  protected override offer(connection: Connection, event: unknown): boolean {
    if (connection.isConnected && this.isEnabled) {
      this.pumps.logger.info(`${this.name}: deliver ${show(event)} to '${connection.name}'`);
    }
    return super.offer(connection, event);
  }
}
