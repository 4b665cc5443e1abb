import { describe, expect, test } from 'vitest';
import { connect, deferred, setUp } from './harness.js';

test('the two pumps are named by distinct random UUIDs', () => {
  const { hub } = setUp();
  const clients = Array.from({ length: 500 }, () => connect(hub).client);
  const names = clients.flatMap(({ replyPump, commandPump }) => [replyPump, commandPump]);
  expect(new Set(names).size).toBe(1000);
  for (const name of names)
    expect(name).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
});

describe('the command pump', () => {
  test.each([
    [{ op: 'ping' }, {}],
    [{ op: 'getFeatures' }, {}],
    [{ op: 'getFeature', feature: 'x' }, {}],
    [{ op: 'getAPI', api: 'Unknown' }, {}],
    [{ op: ['ping', 'getAPIs'] }, { data: [null, null] }],
    [{ op: 'getFeature' }, { error: expect.stringContaining('missing feature') }],
    [{ op: 'getAPI' }, { error: expect.stringContaining('missing api') }],
    [{ op: 'newpump' }, { error: expect.stringContaining('missing name') }],
    [{ op: 'newpump', name: 'x', type: 'Bogus' }, { error: expect.stringMatching(/newpump.*'Bogus'/) }],
    [{ op: 'listen' }, { error: expect.stringContaining('missing source, listener') }],
    [
      { op: 'listen', source: [], listener: 'a' },
      { error: expect.stringContaining('source: expected string') },
    ],
    [{ op: 'stoplistening' }, { error: expect.stringContaining('missing source, listener') }],
    [{ op: 'killpump' }, { error: expect.stringContaining('unknown op') }],
  ])('%j', (request, reply) => {
    const { ask, client } = setUp();
    expect(ask(client.commandPump, request)).toStrictEqual([{ ...reply, reqid: 1 }]);
  });

  test('newpump tweaks, even the name of an unbuilt API, and listens as LuaListener', () => {
    const { command, pumps, inbox } = setUp();
    expect(['c', 'c', 'Timers'].map((name) => command({ op: 'newpump', name }).name)).toEqual([
      'c',
      'c1',
      'Timers1',
    ]);
    expect([pumps.post('c1', 5), inbox]).toEqual([false, [['c1', 5]]]);
    expect(command({ op: 'stoplistening', source: 'c1', listener: 'LuaListener' }).status).toBe(true);
  });

  test('a mail drop goes on holding what it has shown', () => {
    const { hub, command, pumps } = setUp();
    command({ op: 'newpump', name: 'm', type: 'LLEventMailDrop' });
    pumps.post('m', 'letter');
    const other = connect(hub);
    other.send(other.client.commandPump, { op: 'listen', source: 'm', listener: 'x' });
    expect(other.take()).toEqual(['letter', { status: true, listener: 'x', reqid: 1 }]);
    expect(pumps.obtain('m').heldCount).toBe(1);
  });

  test('listener names are shared, and only their owner can stop them', () => {
    const { hub, command, pumps, take } = setUp();
    const other = connect(hub);
    const names = { source: 's', listener: 'me' };
    expect([command, other.command].map((ask) => ask({ op: 'listen', ...names }).status)).toEqual([
      true,
      false,
    ]);
    expect(other.command({ op: 'stoplistening', ...names }).status).toBe(false);
    pumps.post('s', 1);
    expect(take()).toEqual([1]);
    expect([1, 2].map(() => command({ op: 'stoplistening', ...names }).status)).toEqual([true, false]);
    pumps.post('s', 2);
    expect(take()).toEqual([]);
  });

  test('tweak always appends a counter that all clients share', () => {
    const { hub, command } = setUp();
    const request = { op: 'listen', source: 's', listener: 'me', tweak: true };
    expect([command, connect(hub).command].map((ask) => ask(request).listener)).toEqual(['me1', 'me2']);
  });

  test('dest forwards unchanged, and passes consumption back', () => {
    const { command, pumps, take } = setUp();
    const wanted = {};
    pumps.obtain('d').listen('', (event) => event === wanted);
    command({ op: 'listen', source: 's', listener: 'x', dest: 'd' });
    expect([pumps.post('s', wanted), pumps.post('s', {}), take()]).toEqual([true, false, []]);
  });

  test('getAPIs and getAPI show command pumps too', () => {
    const { command, client } = setUp();
    const described = { desc: expect.stringMatching(/./) };
    expect(command({ op: 'getAPIs' })).toEqual({
      Timers: described,
      [client.commandPump]: described,
      reqid: 1,
    });
    const { name, key, ops } = command({ op: 'getAPI', api: client.commandPump });
    expect([name, key, ops.length]).toEqual([client.commandPump, 'op', 8]);
    expect(ops[0]).toEqual({ name: 'getAPI', ...described, required: { api: null } });
  });
});

describe('closing', () => {
  test('removes its pumps and listeners, but not the pumps that it made', () => {
    const { command, client, pumps, hub } = setUp();
    command({ op: 'newpump', name: 'made' });
    for (const dest of [null, null, 'd']) command({ op: 'listen', source: 'made', listener: '', dest });
    expect(pumps.find('made').listenerCount).toBe(4);
    client.close();
    client.close();
    expect(pumps.find('made').listenerCount).toBe(0);
    expect(hub.stats()).toEqual({ pumps: 1, apis: 1, timers: 0, requests: 0 });
  });

  test('a late reply does not bring its pump back, however it is sent', () => {
    const { hub, client, pumps, take } = setUp();
    client.close();
    pumps.post(client.replyPump, 1);
    pumps.obtain(client.replyPump).post(2);
    pumps.reply({ reply: client.replyPump }, 3);
    expect([pumps.size, take()]).toEqual([0, []]);
    expect(connect(hub).ask(client.commandPump, { op: 'ping' })[0].error).toContain(client.commandPump);
  });

  test('many clients leave nothing behind', () => {
    const { hub, clock, pumps } = setUp();
    hub.api('A', { ops: { hang: () => deferred().promise } });
    for (const name of ['Timers', 's']) pumps.obtain(name);
    const before = hub.stats();
    for (let count = 0; count < 10_000; count++) {
      const { client, send, command } = connect(hub);
      command({ op: 'listen', source: 's', listener: 'me' });
      send('Timers', { op: 'scheduleEvery', every: 1 }, 2);
      send('A', { op: 'hang' }, 3);
      client.close();
    }
    expect([hub.stats(), clock.timerCount, pumps.find('s').listenerCount]).toEqual([before, 0, 0]);
  });
});
