// Stops posts that cause each other without end, before they overflow the stack or freeze the host.
// Invariant: whatever it blocks is free again once the outermost post has returned.
import type { PumpRegistry } from './pump-registry.js';
import type { Pump } from './pump.js';

const MAX_DEPTH = 100;
/** Forwarding that branches at every step grows exponentially, without any cycle and at little depth. */
const MAX_FORWARDS = 100_000;
/** Levels lent to the error reply of a request that went too deep. */
const REPLY_DEPTH = 10;

export class Nesting {
  #depth = 0;
  #forwardDepth = 0;
  #forwardCount = 0;
  /** The pumps caught in a cycle. Were they to stay open, a cycle that branches would take 2^100 steps. */
  #blocked: Set<Pump> | undefined;

  constructor(private readonly pumps: PumpRegistry) {}

  /** Whether the post may go ahead. If so, `leave` must follow. */
  enter(pump: Pump, event: unknown): boolean {
    if (this.#blocked?.has(pump)) return false;
    if (this.#depth >= MAX_DEPTH) {
      this.#overflow(pump, event);
      return false;
    }
    if (this.#forwardDepth === 0) this.#forwardCount = 0;
    this.#depth++;
    pump.activePosts++;
    return true;
  }

  leave(pump: Pump): void {
    pump.activePosts--;
    if (--this.#depth === 0) this.#blocked = undefined;
  }

  /** Posts an event on behalf of a forwarding listener. */
  forward(destination: string, event: unknown): boolean {
    if (++this.#forwardCount > MAX_FORWARDS) {
      const reason = `one event was forwarded more than ${MAX_FORWARDS} times`;
      if (this.#forwardCount === MAX_FORWARDS + 1) this.#report(destination, event, reason);
      return false;
    }
    this.#forwardDepth++;
    try {
      return this.pumps.post(destination, event);
    } finally {
      this.#forwardDepth--;
    }
  }

  #overflow(pump: Pump, event: unknown): void {
    const isFirst = this.#blocked === undefined;
    this.#blocked ??= new Set();
    // A pump with no post in progress is a bystander, and may yet be needed for a reply.
    if (pump.activePosts > 0) this.#blocked.add(pump);
    if (!isFirst) return;
    this.#depth -= REPLY_DEPTH;
    try {
      this.#report(pump.name, event, `posts are nested more than ${MAX_DEPTH} deep; look for a cycle`);
    } finally {
      this.#depth += REPLY_DEPTH;
    }
  }

  #report(name: string, event: unknown, reason: string): void {
    const message = `an event for the pump '${name}' was dropped: ${reason}`;
    if (!this.pumps.refuse(event, message)) this.pumps.warnOf(event, message);
  }
}
