import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { format, LlsdError, parse } from '../../src/llsd/index.js';
import { bytesOf, FORMS, textOf, values } from './arbitraries.js';

describe.each(FORMS)('%s', (form) => {
  test('any value comes back as it went in', () => {
    const property = fc.property(values(form), (value) => {
      const bytes = format(value, form);
      deepStrictEqual(parse(bytes), value);
      if (form !== 'binary') deepStrictEqual(parse(textOf(bytes), { form }), value);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test('text comes back whole wherever the output has to grow', () => {
    for (let length = 0; length < 1100; length += 7) {
      const value = [new Uint8Array(length), `&é'`.repeat(length % 90), '😀<\\'.repeat(length)];
      deepStrictEqual(parse(format(value, form)), value);
    }
  });

  test('a damaged document is read, or refused with an LlsdError that points into it', () => {
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...bytesOf(`[]{}<>/&;'"\\(),:!sbirudlkx019\xff`)));
    const edit = fc.tuple(fc.nat(), fc.nat(3), fc.array(byte, { maxLength: 3 }));
    const edits = fc.array(fc.array(edit, { minLength: 1, maxLength: 3 }), { minLength: 20, maxLength: 20 });
    let refused = 0;
    const property = fc.property(values(form), edits, (value, trials) => {
      const original = format(value, form);
      for (const trial of trials) {
        const bytes = [...original];
        for (const [at, removed, added] of trial) bytes.splice(at % (bytes.length + 1), removed, ...added);
        try {
          parse(Uint8Array.from(bytes));
        } catch (error) {
          if (!(error instanceof LlsdError && error.offset! >= 0 && error.offset! <= bytes.length))
            throw error;
          refused++;
        }
      }
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
    expect(refused).toBeGreaterThan(2000);
  });

  test('a document cut short anywhere is refused', () => {
    const property = fc.property(values(form), (value) => {
      const bytes = format([value], form);
      for (let length = 0; length < bytes.length; length += 1 + (length >> 4)) {
        expect(() => parse(bytes.subarray(0, length))).toThrow(LlsdError);
      }
    });
    fc.assert(property, { seed: 3, numRuns: 30 });
  });
});

test('a real has the digits that JavaScript gives it', () => {
  const scaled = fc
    .tuple(fc.noBias(fc.maxSafeInteger()), fc.integer({ min: -23, max: 1 }))
    .map(([digits, exponent]) => Number(`${digits}e${exponent}`));
  const short = fc.tuple(fc.integer(), fc.nat(12)).map(([digits, decimals]) => digits / 10 ** decimals);
  const powers = Array.from({ length: 80 }, (_, index) => [
    2 ** (index - 25),
    Number(`1e${index - 25}`),
  ]).flat();
  const reals = [
    ...fc.sample(fc.oneof(scaled, scaled.map(Math.fround), short), { seed: 4, numRuns: 20_000 }),
    ...powers.flatMap((power) => [power, power * (1 + 2 ** -52), power * (1 - 2 ** -53)]),
  ].filter((real) => real !== (real | 0));
  const written = textOf(format(reals, 'notation')).slice(1, -1).split(',');
  expect(reals.filter((real, index) => written[index] !== `r${real}`)).toEqual([]);
});
