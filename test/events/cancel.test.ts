import { EventEmitter, on } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { connect, deferred, setUp, turns } from './harness.js';

function serve(ops, options = {}) {
  const world = setUp();
  return { ...world, api: world.hub.api('A', { ...options, ops }) };
}

describe('cancelling', () => {
  test('fires the signal of that request alone, and sends no reply', async () => {
    const signals = [];
    const { promise, resolve } = deferred();
    const { hub, client, send, take } = serve({ wait: (_, { signal }) => (signals.push(signal), promise) });
    for (const reqid of [1, 1, 2]) send('A', { op: 'wait' }, reqid);
    connect(hub).send('A', { op: 'wait' }, 1);
    expect([client.cancel(1), client.cancel(1), client.pendingCount]).toEqual([true, false, 1]);
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, true, false, false]);
    resolve();
    await turns();
    expect([take(), hub.stats().requests]).toEqual([[{ reqid: 2 }], 0]);
  });

  test('a finished call never sees its signal fire', async () => {
    const signals = [];
    const note = (_, { signal }) => void signals.push(signal);
    const { client, send, pass } = serve(
      { now: note, later: async (...args) => note(...args) },
      { timeoutMs: 1000 },
    );
    for (const op of ['now', 'later']) send('A', { op });
    await pass(2);
    client.cancel(1);
    client.close();
    expect(signals.map(({ aborted }) => aborted)).toEqual([false, false]);
  });

  test('no AbortController is made for a handler that reads no signal', async () => {
    const made = vi.spyOn(globalThis, 'AbortController');
    const { client, send } = serve({ wait: async () => {} }, { concurrency: 1, timeoutMs: 1000 });
    for (const reqid of [1, 2, 3]) send('A', { op: 'wait' }, reqid);
    client.cancel(2);
    await turns();
    expect(made).not.toHaveBeenCalled();
    made.mockRestore();
  });

  test('a waiting request never starts', async () => {
    const started = [];
    const { client, send } = serve({ wait: async ({ reqid }) => started.push(reqid) }, { concurrency: 1 });
    for (const reqid of [1, 2, 3]) send('A', { op: 'wait' }, reqid);
    client.cancel(2);
    await turns();
    expect(started).toEqual([1, 3]);
  });

  test('reaches into a batch, and stops it', async () => {
    const signals = [];
    const wait = (_, { signal, sleep }) => (signals.push(signal), sleep(1));
    const { client, send, take, pass, log } = serve({ one: wait, two: wait });
    send('A', { op: ['one', 'two'] });
    send('A', { op: { one: null, two: null } });
    client.cancel(1);
    await pass(5);
    expect([signals.map(({ aborted }) => aborted), take(), log.warning]).toEqual([
      [true, true, true],
      [],
      [],
    ]);
  });

  test('silences an op that replies by itself, and logs a real failure that follows', async () => {
    const handler = async (_, { reply, response }) => {
      response();
      await null;
      reply(1);
      throw new Error('rollback failed');
    };
    const { client, send, take, log } = serve({ own: { repliesItself: true, handler } });
    send('A', { op: 'own' });
    client.cancel(1);
    await turns();
    expect([take(), log.warning]).toEqual([[], [expect.stringContaining('rollback failed')]]);
  });

  test('closing cancels requests, and lets an op that was merely sent finish', async () => {
    const finished = [];
    const { client, send, pass, pumps } = serve({
      save: ({ n }, { sleep }) => sleep(1).then(() => finished.push(n)),
    });
    send('A', { op: 'save', n: 1 });
    send('A', { op: 'save', n: 2, reqid: undefined });
    client.close();
    await pass(5);
    expect([finished, pumps.has(client.replyPump)]).toEqual([[2], false]);
  });

  test('a handler that closes its own caller is cancelled', () => {
    let signal;
    const { client, send, hub } = serve({
      quit: async (_, context) => (({ signal } = context), client.close()),
    });
    send('A', { op: 'quit' });
    expect([signal.aborted, hub.stats().requests]).toEqual([true, 0]);
  });
});

describe('an async generator', () => {
  async function* stream({ values, result, error }) {
    yield* values;
    if (error) throw new Error(error);
    return result;
  }

  test.each([
    [{ values: [{ a: 1 }, 2, null] }, [{ a: 1 }, { data: 2 }, {}]],
    [{ values: [] }, [{}]],
    [{ values: [1], result: 2 }, [{ data: 1 }, { data: 2 }]],
    [{ values: [1], error: 'boom' }, [{ data: 1 }, { error: 'boom' }]],
  ])('%j', async (request, replies) => {
    const { send, take, pass } = serve({ stream });
    send('A', { op: 'stream', ...request });
    await pass(1);
    expect(take()).toEqual(replies.map((reply) => ({ ...reply, reqid: 1 })));
  });

  test('is handed as it is to a direct caller', async () => {
    expect(
      await serve({ stream })
        .api.call('stream', { values: [7] })
        .next(),
    ).toEqual({ done: false, value: 7 });
  });

  test.each([
    ['cancel', 1, (client) => client.cancel(1)],
    ['close', 1, (client) => client.close()],
    ['close, without a reqid', undefined, (client) => client.close()],
  ])('that is endless lets the loop turn, and is returned on %s', async (_, reqid, stop) => {
    const cleanUp = vi.fn();
    async function* endless() {
      try {
        for (;;) yield 1;
      } finally {
        cleanUp();
      }
    }
    const { client, send, take } = serve({ endless });
    send('A', { op: 'endless', reqid });
    await turns();
    stop(client);
    expect(take().length).toBeGreaterThan(1);
    await turns();
    expect([take(), cleanUp.mock.calls.length]).toEqual([[], 1]);
  });

  test('may be any async iterable, which is returned while it waits', async () => {
    const emitter = new EventEmitter();
    const { client, send, take } = serve({ watch: async () => on(emitter, 'change') });
    send('A', { op: 'watch' });
    emitter.emit('change', 5);
    await turns();
    client.cancel(1);
    expect([take(), emitter.listenerCount('change')]).toEqual([[{ data: [5], reqid: 1 }], 0]);
  });
});
