import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EventHub, LogProxy, MailDrop, Pump } from '../../src/events/index.js';
import { setUp, turns } from './harness.js';

function recorder(pump) {
  const calls = [];
  const add = (name, order) => pump.listen(name, () => void calls.push(name), order);
  const order = () => (pump.post(0), calls.splice(0));
  return { add, order };
}

describe('the registry', () => {
  test('obtain creates a stream once', () => {
    const { pumps } = setUp();
    expect(pumps.find('a')).toBeUndefined();
    expect(pumps.obtain('a').constructor).toBe(Pump);
    expect(pumps.obtain('a')).toBe(pumps.find('a'));
  });

  test('make fails on a taken name, or appends the lowest free integer', () => {
    const { pumps } = setUp();
    pumps.make('chat');
    pumps.make('chat2');
    expect(() => pumps.make('chat')).toThrow("'chat' is taken");
    expect([1, 2].map(() => pumps.make('chat', true).name)).toEqual(['chat1', 'chat3']);
  });

  test('make knows three types and refuses others', () => {
    const { pumps } = setUp();
    expect(pumps.make('m', false, 'LLEventMailDrop')).toBeInstanceOf(MailDrop);
    expect(pumps.make('l', false, 'LLEventLogProxy')).toBeInstanceOf(LogProxy);
    expect(() => pumps.make('x', false, 'constructor')).toThrow("unknown pump type 'constructor'");
    expect(pumps.has('x')).toBe(false);
  });

  test('post creates a missing pump and notes it once', () => {
    const { pumps, log } = setUp();
    expect([pumps.post('new', 1), pumps.post('new', 2), pumps.has('new')]).toEqual([false, false, true]);
    expect(log.debug).toEqual([expect.stringContaining("'new'")]);
  });

  test('a factory for a type', () => {
    const { pumps } = setUp();
    class Custom extends Pump {}
    const factory = (name, registry) => new Custom(name, registry);
    pumps.registerType('Custom', factory);
    expect(() => pumps.registerType('Custom', factory)).toThrow('taken');
    expect(() => pumps.registerType('LLEventStream', factory)).toThrow('taken');
    expect(pumps.make('c', false, 'Custom')).toBeInstanceOf(Custom);
    pumps.unregisterType('Custom');
    expect(() => pumps.make('d', false, 'Custom')).toThrow('unknown pump type');
  });

  test('a factory for a name takes that name', () => {
    const { pumps } = setUp();
    const factory = (name, registry) => new MailDrop(name, registry);
    for (const name of ['box', 'gone']) pumps.registerFactory(name, factory);
    pumps.obtain('used');
    for (const name of ['box', 'used']) expect(() => pumps.registerFactory(name, factory)).toThrow('taken');
    expect(() => pumps.make('box')).toThrow('taken');
    expect(pumps.make('box', true).name).toBe('box1');
    expect(pumps.obtain('box')).toBeInstanceOf(MailDrop);
    pumps.unregisterFactory('gone');
    expect(pumps.obtain('gone').constructor).toBe(Pump);
  });

  test('a broken factory fails an obtain, and only the request of a post', () => {
    const { pumps, ask } = setUp();
    pumps.registerFactory('bad', () => 5);
    expect(() => pumps.obtain('bad')).toThrow('must return a Pump');
    expect(ask('bad', {})).toEqual([{ error: expect.stringContaining("'bad'"), reqid: 1 }]);
  });
});

describe('listeners', () => {
  test('only true consumes', () => {
    const pump = setUp().pumps.obtain('p');
    const seen = [];
    pump.listen('first', (event) => event);
    pump.listen('second', (event) => void seen.push(event));
    expect([true, 1, 'yes', false].map((event) => pump.post(event))).toEqual([true, false, false, false]);
    expect(seen).toEqual([1, 'yes', false]);
  });

  test('a name is used once, until it is freed; anonymous ones are unlimited and unordered', () => {
    const pump = setUp().pumps.obtain('p');
    const { add, order } = recorder(pump);
    const stale = add('a');
    expect(() => add('a')).toThrow('in use');
    add('');
    add('', { before: ['a'] });
    expect(order()).toEqual(['a', '', '']);
    for (const name of ['a', 'unknown', '']) pump.stopListening(name);
    add('a');
    stale.disconnect();
    expect(order()).toEqual(['', '', 'a']);
  });

  test('listeners may come and go during a post', () => {
    const pump = setUp().pumps.obtain('p');
    const { add, order } = recorder(pump);
    const once = pump.listen('once', () => {
      add('late');
      once.disconnect();
      pump.stopListening('doomed');
      add('early', { before: ['stays'] });
    });
    add('doomed');
    add('stays');
    expect(order()).toEqual(['stays']);
    expect(order()).toEqual(['early', 'stays', 'late']);
  });

  test('a disabled pump calls nobody', () => {
    const pump = setUp().pumps.obtain('p');
    pump.listen('', () => true);
    pump.disable();
    expect(pump.post(1)).toBe(false);
    pump.enable();
    expect(pump.post(1)).toBe(true);
  });

  test('one that throws or rejects is logged, and does not consume', async () => {
    const { pumps, log } = setUp();
    const pump = pumps.obtain('p');
    pump.listen('thrower', () => {
      throw Object.create(null);
    });
    pump.listen('rejecter', () => Promise.reject(new Error('later')));
    const { add, order } = recorder(pump);
    add('last');
    expect(order()).toEqual(['last']);
    await turns();
    expect(log.warning).toEqual([
      expect.stringMatching(/thrower.*'p'/),
      expect.stringMatching(/rejecter.*later/),
    ]);
  });

  test('a logger that throws or rejects harms nothing', async () => {
    const debug = () => Promise.reject(new Error('log'));
    const warning = () => {
      throw new Error('log');
    };
    const { pumps } = new EventHub({ logger: { debug, info: debug, warning } });
    pumps.obtain('p').listen('', warning);
    pumps.obtain('p').listen('', debug);
    expect([pumps.post('p', 1), pumps.post('missing', 1)]).toEqual([false, false]);
    await turns();
  });

  test.each([
    [[5, () => {}], 'name must be a string, got 5'],
    [['a'], 'listener must be a function, got undefined'],
    [['a', () => {}, { after: 'b' }], "after must be a list of listener names, got 'b'"],
    [['a', () => {}, { behind: ['b'] }], "unknown option 'behind'"],
  ])('wrong arguments %#', (args, message) => {
    const pump = setUp().pumps.obtain('p');
    expect(() => pump.listen(...args)).toThrow(message);
  });
});

describe('order', () => {
  test('constraints may name listeners that come later', () => {
    const { add, order } = recorder(setUp().pumps.obtain('p'));
    add('last', { after: ['middle'] });
    add('first', { before: ['middle'] });
    add('middle');
    add('free');
    expect(order()).toEqual(['first', 'middle', 'last', 'free']);
  });

  test('a cycle or a reordering fails and changes nothing', () => {
    const { add, order } = recorder(setUp().pumps.obtain('p'));
    add('a');
    add('b', { before: ['c'] });
    expect(() => add('c', { before: ['b'] })).toThrow('cycle');
    expect(() => add('c', { after: ['c'] })).toThrow('cycle');
    expect(() => add('c', { before: ['a'] })).toThrow("move 'b' ahead of 'a'");
    add('c');
    expect(order()).toEqual(['a', 'b', 'c']);
  });

  test('agrees with trying every position', () => {
    const NAMES = ['a', 'b', 'c', 'd', 'e'];
    const permutations = (items) =>
      items.length === 0
        ? [[]]
        : items.flatMap((item, index) =>
            permutations(items.toSpliced(index, 1)).map((rest) => [item, ...rest]),
          );
    const everyOrder = permutations(NAMES);
    const obeys = (full, { name, after, before }) =>
      after.every((other) => full.indexOf(other) < full.indexOf(name)) &&
      before.every((other) => full.indexOf(other) > full.indexOf(name));
    // A line-up is allowed unless the constraints are unsatisfiable, or force some pair the other way round.
    const isAllowed = (lineUp) => {
      const valid = everyOrder.filter((full) => lineUp.every((listener) => obeys(full, listener)));
      const canPrecede = (one, other) =>
        valid.some((full) => full.indexOf(one.name) < full.indexOf(other.name));
      return (
        valid.length > 0 &&
        lineUp.every((one, index) => lineUp.slice(index + 1).every((other) => canPrecede(one, other)))
      );
    };
    const name = fc.constantFrom(...NAMES);
    const names = fc.array(name, { maxLength: 1 });
    const steps = fc.array(fc.record({ name, after: names, before: names }), { maxLength: 14, size: 'max' });
    const property = fc.property(steps, (listeners) => {
      const pump = setUp().pumps.obtain('p');
      const { add, order } = recorder(pump);
      let model = [];
      for (const listener of listeners) {
        const { name, ...constraints } = listener;
        if (model.some((other) => other.name === name)) {
          pump.stopListening(name);
          model = model.filter((other) => other.name !== name);
        } else {
          const lineUps = [...model, listener].map((_, index) => model.toSpliced(index, 0, listener));
          const latest = lineUps.findLast(isAllowed);
          if (latest) add(name, constraints);
          else expect(() => add(name, constraints)).toThrow('cannot listen');
          model = latest ?? model;
        }
        expect(order()).toEqual(model.map((each) => each.name));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('types of pump', () => {
  test('a stream forgets', () => {
    const pump = setUp().pumps.obtain('p');
    const seen = [];
    pump.post(1);
    pump.listen('', (event) => void seen.push(event));
    expect(seen).toEqual([]);
  });

  test('a mail drop offers what nobody consumed to each new listener', () => {
    const drop = setUp().pumps.make('m', false, 'LLEventMailDrop');
    const look = () => {
      const seen = [];
      drop.listen('', (event) => void seen.push(event)).disconnect();
      return seen;
    };
    for (const event of [1, 2, 1]) drop.post(event);
    drop.listen('even', (event) => event % 2 === 0);
    for (const event of [4, 5]) drop.post(event);
    expect(() => drop.listen('even', () => true)).toThrow('in use');
    expect([look(), look()]).toEqual([
      [1, 1, 5],
      [1, 1, 5],
    ]);
    drop.discard();
    expect(look()).toEqual([]);
  });

  test('a listener may post, or stop, while it is offered held events', () => {
    const drop = setUp().pumps.make('m', false, 'LLEventMailDrop');
    for (const event of [1, 2, 3]) drop.post(event);
    const seen = [];
    drop.listen('a', (event) => {
      seen.push(event);
      if (event === 1) drop.post(10);
      if (event === 2) drop.stopListening('a');
      return event < 10;
    });
    expect([seen, drop.heldCount]).toEqual([[1, 10, 2], 2]);
  });

  test('a log proxy logs each post and delivery', () => {
    const { pumps, log } = setUp();
    const pump = pumps.make('l', false, 'LLEventLogProxy');
    pump.listen('eater', () => true);
    pump.listen('hungry', () => {});
    expect(pump.post({ a: 1 })).toBe(true);
    expect(log.info).toEqual(['l: post {"a":1}', `l: deliver {"a":1} to 'eater'`]);
  });
});

describe('with no listener', () => {
  test('a request gets an error that names the pump', () => {
    const { ask, log } = setUp();
    expect(ask('Nobody', {}, 0)).toEqual([{ error: expect.stringContaining('Nobody'), reqid: 0 }]);
    expect(log.warning).toHaveLength(1);
  });

  test('other events vanish, and a mail drop holds a request', () => {
    const { pumps, client, ask, take, log } = setUp();
    for (const event of [{ reply: client.replyPump }, { reqid: 1 }, null, 'text'])
      pumps.post('Nobody', event);
    const drop = pumps.make('m', false, 'LLEventMailDrop');
    expect([take(), ask('m', {}), drop.heldCount, log.warning]).toEqual([[], [], 1, []]);
  });

  test('a request that replies to its own pump does not loop', () => {
    const { pumps, log } = setUp();
    pumps.post('p', { reply: 'p', reqid: 1 });
    expect(log.warning).toHaveLength(1);
  });
});

describe('endless posting', () => {
  test('a listener that posts twice for each event stops at depth 100, every time', () => {
    const { pumps, log } = setUp();
    const pump = pumps.obtain('p');
    let calls = 0;
    pump.listen('', () => void (calls++, pump.post(1), pump.post(2)));
    pump.post(0);
    pump.post(0);
    expect(calls).toBe(200);
    expect(log.warning).toEqual(Array(2).fill(expect.stringContaining('100 deep')));
  });

  test('a request sent into a web of forwarders gets one error', () => {
    const { command, ask } = setUp();
    for (const source of 'abcdefghijkl') {
      for (const dest of 'abcdefghijkl') command({ op: 'listen', source, dest, listener: '' });
    }
    expect(ask('a', {})).toEqual([{ error: expect.stringContaining('100 deep'), reqid: 1 }]);
  });

  test('forwarding that doubles at each of 60 steps ends', () => {
    const { command, pumps, log } = setUp();
    for (let step = 0; step < 120; step++) {
      command({ op: 'listen', source: `p${step >> 1}`, dest: `p${(step >> 1) + 1}`, listener: '' });
    }
    pumps.post('p0', 1);
    expect(log.warning).toEqual([expect.stringContaining('forwarded more than 100000 times')]);
  });

  test('the op that set off a cycle still answers', () => {
    const { hub, pumps, command, ask } = setUp();
    command({ op: 'listen', source: 'a', dest: 'a', listener: '' });
    hub.api('A', { ops: { go: () => pumps.post('a', 1) } });
    expect(ask('A', { op: 'go' })).toEqual([{ data: false, reqid: 1 }]);
  });
});
