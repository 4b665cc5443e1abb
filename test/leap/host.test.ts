import { describe, expect, test } from 'vitest';
import { Client } from '../../src/events/client.js';
import { VirtualClock, type Clock } from '../../src/events/index.js';
import { LeapError } from '../../src/leap/index.js';
import { nested } from '../llsd/arbitraries.js';
import { bytesOf, frame, makeHost, record, settle } from './support.js';

const MEGABYTE = new Uint8Array(2 ** 20);
const framed = (payload: string) => bytesOf(`${payload.length}:${payload}`);

/** A plugin that listens to the pump `Service`, and a script that can ask it. */
async function makeService(clock?: Clock) {
  const parts = makeHost(clock);
  const peer = record(parts.far);
  const post = async (pump: string, data: unknown) => {
    await parts.far.write(frame(pump, data));
    await settle();
  };
  await post(parts.host.commandPump, { op: 'listen', source: 'Service', listener: 'me' });
  const answers: unknown[] = [];
  const script = new Client(parts.hub, (_pump, event) => answers.push(event));
  const ask = (reqid: unknown, rest = {}) =>
    script.post('Service', { reply: script.replyPump, reqid, ...rest });
  return { ...parts, peer, post, script, answers, ask };
}

test('the host speaks first, in binary after the header of the viewer', async () => {
  const { host, far } = makeHost();
  const peer = record(far);
  await settle();
  expect(peer.text).toMatch(/^\d+:<\? LLSD\/Binary \?>\n\{/);
  expect(peer.messages).toEqual([
    { pump: host.replyPump, data: { command: host.commandPump, features: {} } },
  ]);
});

test('a plugin may post in any form, with other keys, and to a name that is not UTF-8', async () => {
  const { hub, far } = makeHost();
  const events: unknown[] = [];
  for (const name of ['p', 'é']) hub.pumps.obtain(name).listen('', (event) => void events.push(event));
  for (const payload of [
    "{'pump':'p','data':i1,'other':!}",
    '<? LLSD/Binary ?>\n{\0\0\0\x02k\0\0\0\x04datai\0\0\0\x02k\0\0\0\x04pumps\0\0\0\x01p}',
    '<llsd><map><key>pump</key><string>p</string><key>data</key><undef/></map></llsd>',
    "{'pump':'\xe9','data':i4}",
  ]) {
    await far.write(framed(payload));
  }
  await settle();
  expect(events).toEqual([1, 2, null, 4]);
});

test('an event carries the name of its source, once for each listener, and is not consumed', async () => {
  const { hub, host, peer, post } = await makeService();
  await post(host.commandPump, { op: 'listen', source: 'Service', listener: 'again' });
  expect(hub.pumps.post('Service', 7)).toBe(false);
  await settle();
  expect(peer.messages.slice(1)).toEqual(Array(2).fill({ pump: 'Service', data: 7 }));
});

test('the answer to a request without a reqid has an undef one', async () => {
  const { hub, host, peer, post } = await makeService();
  await post(host.commandPump, { op: 'ping', reply: host.replyPump });
  hub.pumps.post(host.replyPump, { news: 1 });
  await settle();
  expect(peer.messages.slice(1).map(({ data }) => data)).toStrictEqual([{ reqid: null }, { news: 1 }]);
});

test.each([
  [bytesOf('hello\n'), /frame 2: expected a length/],
  [bytesOf('99999999999:'), /over the limit/],
  [bytesOf('0:'), /expected a value but found the end of the input, at byte 0 of the payload/],
  [bytesOf("5:{'pump':'p','data':!}"), /never closed/],
  [framed('['.repeat(300)), /nesting/],
  [framed('[]'), /expected a map/],
  [framed("{'pump':'p'}"), /expected a map/],
  [framed("{'pump':u00112233-4455-6677-8899-aabbccddeeff,'data':!}"), /string 'pump'/],
  [framed(`{'pump':b64"cA==",'data':!}`), /string 'pump'/],
])('bad input %# ends the connection, after the frames before it', async (bytes, message) => {
  const { hub, host, near, far, warnings } = makeHost();
  const events: unknown[] = [];
  hub.pumps.obtain('p').listen('', (event) => void events.push(event));
  void far.write(Buffer.concat([frame('p', 1), bytes, frame('p', 2)]));
  expect(await host.ended).toBeInstanceOf(LeapError);
  await settle();
  expect(warnings).toEqual([expect.stringMatching(message)]);
  expect([events, near.closeCount, hub.stats().pumps]).toEqual([[1], 1, 1]);
});

describe('when the plugin goes', () => {
  test('its pumps, listeners and timers go, and its unanswered requests get an error', async () => {
    const { hub, host, far, post, script, answers, ask } = await makeService();
    await post('Timers', { op: 'scheduleEvery', every: 100, reply: host.replyPump, reqid: 1 });
    for (const reqid of [1, '1', { n: 1 }, 2, 3]) ask(reqid);
    expect(script.pendingCount).toBe(5);
    await post(script.replyPump, { reqid: 1 });
    await post(script.replyPump, { reqid: { n: 1 } });
    script.cancel(2);
    far.close();
    expect(await host.ended).toBeUndefined();
    const error = "the plugin 'p' ended without answering";
    expect(answers).toEqual([{ reqid: 1 }, { reqid: { n: 1 } }, { reqid: '1', error }, { reqid: 3, error }]);
    expect([host.replyPump, host.commandPump].map((name) => hub.pumps.has(name))).toEqual([false, false]);
    expect(hub.pumps.obtain('Service').listenerCount).toBe(0);
    expect(hub.stats()).toMatchObject({ timers: 0, requests: 0 });
  });

  test('requests that it only watched get no error', async () => {
    const { hub, host, far, post, script, answers, ask } = await makeService();
    hub.api('Slow', { ops: { wait: () => new Promise(() => {}) } });
    await post(host.commandPump, { op: 'listen', source: 'Slow', listener: 'me' });
    script.post('Slow', { op: 'wait', reply: script.replyPump, reqid: 1 });
    ask(2);
    hub.pumps.post(script.replyPump, { reqid: 2 });
    far.close();
    await host.ended;
    expect(answers).toEqual([{ reqid: 2 }]);
  });

  test('a partial frame is discarded with a warning', async () => {
    const { host, far, warnings } = makeHost();
    await far.write(bytesOf('10:abc'));
    far.close();
    expect((await host.ended)?.message).toBe('frame 1: the input ended after 3 of 10 bytes');
    expect(warnings).toHaveLength(1);
  });

  test('what it wrote after closing its input is still posted, and new requests fail at once', async () => {
    const { far, post, script, answers, ask } = await makeService();
    far.input.close();
    ask(1);
    await settle();
    ask(2);
    await post(script.replyPump, { reqid: 1 });
    expect(answers).toEqual([{ reqid: 2, error: "the plugin 'p': it has closed its input" }, { reqid: 1 }]);
  });

  test.each(['read', 'write'] as const)('a transport that fails to %s gives its error', async (method) => {
    const { host, near } = makeHost();
    near[method] = () => Promise.reject(new Error('broken'));
    expect((await host.ended)?.message).toBe('broken');
  });
});

test('close finishes every frame, the fatal error last, before it closes the transport', async () => {
  const { hub, host, near, far } = makeHost();
  hub.pumps.post(host.replyPump, 1);
  const closed = host.close('out of memory');
  await settle();
  expect([await host.ended, near.closeCount]).toEqual([undefined, 0]);
  const peer = record(far);
  await closed;
  await settle();
  expect(peer.messages.slice(1).map(({ data }) => data)).toEqual([
    1,
    { type: 'error', error: 'out of memory' },
  ]);
  expect(near.closeCount).toBe(1);
});

describe('a value that cannot be written', () => {
  test.each([
    [() => {}, 'no type for a function, at data.value'],
    ['\ud800', 'lone surrogate'],
    [nested(199), 'deeper than 200'],
    [new Uint8Array(2 ** 26), 'longer than 67108864 bytes'],
  ])('fails the request %# that holds it, and no other', async (value, reason) => {
    const { peer, answers, ask } = await makeService();
    ask(1, { value });
    ask(2, { value: nested(198) });
    await settle();
    expect(answers).toEqual([{ reqid: 1, error: expect.stringContaining(reason) }]);
    expect(peer.messages.slice(1).map(({ data }) => data.reqid)).toEqual([2]);
  });

  test('in an answer becomes an error, and in a mere event a warning', async () => {
    const { hub, host, peer, post, warnings } = await makeService();
    hub.api('Bad', { ops: { get: () => ({ map: new Map() }) } });
    hub.pumps.post('Service', Symbol());
    await post('Bad', { op: 'get', reply: host.replyPump, reqid: 5 });
    expect(peer.messages.slice(1).map(({ data }) => data)).toEqual([
      { reqid: 5, error: expect.stringContaining('Map, at data.map') },
    ]);
    expect(warnings[0]).toContain("cannot send an event on 'Service'");
  });
});

describe('a plugin that does not read', () => {
  test('has its own requests held back until it does', async () => {
    const { hub, host, far, warnings } = makeHost();
    let served = 0;
    hub.api('Big', { ops: { get: () => (served++, MEGABYTE) } });
    void far.write(Buffer.concat(Array(40).fill(frame('Big', { op: 'get', reply: host.replyPump }))));
    await settle();
    expect([served, warnings]).toEqual([16, [expect.stringContaining('is not reading')]]);
    const peer = record(far);
    await settle();
    expect([served, peer.messages.length]).toEqual([40, 41]);
  });

  test('is disconnected when the events of others pass the limit', async () => {
    const { hub, host, near } = makeHost();
    let posts = 0;
    for (; near.closeCount === 0 && posts < 200; posts++) hub.pumps.post(host.replyPump, MEGABYTE);
    expect(posts).toBe(128);
    expect((await host.ended)?.message).toMatch(/does not read/);
  });
});

test('a virtual clock waits for an answer of the plugin, but not while that waits for a timer', async () => {
  const clock = new VirtualClock();
  const { host, post, script, ask } = await makeService(clock);
  ask(1);
  clock.setTimerAt(60, () => {});
  await settle();
  expect(clock.now()).toBe(0);
  await post('Timers', { op: 'scheduleAfter', after: 5, reply: host.replyPump, reqid: 1 });
  expect(clock.now()).toBe(5);
  await post(script.replyPump, { reqid: 1 });
  expect(clock.now()).toBe(60);
});

test('a listener that throws during a post of the plugin is reported to it, without a reqid', async () => {
  const { hub, host, peer, post } = await makeService();
  hub.pumps.obtain('p').listen('', () => {
    throw new Error('boom');
  });
  await post('p', { reply: host.replyPump, reqid: 7 });
  hub.pumps.post('p', 'not from the plugin');
  await settle();
  expect(peer.messages.slice(1)).toEqual([{ pump: host.replyPump, data: { error: 'boom', reqid: null } }]);
});

test('a late answer to a request without a reqid has an undef one, and other events do not', async () => {
  const { hub, host, peer, post } = await makeService();
  hub.api('Slow', { ops: { one: async () => ({ n: 1 }) } });
  await post('Slow', { op: 'one', reply: host.replyPump });
  hub.pumps.post(host.replyPump, { n: 2 });
  await settle();
  expect(peer.messages.slice(1).map(({ data }) => data)).toEqual([{ n: 1, reqid: null }, { n: 2 }]);
});
