// The namespace of pumps that a host shares with all of its scripts.
// Invariant: a name means one pump, and the name of a closed client's pump never means one again.
import { check, checkFunction, checkName } from './checks.js';
import { messageOf } from './errors.js';
import { consoleLogger, guardLogger, type Logger } from './logger.js';
import { Nesting } from './nesting.js';
import { PrivateNames } from './private-names.js';
import { LogProxy, MailDrop, Pump } from './pump.js';
import { causes, makeReply, replyPumpOf, reqidOf } from './replies.js';
import { isList, show, type EventMap } from './values.js';

export type PumpFactory = (name: string, pumps: PumpRegistry) => Pump;

const STREAM = 'LLEventStream';
const makeStream: PumpFactory = (name, pumps) => new Pump(name, pumps);

export class PumpRegistry {
  readonly logger: Logger;
  /** @internal */
  readonly nesting: Nesting = new Nesting(this);
  /** @internal Offered each event that finds no listener. If it returns true, the event is its business. */
  keepUnheard: ((pumpName: string, event: unknown) => boolean) | undefined;
  /** @internal Told of each listener that throws. */
  onListenerFailure: ((message: string) => void) | undefined;
  /** @internal The reply that is being posted, for listeners that must tell it from other events. */
  currentReply: unknown;
  /** @internal The loggers of the clients that have their own, by reply pump. */
  readonly clientLoggers = new Map<string | undefined, Logger>();
  readonly #pumps = new Map<string, Pump>();
  readonly #privateNames = new PrivateNames();
  readonly #factories = new Map<string, PumpFactory>();
  readonly #types = new Map<string, PumpFactory>([
    [STREAM, makeStream],
    ['LLEventMailDrop', (name, pumps) => new MailDrop(name, pumps)],
    ['LLEventLogProxy', (name, pumps) => new LogProxy(name, pumps)],
  ]);

  constructor(logger: Logger = consoleLogger) {
    this.logger = guardLogger(logger);
  }

  /** How many pumps exist. */
  get size(): number {
    return this.#pumps.size;
  }

  /** The pump of that name if it exists. Creates nothing. */
  find(name: string): Pump | undefined {
    return this.#pumps.get(name);
  }

  /** Whether the name is taken, by a pump or by a factory. */
  has(name: string): boolean {
    return this.#pumps.has(name) || this.#factories.has(name);
  }

  /** The pump of that name. A missing one is created by the factory for that name, or else as a stream. */
  obtain(name: string): Pump {
    const pump = this.#pumps.get(name);
    if (pump) return pump;
    check(typeof name === 'string', 'obtain', 'name', 'a string', name);
    // Left unregistered, or every late reply would leak a pump.
    if (this.isClosed(name)) return new Pump(name, this);
    return this.#create(name, this.#factories.get(name) ?? makeStream);
  }

  /** Always creates. With `tweak`, a name that is taken gets the lowest free integer appended. */
  make(name: string, tweak = false, type: string = STREAM): Pump {
    checkName('make', 'name', name);
    check(typeof tweak === 'boolean', 'make', 'tweak', 'a boolean', tweak);
    const factory = this.#types.get(type);
    if (!factory) {
      throw new Error(`unknown pump type ${show(type)}; the types are ${[...this.#types.keys()].join(', ')}`);
    }
    let freeName = name;
    for (let suffix = 1; this.has(freeName) || this.isClosed(freeName); suffix++) {
      if (!tweak) throw new Error(`the pump name '${name}' is taken`);
      freeName = name + suffix;
    }
    return this.#create(freeName, factory);
  }

  /** @internal Disconnects a pump's listeners and frees its name. */
  remove(name: string): void {
    this.#pumps.get(name)?.disconnectAll();
    this.#pumps.delete(name);
  }

  /** Obtains the pump and posts to it. Returns whether the event was consumed. */
  post(name: string, event: unknown): boolean {
    return (this.#pumps.get(name) ?? this.#obtainForPost(name, event))?.post(event) ?? false;
  }

  /** Answers a request, if it names a reply pump. A value that is no map is sent as `data`. */
  reply(request: unknown, value?: unknown, replyKey = 'reply'): void {
    this.#sendReply(request, makeReply(value, reqidOf(request)), replyKey);
  }

  /** @internal Answers with an `error`, beside the keys of `partial`. */
  replyWithError(request: unknown, error: unknown, partial?: object, replyKey = 'reply'): void {
    const reply = makeReply({ ...partial, error: messageOf(error) }, reqidOf(request));
    causes.set(reply, error);
    this.#sendReply(request, reply, replyKey);
  }

  /** @internal Logs for the client that sent the request. */
  warnOf(request: unknown, message: string): void {
    (this.clientLoggers.get(replyPumpOf(request)) ?? this.logger).warning(message);
  }

  #sendReply(request: unknown, reply: EventMap, replyKey: string): void {
    const name = replyPumpOf(request, replyKey);
    if (isList(reply.warnings)) {
      for (const warning of reply.warnings) this.warnOf(request, messageOf(warning));
      if (reply.warnings.length === 0) delete reply.warnings;
    }
    if (name === undefined) return;
    const outerReply = this.currentReply;
    this.currentReply = reply;
    this.post(name, reply);
    this.currentReply = outerReply;
  }

  /** If the event has both `reply` and `reqid`, logs the message and sends it as `error`. Returns whether so. */
  refuse(event: unknown, message: string): boolean {
    if (replyPumpOf(event) === undefined || reqidOf(event) === undefined) return false;
    this.warnOf(event, message);
    this.reply(event, { error: message });
    return true;
  }

  /** Adds a type for `make`. Throws if the type is taken. */
  registerType(type: string, factory: PumpFactory): void {
    checkName('registerType', 'type', type);
    checkFunction('registerType', 'factory', factory);
    if (this.#types.has(type)) throw new Error(`the pump type '${type}' is taken`);
    this.#types.set(type, factory);
  }

  unregisterType(type: string): boolean {
    return this.#types.delete(type);
  }

  /** Has `obtain` create the pump of this name with a factory. Throws if the name is taken. */
  registerFactory(name: string, factory: PumpFactory): void {
    checkName('registerFactory', 'name', name);
    checkFunction('registerFactory', 'factory', factory);
    if (this.has(name)) throw new Error(`the pump name '${name}' is taken`);
    this.#factories.set(name, factory);
  }

  unregisterFactory(name: string): boolean {
    return this.#factories.delete(name);
  }

  /** @internal A stream with a random name, which cannot come back once it is removed. */
  makePrivate(): Pump {
    return this.#create(this.#privateNames.next(), makeStream);
  }

  /** @internal Whether this was the name of a private pump. */
  isClosed(name: string): boolean {
    return !this.#pumps.has(name) && this.#privateNames.includes(name);
  }

  #create(name: string, factory: PumpFactory): Pump {
    const pump = factory(name, this);
    if (!(pump instanceof Pump) || pump.name !== name) {
      throw new TypeError(`the factory for '${name}' must return a Pump of that name, got ${show(pump)}`);
    }
    this.#pumps.set(name, pump);
    return pump;
  }

  #obtainForPost(name: string, event: unknown): Pump | undefined {
    check(typeof name === 'string', 'post', 'name', 'a string', name);
    // Before the pump is made, or its name would be taken.
    if (!this.#factories.has(name) && this.keepUnheard?.(name, event)) return undefined;
    this.logger.debug(`post to the missing pump '${name}'`);
    try {
      return this.obtain(name);
    } catch (error) {
      const message = `cannot create the pump '${name}': ${messageOf(error)}`;
      if (!this.refuse(event, message)) this.warnOf(event, message);
      return undefined;
    }
  }
}
