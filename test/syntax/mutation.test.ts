import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KEYWORDS, SYMBOLS } from '../../src/syntax/tokens.js';
import { generateProgram } from '../support/program-generator.js';
import { errorOf } from './tree.js';

const TYPED = `
export type Pair<A, B... = ...A> = { read first: A, ["x"]: B.C<(A, A)>?, [number]: <T>(name: T, ...A) -> () }
type function Same(t) return t end
@native @[deprecated { use = 'g' }] const function f<T>(a: typeof(x) & T, ...: T): (T, ...T)
    repeat if a then continue end local b = f<<T>>(a :: T) until a --[=[ why ]=]
    return \`{a}\\u{41}{ { [[x]], 0x1_f, 'a\\z
    b' } }\`
end`;

// prettier-ignore
const FRAGMENTS = [
  ...KEYWORDS, ...SYMBOLS, 'type', 'export', 'const', 'continue', 'typeof', 'x', '1', '0x', '"', "'", '`', '\\',
  '[[', ']]', '--', '--[[', '@', '\n', '\r', '\0', '\xe2\x80', '\xff',
];
const fragment = fc.oneof(fc.constantFrom(...FRAGMENTS), fc.string({ unit: 'binary-ascii', maxLength: 3 }));

/** `errorOf` lets any other exception through. */
function expectTreeOrPlacedError(source: string) {
  const error = errorOf(source);
  if (!error) return;
  const line = source.split('\n')[error.line - 1];
  expect(error.column).toBeGreaterThanOrEqual(1);
  expect(error.column).toBeLessThanOrEqual(line.length + 1);
}

test.each([
  ['a typed program', TYPED, 5000],
  ['a generated program', generateProgram(1), 300],
])('a mutant of %s parses, or has a syntax error at a place in it', (_, original, numRuns) => {
  expect(errorOf(original)).toBeUndefined();
  const edit = fc.record({ at: fc.noBias(fc.nat(original.length)), cut: fc.nat(6), insert: fragment });
  const apply = (source, { at, cut, insert }) => source.slice(0, at) + insert + source.slice(at + cut);
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) =>
      expectTreeOrPlacedError(edits.reduce(apply, original)),
    ),
    { seed: 3, numRuns },
  );
});

test('so does any run of tokens', () => {
  fc.assert(
    fc.property(fc.array(fragment), (parts) => expectTreeOrPlacedError(`x = ${parts.join(' ')}`)),
    { seed: 4, numRuns: 3000 },
  );
});

test('so does a program that is cut short anywhere', () => {
  for (let end = 0; end < TYPED.length; end++) expectTreeOrPlacedError(TYPED.slice(0, end));
});
