// Serves the `Timers` API inside a plugin, because the shipping viewer has none.
// Invariant: it is the same API that a script gets in-process, run on a hub of its own.

import { Client } from '../events/client.js';
import type { Deliver } from '../events/command-pump.js';
import type { ApiMetadata } from '../events/definition.js';
import type { EventHub } from '../events/hub.js';
import { replyPumpOf } from '../events/replies.js';
import { TIMERS } from '../events/timers.js';

export class LocalTimers {
  /** Posts on the script's behalf, so that closing it ends every timer, whichever pump that replies on. */
  private readonly sender: Client;

  constructor(
    private readonly hub: EventHub,
    private readonly emit: Deliver,
  ) {
    this.sender = new Client(hub, () => {});
  }

  get count(): number {
    return this.hub.timers.size;
  }

  describe(): ApiMetadata {
    this.hub.pumps.obtain(TIMERS);
    return this.hub.describeApi(TIMERS)!;
  }

  post(request: unknown): void {
    const reply = replyPumpOf(request);
    const pump = reply === undefined ? undefined : this.hub.pumps.obtain(reply);
    if (pump?.listenerCount === 0) pump.listen('', (event) => void this.emit(pump.name, event));
    this.sender.post(TIMERS, request);
  }

  cancel(replyPump: string, reqid: unknown): boolean {
    return this.hub.cancel(replyPump, reqid);
  }

  close(): void {
    this.sender.close();
  }
}
