import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { format, LlsdDate, LlsdError, parse } from '../../src/llsd/index.js';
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

test('a decimal is read as the double that JavaScript takes it for', () => {
  const written = fc.tuple(fc.stringMatching(/^\d{1,24}$/, { size: 'max' }), fc.nat(24));
  const decimals = written.map(([digits, point]) => `${digits.slice(0, point)}.${digits.slice(point)}`);
  // Halfway between two doubles, and just to either side.
  const ties = fc.noBias(fc.bigInt(2n ** 52n, 2n ** 53n)).chain((whole) => {
    const odd = whole * 2n + 1n;
    return fc.constantFrom(`${whole}.5`, `${whole}.500001`, `${whole}.499999`, `${odd}`, `${odd * 1024n}`);
  });
  const texts = fc.sample(fc.oneof(decimals, ties), { seed: 5, numRuns: 5000 });
  expect(parse(`[r-${texts.join(',r-')}]`)).toEqual(texts.map((text) => -Number(text)));
});

test('dates follow the calendar of `Date`', () => {
  const days = (from: string, count: number, step: number) =>
    Array.from({ length: count }, (_, index) => new Date(Date.parse(from) + index * step * 86_399_999));
  const dates = [
    ...days('0001-01-01T00:00:00.500Z', 9999, 365),
    ...['0099', '1899', '1999', '2003'].flatMap((year) => days(`${year}-12-01T23:59:59.999Z`, 500, 1)),
  ];
  const text = `[${dates.map((date) => `d"${date.toISOString().replace('.000', '')}"`)}]`;
  expect(textOf(format(dates, 'notation'))).toBe(text);
  expect(parse(text)).toEqual(dates.map((date) => new LlsdDate(date)));
});

describe.each(FORMS)('%s', (form) => {
  test('keys and strings that differ in one character are kept apart', () => {
    const alike = Array.from({ length: 70 }, (_, length) =>
      Array.from({ length }, (_, at) => `${'a'.repeat(at)}<${'a'.repeat(length - at - 1)}`),
    ).flat();
    const value = [...alike, ...alike].map((text) => ({ [text]: text }));
    deepStrictEqual(parse(format(value, form)), value);
  });

  test('long text comes back whole, and a lone surrogate is found anywhere in it', () => {
    for (let shift = 0; shift < 5; shift++) {
      const text = 'a'.repeat(shift) + `😀\ufffd！'&`.repeat(3000);
      expect(parse(format(text, form))).toBe(text);
      expect(() => format(`${text}\ud800${text}`, form)).toThrow(/U\+D800/);
    }
  });

  test('an array whose first items are the large ones does not leave a huge buffer', () => {
    const bytes = format(['x'.repeat(100_000), ...Array(300).fill(1)], form);
    expect(bytes.buffer.byteLength).toBeLessThanOrEqual(bytes.length * 4);
  });

  test('a map is written without what it inherits', () => {
    const map = Object.create(Object.assign(Object.create(null), { inherited: 1 }));
    expect(parse(format(Object.assign(map, { own: 2 }), form))).toEqual({ own: 2 });
  });
});
