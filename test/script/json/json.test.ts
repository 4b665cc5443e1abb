import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Runtime } from '../../../src/index.js';

const runtime = new Runtime();
const run = async (source: string, ...args: unknown[]) =>
  (await runtime.run(`local json = require 'json' ${source}`, { args }))[0];
const ROUND_TRIP = 'return json.encode(json.decode(..., host.null))';

test('any JSON survives a round trip, as JavaScript reads it', async () => {
  const property = fc.asyncProperty(
    fc.jsonValue({ stringUnit: 'binary' }),
    fc.nat(2),
    async (value, indent) => {
      const text = JSON.stringify(value, null, indent);
      expect(JSON.parse((await run(ROUND_TRIP, text)) as string)).toEqual(JSON.parse(text));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('damaged text is refused exactly when JavaScript refuses it', async () => {
  const text = '{"a": [10, -2.5e+3, true, null], "b\\u00e9\\n": {}}';
  const edit = fc.tuple(fc.nat(text.length), fc.nat(2), fc.constantFrom('', ...'{}[]",:\\0.-eUN \t\x01'));
  const property = fc.asyncProperty(edit, async ([at, count, insert]) => {
    const damaged = text.slice(0, at) + insert + text.slice(at + count);
    const expected = await (async () => JSON.parse(damaged))().catch(() => 'refused');
    const found = await run(ROUND_TRIP, damaged).then(
      (encoded) => JSON.parse(encoded as string),
      (error) => (/at line 1, column \d+$/.test(error.message) ? 'refused' : error),
    );
    expect(found).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

test('null is nil unless asked otherwise, and empty lists stay lists', async () => {
  expect(await run('return json.encode(json.decode(...))', '{"a":null,"b":[1,null,3],"c":[],"d":{}}')).toBe(
    '{"b":[1,null,3],"c":[],"d":{}}',
  );
  expect(await run('return json.encode({ host.null, host.array({}), {} })')).toBe('[null,[],{}]');
});

test('keys are sorted, and pretty text is indented', async () => {
  const expected = JSON.stringify({ a: [1, { c: 'é' }], b: {} }, null, 2);
  expect(await run(`return json.encode({ b = {}, a = { 1, { c = 'é' } } }, true)`)).toBe(expected);
});

test('a BOM, UTF-16 and long runs of escapes are read', async () => {
  for (const text of ['\ufeff"é"', Buffer.from('\ufeff"é"', 'utf16le')])
    expect(await run('return json.decode(...)', text)).toBe('é');
  expect(await run('return json.decode(...)', `"\\n${'\\ud83d\\ude00'.repeat(2000)}"`)).toBe(
    `\n${'😀'.repeat(2000)}`,
  );
});

test.each([
  ['', 'expected a value, found the end at line 1, column 1'],
  ['{\n "é": [1,]}', "expected a value, found ']' at line 2, column 10"],
  ['{name: 1}', "expected a key in double quotes, found 'name' at line 1, column 2"],
  ['["abc]', 'a string is not closed; it starts at line 1, column 2'],
  ['1 2', "expected the end, found '2' at line 1, column 3"],
  ['[1e999]', 'the number is too large at line 1, column 2'],
  ['['.repeat(300), 'it is nested more than 256 levels deep at line 1, column 257'],
])('decoding %j fails at its place', async (text, message) => {
  await expect(run('json.decode(...)', text)).rejects.toThrow(`script:1: json.decode: ${message}`);
});

test.each([
  ['{ a = { print } }', 'value.a[1]: JSON has no function'],
  ['{ 0 / 0 }', 'value[1]: JSON has no NaN'],
  ["{ a = '\\255' }", 'value.a: JSON has no strings that are not UTF-8'],
  ['{ 1, a = 2 }', 'value: it has mixed keys'],
  ['{ [1e9] = 1 }', 'value: it is too sparse'],
  ['(function(t) t.me = t return t end)({})', 'value.me: it is a cycle'],
])('encoding %s fails with its path', async (value, message) => {
  await expect(run(`json.encode(${value})`)).rejects.toThrow(message);
});

test('long strings and large maps, which are written in pieces, come out whole', async () => {
  for (const offset of [0, 1, 2, 3]) {
    const text = 'x'.repeat(offset) + '😀é"\n'.repeat(20_000);
    expect(await run('return json.encode({ ... })', text)).toBe(JSON.stringify([text]));
    expect(await run('return json.decode(json.encode(...))', text)).toBe(text);
  }
  await expect(run("return json.encode(('\\x80'):rep(1e5))")).rejects.toThrow('not UTF-8');
  const keys = Array.from({ length: 10_000 }, (_, index) => `k${(index * 7919) % 10_007}`);
  const mapOf = (names: string[]) => Object.fromEntries(names.map((name) => [name, name]));
  expect(await run('return json.encode(...)', mapOf(keys))).toBe(JSON.stringify(mapOf(keys.toSorted())));
});

test.each([
  `decode('"' .. string.rep('a\\\\n', 1e7) .. '"')`,
  "encode(string.rep('é', 5e7))",
  "decode('[' .. string.rep('[],', 1e7) .. '0]')",
  'encode(table.create(2e7, 0.1))',
])('a limit stops json.%s', async (call) => {
  const source = `require('json').${call} print('finished')`;
  const printed: string[] = [];
  await expect(
    runtime.run(source, { limits: { cpuMs: 300 }, print: (line) => printed.push(line) }),
  ).rejects.toMatchObject({ kind: 'limit' });
  expect(printed).toEqual([]);
});
