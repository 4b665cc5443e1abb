import fc from 'fast-check';
import { expect, test } from 'vitest';
import { returned, verdict } from './tree.js';

function expectValue(literal, value) {
  expect(returned(`return ${literal}`)).toEqual({ kind: 'constant', value });
}

test.each([
  ['nil', undefined],
  ['true', true],
  ['false', false],
  ['007', 7],
  ['.5', 0.5],
  ['4.', 4],
  ['1.e2', 100],
  ['25E-1', 2.5],
  ['1_000.2_5', 1000.25],
  ['1e999', Infinity],
  ['0XfF', 255],
  ['0_x_10', 16],
  ['0b1_01', 5],
  ['0x20000000000003', 2 ** 53 + 4],
  [`0x${'f'.repeat(30)}`, 2 ** 64],
  [String.raw`'\a\b\f\n\r\t\v\\\'\"\q'`, '\x07\b\f\n\r\t\v\\\'"q'],
  [String.raw`"\0\65\0651\255\x41\xfF"`, '\0AA1\xffA\xff'],
  [String.raw`'\u{41}\u{e9}\u{20AC}\u{1F600}\u{d800}'`, 'A\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80\xed\xa0\x80'],
  ["'a\\z \r\n\t b'", 'ab'],
  ["'a\\z\xa0'", 'a\xa0'],
  ["'a\\\nb\\\r\nc'", 'a\nb\nc'],
  ['[[\r\na\r\n\\n]]', 'a\n\\n'],
  ['[==[\n\n]]]=]]==]', '\n]]]=]'],
  ['`\\{a}\\`\\u{41}`', '{a}`A'],
])('%j', expectValue);

test.each(['1x', '0x', '0b2', '1e', '1e+', '1..2', '1.2.3', '0x1p4', '12i'])('%s is no number', (literal) => {
  expect(verdict(`return ${literal}`)).toBe('1: Malformed number');
});

test.each(['\\xZ', '\\x4', '\\256', '\\u12', '\\u{}', '\\u{41', '\\u{110000}'])(
  '%s is no escape',
  (escape) => {
    expect(verdict(`return '${escape}'`)).toBe('1: String literal contains malformed escape sequence');
  },
);

test('any number reads back from its shortest digits', () => {
  const numbers = fc.double({ min: 0, noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(numbers, (number) => expectValue(String(number), number)),
    { seed: 1, numRuns: 500 },
  );
});

test('any bytes read back from any mix of escapes', () => {
  const spellings = [
    (byte) => `\\${String(byte).padStart(3, '0')}`,
    (byte) => `\\x${byte.toString(16).padStart(2, '0')}`,
    (byte) => (byte > 96 ? String.fromCharCode(byte) : `\\${byte}\\z \n`),
  ];
  const pieces = fc.array(fc.tuple(fc.nat(255), fc.constantFrom(...spellings)));
  fc.assert(
    fc.property(pieces, (list) => {
      const bytes = String.fromCharCode(...list.map(([byte]) => byte));
      expectValue(`"${list.map(([byte, spell]) => spell(byte)).join('')}"`, bytes);
    }),
    { seed: 2, numRuns: 500 },
  );
});

test('an interpolated string holds tables and other interpolated strings', () => {
  expect(returned('return `a\\n{#{ 1 }}{`<{x}>`}z`')).toMatchObject({
    strings: ['a\n', '', 'z'],
    values: [{ operand: { kind: 'table' } }, { strings: ['<', '>'], values: [{ name: 'x' }] }],
  });
});
