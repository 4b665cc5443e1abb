import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromJson, toJson } from '../../../src/node/batch/json.js';
import { ResultFile } from '../../../src/node/batch/result-file.js';
import { numbers } from '../../support/batches.js';
import { makeFolder } from '../../support/processes.js';

// As the first release wrote them.
const FIRST = '{"v":1,"name":"a","ok":true,"result":"é","output":"","ms":1}\n';
const FAILED = '{"v":1,"name":"b","ok":false,"error":"no","kind":"runtime","output":"","ms":1}\n';
const LAST = '{"v":1,"name":"c","ok":true,"result":"é","output":"","ms":1}\n';

const fileWith = (contents) => join(makeFolder({ out: contents }), 'out');
const open = (file, resume = true) => ResultFile.open(file, resume, expect.unreachable);

test('a file that is cut at any byte of its last line goes on from its whole lines', async () => {
  const file = fileWith('');
  const last = Buffer.from(LAST);
  for (let length = 0; length <= last.length; length++) {
    writeFileSync(file, Buffer.concat([Buffer.from(FIRST + FAILED), last.subarray(0, length)]));
    const results = await open(file);
    const isWhole = length >= last.length - 1;
    expect(['a', 'b', 'c'].map((name) => results.done.has(name))).toEqual([true, false, isWhole]);
    if (!isWhole) results.append({ name: 'c', ok: true, result: 'é', output: '', ms: 1 });
    results.close();
    expect(readFileSync(file, 'utf8')).toBe(FIRST + FAILED + LAST);
  }
});

test('a file that an editor has saved, or a power cut has padded, is read', async () => {
  const results = await open(fileWith(`\ufeff${FIRST}\n${LAST}`.replaceAll('\n', '\r\n') + '\0\0\0'));
  results.close();
  expect([results.done.has('a'), results.done.has('c')]).toEqual([true, true]);
});

test('thousands of names are told apart', async () => {
  const lines = numbers(3000).map((n) => `{"v":1,"name":"${n}","ok":${n % 2 === 0}}\n`);
  const results = await open(fileWith(lines.join('')));
  results.close();
  expect(numbers(4000).filter((n) => results.done.has(`${n}`))).toEqual(numbers(1500).map((n) => n * 2));
});

test.each([
  [FIRST, false, 'it exists; add --resume'],
  ['my notes', true, 'line 1 is not the result of a job'],
  [`${FIRST}{"id":1}`, true, 'line 2 is not the result of a job'],
  ['{\n  "id": 1\n}', true, 'line 2 is not the result of a job'],
  ['{"v":2,"name":"a","ok":true}\n', true, 'line 1 is in format 2, of a later release'],
])('%j is refused, and left as it is', async (contents, resume, message) => {
  const file = fileWith(contents);
  await expect(open(file, resume)).rejects.toThrow(message);
  expect(readFileSync(file, 'utf8')).toBe(contents);
});

test('any value comes back from JSON', () => {
  const key = fc.constantFrom('a', '$number', '$bytes', '$table', '__proto__');
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(null, true, NaN, Infinity, -Infinity, 0.1, 'NaN'),
      fc.uint8Array(),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.array(fc.tuple(key, tie('value')), { maxLength: 2 }).map(Object.fromEntries),
    ),
  }));
  fc.assert(
    fc.property(value, (value) => {
      expect(fromJson(JSON.parse(JSON.stringify(toJson(value))))).toEqual(value);
    }),
    { seed: 1, numRuns: 500 },
  );
});
