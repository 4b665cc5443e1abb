// A hub on a virtual clock, with its log and one client's inbox laid open.
import { Client } from '../../src/events/client.js';
import { EventHub, VirtualClock } from '../../src/events/index.js';

export async function turns(count = 5) {
  while (count-- > 0) await new Promise((resolve) => setImmediate(resolve));
}

export function connect(hub) {
  const inbox = [];
  const client = new Client(hub, (pump, event) => inbox.push([pump, event]));
  /** The events that have arrived since the last look. */
  const take = () => inbox.splice(0).map(([, event]) => event);
  const send = (pump, request, reqid = 1) =>
    client.post(pump, { reply: client.replyPump, reqid, ...request });
  /** The replies that come during the post. */
  const ask = (pump, request, reqid = 1) => (send(pump, request, reqid), take());
  const command = (request) => ask(client.commandPump, request).at(-1);
  return { client, inbox, take, send, ask, command };
}

export function setUp(clock = new VirtualClock()) {
  const log = { debug: [], info: [], warning: [] };
  const logger = Object.fromEntries(
    Object.keys(log).map((level) => [level, (line) => log[level].push(line)]),
  );
  const hub = new EventHub({ clock, logger });
  const pass = (seconds) => new Promise((resolve) => clock.setTimerAt(clock.now() + seconds, resolve));
  return { hub, pumps: hub.pumps, clock, log, pass, ...connect(hub) };
}

export function deferred() {
  const result = {};
  result.promise = new Promise((resolve, reject) => Object.assign(result, { resolve, reject }));
  return result;
}

/** Stands for the LLSD value classes. */
export class Marked {
  constructor(llsdType, text) {
    this.llsdType = llsdType;
    this.toString = () => text;
  }
}
