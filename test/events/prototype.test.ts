import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convert, Dispatcher, DispatchError, EventHub } from '../../src/events/index.js';
import { Marked } from './harness.js';

const hub = new EventHub();
const matcher = (prototype) => {
  const ops = { op: { required: { v: prototype }, handler: ({ v }) => v } };
  const dispatcher = new Dispatcher(hub, 'D', { ops });
  return (value) => dispatcher.call('op', { v: value });
};

const SAMPLES = {
  null: [null],
  boolean: [true],
  number: [0, 1.5],
  string: ['text'],
  uuid: [new Marked('uuid', '00112233-4455-6677-8899-aabbccddeeff')],
  date: [new Date(0), new Marked('date', '1970-01-01T00:00:00Z')],
  uri: [new URL('x:y'), new Marked('uri', 'x:y')],
  binary: [new Uint8Array(1)],
  array: [[]],
  map: [{}, Object.create(null)],
};

test.each([
  ['null', Object.keys(SAMPLES).join(' ')],
  ['boolean', 'boolean number string'],
  ['number', 'boolean number string'],
  ['string', 'boolean number string uuid date uri'],
  ['uuid', 'uuid string'],
  ['date', 'date string'],
  ['uri', 'uri string'],
  ['binary', 'binary'],
  ['array', 'array'],
  ['map', 'map'],
])('a %s prototype accepts %s', (wanted, accepted) => {
  for (const match of SAMPLES[wanted].map(matcher)) {
    for (const [type, values] of Object.entries(SAMPLES)) {
      for (const value of values) {
        if (accepted.split(' ').includes(type)) expect(() => match(value)).not.toThrow();
        else expect(() => match(value)).toThrow(`v: expected ${wanted}, got ${type}`);
      }
    }
  }
});

test('a mismatch says where it lies', () => {
  const match = matcher({ list: [0, { deep: '' }], toString: null });
  expect(() => match({ list: [1, { deep: [] }] })).toThrow(
    'v.list[1].deep: expected string, got array; missing v.toString',
  );
  expect(() => match({ list: [1], toString: 1 })).toThrow(
    'v.list: expected an array of at least 2 items, got 1',
  );
});

test('scalars arrive in the type of the prototype, and the request is left alone', () => {
  const request = Object.freeze({ n: '1.5', list: Object.freeze([7, 'x']), ['__proto__']: 0 });
  const matched = matcher({ n: 0, list: [''], ['__proto__']: true })(request);
  expect(JSON.stringify(matched)).toBe('{"n":1.5,"list":["7","x"],"__proto__":false}');
});

test('a map with the key llsdType is still a map', () => {
  expect(() => matcher('')({ llsdType: 'uuid' })).toThrow('got map');
});

test.each([
  ['real', ['1.5', ' -2e1 ', 'abc', '0x10', '', true, false, null], [1.5, -20, 0, 0, 0, 1, 0, 0]],
  ['integer', [1.9, -1.9, -0.5, '2.7', NaN, true, null], [1, -1, 0, 2, 0, 1, 0]],
  [
    'string',
    [true, false, null, 1.5, new URL('x:y'), new Date(0)],
    ['true', '', '', '1.5', 'x:y', '1970-01-01T00:00:00.000Z'],
  ],
  ['boolean', ['false', '', 2, 0, null], [true, false, true, false, false]],
])('convert.%s', (type, values, converted) => {
  expect(values.map((value) => convert[type](value))).toEqual(converted);
  for (const value of [{}, [], new Uint8Array(1)]) expect(() => convert[type](value)).toThrow(DispatchError);
});

const key = fc.constantFrom('a', 'b', 'c', '__proto__', 'constructor');
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(null, true, 0, 1.5, '', 'x', new Uint8Array(1), new Date(0)),
    fc.array(tie('tree'), { maxLength: 3 }),
    fc.array(fc.tuple(key, tie('tree')), { maxLength: 3 }).map(Object.fromEntries),
  ),
}));
const isMap = (value) => value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** Rebuilds a tree from the leaves up. */
function rebuild(value, change, path = 'v') {
  if (Array.isArray(value))
    return change(
      value.map((item, index) => rebuild(item, change, `${path}[${index}]`)),
      path,
    );
  if (!isMap(value)) return change(value, path);
  const entries = Object.entries(value).map(([name, item]) => [
    name,
    rebuild(item, change, `${path}.${name}`),
  ]);
  return change(Object.fromEntries(entries), path);
}

test('any prototype accepts itself with extras, untouched', () => {
  const addExtras = (node) =>
    Array.isArray(node) ? [...node, 1] : isMap(node) ? { ...node, extra: 1 } : node;
  const property = fc.property(tree, (prototype) => {
    const value = rebuild(prototype, addExtras);
    expect(matcher(prototype)(value)).toBe(value);
  });
  fc.assert(property, { seed: 2, numRuns: 500 });
});

test('spoiling any one node is reported at its path', () => {
  const property = fc.property(tree, (prototype) => {
    rebuild(prototype, (target, targetPath) => {
      const spoil = (node, path) => (path !== targetPath ? node : Array.isArray(node) ? {} : []);
      const attempt = () => matcher(prototype)(rebuild(prototype, spoil));
      if (target === null) expect(attempt).not.toThrow();
      else expect(attempt).toThrow(`'op': ${targetPath}: expected`);
      return target;
    });
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});
