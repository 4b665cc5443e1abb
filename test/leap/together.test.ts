import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Client, type EventClient } from '../../src/events/client.js';
import { EventHub } from '../../src/events/index.js';
import { HostRole, PluginRole } from '../../src/leap/index.js';
import { format } from '../../src/llsd/index.js';
import { textOf, values } from '../llsd/arbitraries.js';
import { makeLog, settle, streamPair } from './support.js';

async function join(hub: EventHub, seed: number) {
  const [near, far] = streamPair(seed);
  const host = new HostRole(hub, near, { name: 'p' });
  const plugin = new PluginRole(far, { logger: makeLog().logger });
  await plugin.ready;
  return { host, plugin };
}

test('values go to an API and back, in order, however the bytes are split', async () => {
  const survives = (value: unknown) => !/r-?(nan|inf)|r-0(?!\.)/.test(textOf(format(value, 'notation')));
  const batches = fc.array(values('notation').filter(survives));
  const property = fc.asyncProperty(batches, fc.integer({ min: 1, max: 1e9 }), async (batch, seed) => {
    const hub = new EventHub();
    hub.api('Echo', { ops: { echo: ({ value }) => ({ value }) } });
    const { host, plugin } = await join(hub, seed);
    const answers: unknown[] = [];
    const client = plugin.connect((_pump, data) => answers.push(data));
    batch.forEach((value, reqid) =>
      client.post('Echo', { op: 'echo', value, reply: client.replyPump, reqid }),
    );
    await settle();
    expect(answers).toEqual(batch.map((value, reqid) => ({ value, reqid })));
    expect(client.pendingCount).toBe(0);
    await plugin.close();
    expect(await host.ended).toBeUndefined();
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test('a script sees the same as a plugin and in-process', async () => {
  async function converse(isPlugin: boolean) {
    const hub = new EventHub({ logger: makeLog().logger });
    const seen: unknown[] = [];
    const deliver = (pump: string, data: unknown) =>
      seen.push([pump === client.replyPump ? 'R' : pump, data]);
    const client: EventClient = isPlugin
      ? (await join(hub, 7)).plugin.connect(deliver)
      : new Client(hub, deliver);
    const requests = [
      { op: 'ping' },
      { op: 'newpump', name: 'mine' },
      { op: 'newpump', name: 'mine', type: 'LLEventMailDrop' },
      { op: 'listen', source: 'chat', listener: 'a' },
      { op: 'listen', source: 'chat', listener: 'a' },
      { op: 'listen', source: 'chat', listener: 'b', dest: 'mine' },
      { op: 'stoplistening', source: 'chat', listener: 'c' },
      { op: 'getAPI', api: 'none' },
      { op: 'getFeatures' },
      { op: 'getFeature', feature: 'x' },
    ];
    requests.forEach((request, reqid) =>
      client.post(client.commandPump, { ...request, reply: client.replyPump, reqid }),
    );
    client.post('chat', 'hello');
    client.post('nobody', { reply: client.replyPump, reqid: 'last' });
    await settle();
    return seen;
  }
  const inProcess = await converse(false);
  expect(inProcess).toHaveLength(13);
  expect(await converse(true)).toEqual(inProcess);
});

test('two plugins get unique listener names, and one hears when the other fails to answer', async () => {
  const hub = new EventHub();
  const [server, asker] = [await join(hub, 1), await join(hub, 2)];
  const seen: unknown[] = [];
  const clients = [server, asker].map(({ plugin }) => plugin.connect((_pump, data) => seen.push(data)));
  for (const client of clients) {
    client.post(client.commandPump, {
      op: 'listen',
      source: 's',
      listener: 'x',
      tweak: true,
      reply: client.replyPump,
      reqid: 1,
    });
  }
  await settle();
  expect(seen.splice(0)).toMatchObject([{ status: true }, { status: true }]);
  clients[1].post(clients[0].replyPump, { reply: clients[1].replyPump, reqid: 2 });
  await settle();
  await server.host.close();
  await settle();
  expect(seen.at(-1)).toEqual({ reqid: 2, error: "the plugin 'p' ended without answering" });
  expect(await server.plugin.ended).toBeUndefined();
});
