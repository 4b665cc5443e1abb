// An API: a dispatcher that listens on a stream of its own name.
// Invariant: from its declaration to `dispose()` it owns that name, as a pump or as the factory for one.
import { checkOptional } from './checks.js';
import type { ApiDefinition, ApiMetadata } from './definition.js';
import { Dispatcher } from './dispatcher.js';
import type { EventHub } from './hub.js';
import { OpTable } from './op-table.js';
import { Pump, type Connection } from './pump.js';
import { isThenable } from './values.js';

/** Streams that an API has left while others were watching them. Its successor may move in. */
const vacated = new WeakSet<Pump>();

/** A stream that nobody listens to is no rival: any early post creates one. */
function isVacant(pump: Pump): boolean {
  return vacated.has(pump) || (pump.constructor === Pump && pump.listenerCount === 0);
}

/** Made by `api` and `lazyApi`. */
export class Api extends Dispatcher {
  readonly #setup: ApiDefinition['setup'];
  #teardown: (() => void) | undefined;
  #connection: Connection | undefined;

  /** @internal */
  constructor(hub: EventHub, name: string, definition: ApiDefinition, isLazy: boolean) {
    super(hub, name, new OpTable(name, definition, ['setup']));
    checkOptional(`API '${name}'`, 'setup', 'function', definition.setup);
    this.#setup = definition.setup;
    const pump = hub.pumps.find(name);
    if (hub.apis.has(name) || (pump ? !isVacant(pump) : hub.pumps.has(name))) {
      throw new Error(`cannot serve the API '${name}': that pump name is taken`);
    }
    hub.apis.set(name, this);
    try {
      if (isLazy && !pump) this.#declare();
      else this.#build();
    } catch (error) {
      hub.apis.delete(name);
      throw error;
    }
  }

  get isBuilt(): boolean {
    return this.#connection !== undefined;
  }

  override describe(): ApiMetadata {
    const metadata = super.describe();
    return this.isBuilt ? metadata : { ...metadata, ops: this.summaries() };
  }

  /** Removes the API, or withdraws its declaration. Requests that it has already received are still answered. */
  dispose(): void {
    if (!this.#isDeclared) return;
    this.hub.apis.delete(this.name);
    this.hub.pumps.unregisterFactory(this.name);
    this.#disconnect();
    this.#teardown?.();
  }

  protected override prepare(): void {
    if (!this.isBuilt && this.#isDeclared) this.hub.pumps.obtain(this.name);
  }

  get #isDeclared(): boolean {
    return this.hub.apis.get(this.name) === this;
  }

  #declare(): void {
    this.hub.pumps.registerFactory(this.name, () => {
      this.hub.pumps.unregisterFactory(this.name);
      try {
        return this.#build();
      } catch (error) {
        // So that the next request tries again.
        this.hub.pumps.remove(this.name);
        this.#declare();
        throw error;
      }
    });
  }

  #build(): Pump {
    const { pumps } = this.hub;
    const pump = pumps.find(this.name) ?? pumps.make(this.name);
    vacated.delete(pump);
    this.#connection = pump.listen('', (request) => this.serve(request));
    try {
      const teardown: unknown = this.#setup?.(this);
      if (typeof teardown === 'function') this.#teardown = teardown as () => void;
      if (isThenable(teardown)) {
        teardown.then(undefined, () => {});
        throw new TypeError(`API '${this.name}': setup must not be async; await its work in the handlers`);
      }
    } catch (error) {
      this.#disconnect();
      throw error;
    }
    return pump;
  }

  #disconnect(): void {
    this.#connection?.disconnect();
    this.#connection = undefined;
    const pump = this.hub.pumps.find(this.name);
    if (pump?.listenerCount) vacated.add(pump);
    else this.hub.pumps.remove(this.name);
  }
}
