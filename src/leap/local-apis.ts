// Serves the APIs of a plugin's own hub to its script: `Timers`, which the shipping viewer lacks, and others.
// Invariant: they are the same APIs that a script gets in-process, and their requests never reach the host.

import { Client } from '../events/client.js';
import type { Deliver } from '../events/command-pump.js';
import type { ApiMetadata } from '../events/definition.js';
import type { EventHub } from '../events/hub.js';
import { replyPumpOf } from '../events/replies.js';
import type { EventMap } from '../events/values.js';

export class LocalApis {
  /** Posts on the script's behalf, so that closing it ends every timer, whichever pump that replies on. */
  private readonly sender: Client;
  private readonly relayed = new Set<string>();

  constructor(
    private readonly hub: EventHub,
    private readonly emit: Deliver,
  ) {
    this.sender = new Client(hub, () => {});
  }

  /** How many requests have a call or a timer under way. */
  get count(): number {
    return [...this.relayed].reduce((sum, reply) => sum + this.hub.pending.count(reply), 0);
  }

  serves(name: unknown): name is string {
    return typeof name === 'string' && this.hub.apis.has(name);
  }

  /** What `getAPIs` says of them. */
  list(): EventMap {
    const apis = this.hub.listApis().filter(({ name }) => name !== this.sender.commandPump);
    return Object.fromEntries(apis.map(({ name, desc }) => [name, { desc }]));
  }

  describe(name: string): ApiMetadata {
    this.hub.pumps.obtain(name);
    return this.hub.describeApi(name)!;
  }

  post(name: string, request: unknown): void {
    const reply = replyPumpOf(request);
    if (reply !== undefined && !this.relayed.has(reply)) {
      this.relayed.add(reply);
      this.hub.pumps.obtain(reply).listen('', (event) => void this.emit(reply, event));
    }
    this.sender.post(name, request);
  }

  cancel(replyPump: string, reqid: unknown): boolean {
    return this.hub.cancel(replyPump, reqid);
  }

  close(): void {
    this.sender.close();
    for (const reply of this.relayed) this.hub.pending.cancelAll(reply);
  }
}
