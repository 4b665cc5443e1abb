// One event system: the pumps, the APIs served on them, a clock and a logger.
// Invariant: an idle hub has no timer or handle, so there is nothing to close.
import { Api } from './api.js';
import { checkFunction, checkOptional, checkOptions } from './checks.js';
import { systemClock, type Clock } from './clock.js';
import type { ApiDefinition, ApiMetadata, OpSummary } from './definition.js';
import type { Dispatcher } from './dispatcher.js';
import type { Logger } from './logger.js';
import { PendingWork } from './pending.js';
import { PumpRegistry } from './pump-registry.js';
import { Timers, TIMERS } from './timers.js';

export interface EventHubOptions {
  /** @default real time */
  clock?: Clock;
  /** @default the console, without debug messages */
  logger?: Logger;
}

/** How many of each thing a hub holds. */
export interface EventHubStats {
  pumps: number;
  apis: number;
  /** Live timers of the `Timers` API. */
  timers: number;
  /** Requests that have a call or a timer under way. */
  requests: number;
}

export class EventHub {
  readonly pumps: PumpRegistry;
  readonly clock: Clock;
  /** Never throws, whatever the logger given to the hub does. */
  readonly logger: Logger;
  /** @internal Built and lazy APIs, and command pumps. */
  readonly apis = new Map<string, Dispatcher>();
  /** @internal */
  readonly pending = new PendingWork();
  /** @internal */
  readonly timers: Timers = new Timers(this);
  /** @internal The last number appended to a listener's name. */
  tweakCount = 0;

  constructor(options: EventHubOptions = {}) {
    checkOptions('EventHub', 'the options', options, ['clock', 'logger']);
    const { clock = systemClock, logger } = options;
    for (const method of ['now', 'setTimerAt', 'clearTimer'] as const) {
      checkFunction('clock', method, clock?.[method]);
    }
    checkOptional('clock', 'hold', 'function', clock.hold);
    this.clock = clock;
    this.pumps = new PumpRegistry(logger);
    this.logger = this.pumps.logger;
    this.lazyApi(TIMERS, this.timers.definition());
  }

  /** Serves an API on the pump of that name. Throws if the name is taken or the definition is wrong. */
  api(name: string, definition: ApiDefinition): Api {
    return new Api(this, name, definition, false);
  }

  /** Declares an API that is built, and its `setup` run, when its pump is first obtained. */
  lazyApi(name: string, definition: ApiDefinition): Api {
    return new Api(this, name, definition, true);
  }

  /** Every API, sorted by name. Builds none. */
  listApis(): OpSummary[] {
    return [...this.apis.keys()].sort().map((name) => ({ name, desc: this.apis.get(name)!.description }));
  }

  describeApi(name: string): ApiMetadata | null {
    return this.apis.get(name)?.describe() ?? null;
  }

  /** Aborts the calls and the timer of one request, without a reply. Returns whether there were any. */
  cancel(replyPump: string, reqid: unknown): boolean {
    return this.pending.cancel(replyPump, reqid);
  }

  stats(): EventHubStats {
    const { pumps, apis, timers, pending } = this;
    return { pumps: pumps.size, apis: apis.size, timers: timers.size, requests: pending.count() };
  }
}
