import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { describe, expect, test, vi } from 'vitest';
import { EventHub } from '../../src/events/index.js';
import { setUp, turns } from './harness.js';

const ops = { zero: () => 0, one: { description: 'One.', positional: 0, handler: () => 1 } };
const handler = () => {};

describe('an API', () => {
  test('never consumes, so others can watch', () => {
    const { hub, pumps, ask } = setUp();
    hub.api('A', { ops: { yes: () => true } });
    const watcher = vi.fn();
    pumps.obtain('A').listen('watcher', watcher);
    expect(ask('A', { op: 'yes' })).toEqual([{ data: true, reqid: 1 }]);
    expect(watcher).toHaveBeenCalledOnce();
  });

  test.each(['api', 'lazyApi'])('%s fails on a name that is in use', (method) => {
    const { hub, pumps } = setUp();
    hub.api('A', { ops });
    pumps.obtain('Heard').listen('', handler);
    pumps.make('Drop', false, 'LLEventMailDrop');
    for (const name of ['A', 'Timers', 'Heard', 'Drop']) {
      expect(() => hub[method](name, { ops })).toThrow(`'${name}': that pump name is taken`);
    }
  });

  test.each(['api', 'lazyApi'])('after dispose, %s can serve the name again', (method) => {
    const { hub, pumps, ask } = setUp();
    const first = hub[method]('A', { ops });
    first.dispose();
    expect([pumps.has('A'), hub.describeApi('A')]).toEqual([false, null]);
    expect(ask('A', { op: 'one' })[0].error).toContain('nothing listens');
    const second = hub[method]('A', { ops });
    first.dispose();
    const watcher = vi.fn();
    pumps.obtain('A').listen('watcher', watcher);
    second.dispose();
    hub[method]('A', { ops });
    expect(ask('A', { op: 'one' })).toEqual([{ data: 1, reqid: 1 }]);
    expect(watcher).toHaveBeenCalledOnce();
  });

  test('answers what it had received before dispose', async () => {
    const { hub, send, take } = setUp();
    const api = hub.api('A', { concurrency: 1, ops: { later: async () => {} } });
    for (const reqid of [1, 2]) send('A', { op: 'later' }, reqid);
    api.dispose();
    await turns();
    expect(take()).toEqual([{ reqid: 1 }, { reqid: 2 }]);
  });
});

describe('a lazy API', () => {
  test('is shown without being built', () => {
    const { hub, command } = setUp();
    const api = hub.lazyApi('L', { description: 'Lazy.', key: 'do', ops });
    expect(command({ op: 'getAPIs' }).L).toEqual({ desc: 'Lazy.' });
    expect(command({ op: 'getAPI', api: 'L' })).toStrictEqual({
      name: 'L',
      desc: 'Lazy.',
      key: 'do',
      ops: [
        { name: 'zero', desc: '' },
        { name: 'one', desc: 'One.' },
      ],
      reqid: 1,
    });
    expect(api.isBuilt).toBe(false);
    hub.pumps.obtain('L');
    expect(command({ op: 'getAPI', api: 'L' }).ops[0]).toEqual({ name: 'one', desc: 'One.', required: [] });
  });

  test.each([
    ['a post', ({ ask }) => expect(ask('L', { op: 'one' })).toEqual([{ data: 1, reqid: 1 }])],
    ['a listen', ({ command }) => command({ op: 'listen', source: 'L', listener: '' })],
    ['a direct call', (_, api) => api.call('one')],
  ])('is built once, by %s', (_, use) => {
    const world = setUp();
    const teardown = vi.fn();
    const setup = vi.fn(() => teardown);
    const api = world.hub.lazyApi('L', { ops, setup });
    expect(setup).not.toHaveBeenCalled();
    use(world, api);
    use(world, api);
    expect(setup).toHaveBeenCalledExactlyOnceWith(api);
    api.dispose();
    api.dispose();
    expect(teardown).toHaveBeenCalledOnce();
  });

  test('fails the request when its setup fails, and tries again', () => {
    const { hub, ask } = setUp();
    const setup = vi.fn().mockImplementationOnce(() => {
      throw new Error('no database');
    });
    hub.lazyApi('L', { ops, setup });
    expect(ask('L', { op: 'one' })[0].error).toContain('no database');
    expect(ask('L', { op: 'one' })).toEqual([{ data: 1, reqid: 1 }]);
  });
});

describe('a wrong definition', () => {
  const cyclic = {};
  cyclic.self = cyclic;
  const op = (options) => ({ ops: { x: { handler, ...options } } });

  test.each([
    [undefined, 'the definition must be a plain object, got undefined'],
    [{ concurency: 2 }, "unknown option 'concurency' (set to 2)"],
    [{ description: 5 }, 'description must be a string, got 5'],
    [{ key: '' }, "key must be a non-empty string, got ''"],
    [{ argsKey: 'op' }, "argsKey must be different from key, got 'op'"],
    [{ ops: [] }, 'ops must be a plain object, got []'],
    [{ setup: 1 }, 'setup must be a function, got 1'],
    [{ setup: async () => {} }, 'setup must not be async'],
    ...[0, 1.5, NaN, null].map((value) => [
      { concurrency: value },
      `concurrency must be a whole number from 1 up, got ${value}`,
    ]),
    [{ timeoutMs: '5' }, "timeoutMs must be a number above 0, got '5'"],
    [{ rate: 5 }, 'rate must be a plain object, got 5'],
    [{ rate: { count: 0, perMs: 1 } }, 'rate.count must be a whole number from 1 up, got 0'],
    [{ rate: { count: 1 } }, 'rate.perMs must be a finite number above 0, got undefined'],
    [{ ops: { x: 5 } }, "op 'x': the op must be a function or a plain object, got 5"],
    [{ ops: { '': handler } }, 'the name of an op must be a non-empty string'],
    [op({ handler: undefined }), "op 'x': handler must be a function, got undefined"],
    [op({ timeoutMs: -1 }), "op 'x': timeoutMs must be a number above 0, got -1"],
    [op({ required: 'city' }), "required must be a list of names or a map, got 'city'"],
    [op({ required: { city: String } }), 'required.city must be null or a sample value'],
    [op({ required: cyclic }), 'required must be nested at most 64 deep'],
    [op({ required: ['a'], positional: 1 }), 'positional must be left out when there is required, got 1'],
    [op({ positional: -1 }), 'positional must be a count'],
    [op({ positional: ['float'] }), 'got ["float"]'],
    [op({ named: ['a', 'a'] }), 'named must be a list of distinct names'],
    [op({ named: ['a'], defaults: [1, 2] }), 'defaults must be at most 1 values'],
    [op({ named: ['a'], defaults: { b: 1 } }), "each key of defaults must be one of a, got 'b'"],
    [op({ defaults: [1] }), 'defaults must be left out unless there is named'],
  ])('%#: throws at once and leaves nothing', (definition, message) => {
    const hub = new EventHub();
    const before = hub.stats();
    expect(() => hub.api('A', definition)).toThrow(message);
    expect(hub.stats()).toEqual(before);
  });

  test('of a lazy API or a hub throws at once too', () => {
    expect(() => new EventHub().lazyApi('A', op({ positional: 'x' }))).toThrow("got 'x'");
    expect(() => new EventHub().api(5, {})).toThrow('name must be a non-empty string, got 5');
    expect(() => new EventHub({ clock: {} })).toThrow('clock: now must be a function');
    expect(() => new EventHub({ logger: console })).toThrow('logger: warning must be a function');
  });
});

test('definitions type-check under strict, and wrong ones do not', () => {
  const file = fileURLToPath(new URL('typed-definitions.ts', import.meta.url));
  const program = ts.createProgram([file], {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Preserve,
    types: [],
  });
  const diagnostics = program.getSemanticDiagnostics(program.getSourceFile(file));
  expect(diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual(
    [],
  );
});
