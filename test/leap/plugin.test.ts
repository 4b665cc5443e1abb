import { describe, expect, test } from 'vitest';
import { VirtualClock } from '../../src/events/index.js';
import { LeapError, PluginRole } from '../../src/leap/index.js';
import { nested } from '../llsd/arbitraries.js';
import { bytesOf, frame, makePlugin, record, settle, streamPair } from './support.js';

test("the pumps are those of the viewer's first message, and early events wait for the script", async () => {
  const [near, far] = streamPair(1);
  const plugin = new PluginRole(near);
  expect(() => plugin.connect(() => {})).toThrow(/before the first message/);
  await far.write(
    bytesOf(
      '91:<? LLSD/Binary ?>\n{\0\0\0\x02k\0\0\0\x04data{\0\0\0\x02k\0\0\0\x07commands\0\0\0\x01C' +
        'k\0\0\0\x08features{\0\0\0\0}}k\0\0\0\x04pumps\0\0\0\x01R}',
    ),
  );
  await far.write(frame('R', 1));
  await settle();
  const events: unknown[] = [];
  expect(await plugin.ready).toBe(true);
  expect(plugin.connect((...event) => events.push(event))).toMatchObject({
    replyPump: 'R',
    commandPump: 'C',
  });
  await far.write(frame('chat', 2));
  await settle();
  expect(events).toEqual([
    ['R', 1],
    ['chat', 2],
  ]);
  expect(() => plugin.connect(() => {})).toThrow(/one pair of pumps/);
});

test('a post is bare notation, and one that would get the plugin killed throws and sends nothing', async () => {
  const { client, far } = await makePlugin();
  const peer = record(far);
  for (const value of [NaN, Infinity, -Infinity, nested(256), 'x'.repeat(2 ** 26), () => {}]) {
    expect(() => client.post('p', { value, reply: 'R', reqid: 1 })).toThrow(LeapError);
  }
  expect(() => client.post('p', { x: [NaN] })).toThrow("on 'p': the receiver cannot read NaN, at data.x[0]");
  expect(() => client.post(1 as never, 1)).toThrow(/must be a string/);
  client.post('p', 1);
  client.post('é', [undefined, -0, new Uint8Array()]);
  await settle();
  expect(peer.text).toBe(`22:{'pump':'p','data':i1}34:{'pump':'\xc3\xa9','data':[!,i0,b(0)""]}`);
  expect(client.pendingCount).toBe(0);
});

describe('Timers', () => {
  test('are served locally, and end with the client', async () => {
    const clock = new VirtualClock();
    const { client, events, far } = await makePlugin(clock);
    const peer = record(far);
    client.post('Timers', { op: 'scheduleAfter', after: 2, reply: 'R', reqid: 1 });
    client.post('Timers', { op: 'scheduleAfter', after: 3, reply: 'R', reqid: 2 });
    client.post('Timers', { op: 'timeUntilCall', id: 1, reply: 'R', reqid: 3 });
    expect([client.pendingCount, client.cancel(2), client.pendingCount]).toEqual([2, true, 1]);
    await settle();
    expect(events.map(([, data]) => data)).toEqual([
      { reqid: 1 },
      { reqid: 2 },
      { reqid: 3, ok: true, remaining: 2 },
      { reqid: 1 },
    ]);
    expect([clock.now(), peer.messages]).toEqual([2, []]);
    client.post('Timers', { op: 'scheduleEvery', every: 1, reply: 'elsewhere', reqid: 4 });
    client.close();
    await settle();
    expect([clock.timerCount, peer.messages]).toEqual([0, [{ pump: 'elsewhere', data: { reqid: 4 } }]]);
  });

  test('are among the APIs', async () => {
    const { client, events, far } = await makePlugin();
    client.post('C', { op: 'getAPI', api: 'Timers', reply: 'R', reqid: 1 });
    client.post('C', { op: 'getAPIs', reply: 'R', reqid: 2 });
    await far.write(frame('R', { UI: { desc: '' }, reqid: 2 }));
    await settle();
    expect(events.map(([, data]) => data)).toMatchObject([
      { name: 'Timers', key: 'op', reqid: 1 },
      { UI: {}, Timers: { desc: expect.any(String) }, reqid: 2 },
    ]);
  });
});

test('tweak is done locally, and each answer to listen gets the name in force', async () => {
  const { client, events, far } = await makePlugin();
  const peer = record(far);
  const listen = { op: 'listen', source: 's', listener: 'me', reply: 'R' };
  client.post('C', Object.freeze({ ...listen, tweak: true, reqid: 1 }));
  client.post('C', { ...listen, tweak: true });
  client.post('C', { ...listen, reqid: 3 });
  await settle();
  const sent = peer.messages.map(({ data }) => data);
  expect(sent.map(({ listener, tweak }) => [listener, tweak])).toEqual([
    ['me-R-1', undefined],
    ['me-R-2', undefined],
    ['me', undefined],
  ]);
  for (const { reqid } of sent) await far.write(frame('R', { status: true, reqid }));
  await settle();
  expect(events.map(([, data]) => data)).toEqual([
    { status: true, listener: 'me-R-1', reqid: 1 },
    { status: true, listener: 'me-R-2', reqid: null },
    { status: true, listener: 'me', reqid: 3 },
  ]);
});

test('an error is reported only if it matches no request, and is delivered either way', async () => {
  const { client, events, warnings, far } = await makePlugin();
  client.post('API', { reply: 'R', reqid: 1 });
  for (const data of [
    { reqid: 1 },
    { reqid: 1, error: 'a' },
    { reqid: null, error: 'b' },
    { reqid: 2, error: 'c' },
    { type: 'error', error: 'd' },
  ]) {
    await far.write(frame('R', data));
  }
  await far.write(frame('chat', { error: 'e' }));
  await settle();
  expect(events).toHaveLength(6);
  expect(warnings).toEqual([
    'the host reported an error that matches no request: b',
    'the host reported an error that matches no request: c',
    'the host reported a fatal error: d',
  ]);
});

describe('the end of the host', () => {
  test('is heard by the owner first; then requests fail, while posts still go out', async () => {
    const { plugin, client, events, near, far } = await makePlugin();
    const peer = record(far);
    client.post('API', { reply: 'R', reqid: 1 });
    far.output.close();
    expect([await plugin.ended, events]).toEqual([undefined, []]);
    await settle();
    client.post('API', { reply: 'R', reqid: 2 });
    const error = 'the connection to the host has ended';
    expect(events).toEqual([
      ['R', { error, reqid: 1 }],
      ['R', { error, reqid: 2 }],
    ]);
    client.post('p', 'goodbye');
    await plugin.close();
    await settle();
    expect([peer.messages.at(-1)?.data, near.closeCount]).toEqual(['goodbye', 1]);
  });

  test('is noticed at a broken pipe, and is no error', async () => {
    const { plugin, client, far } = await makePlugin();
    far.input.close();
    client.post('p', 1);
    expect(await plugin.ended).toBeUndefined();
  });

  test('does not hide a later failure to write', async () => {
    const { plugin, client, warnings, near, far } = await makePlugin();
    far.output.close();
    await plugin.ended;
    near.write = () => Promise.reject(new Error('disk full'));
    client.post('p', 1);
    await plugin.close();
    expect(warnings).toEqual(['the host did not get the last posts: disk full']);
  });

  test.each([
    ['', undefined],
    ['9:{', 'frame 1: the input ended after 1 of 9 bytes'],
    ["22:{'pump':'p','data':i1}", expect.stringContaining("expected the host's first message")],
  ])('after %j leaves the plugin never ready', async (input, message) => {
    const [near, far] = streamPair();
    const plugin = new PluginRole(near);
    void far.write(bytesOf(input));
    await settle();
    far.close();
    expect([await plugin.ready, (await plugin.ended)?.message]).toEqual([false, message]);
  });
});

test('a host that does not read shows as congestion, and at the limit ends the connection', async () => {
  const { plugin, client } = await makePlugin();
  const megabyte = 'x'.repeat(2 ** 20);
  let posts = 0;
  for (; !client.congestion && posts < 200; posts++) client.post('p', megabyte);
  expect(posts).toBe(16);
  const { congestion } = client;
  for (; posts < 128; posts++) client.post('p', megabyte);
  expect((await plugin.ended)?.message).toMatch(/does not read/);
  await congestion;
});
