import { describe, expect, test } from 'vitest';
import {
  MAX_LIST_LENGTH,
  MAX_LOCALS,
  MAX_NESTING,
  MAX_SOURCE_BYTES,
  MAX_TREE_DEPTH,
  MAX_UPVALUES,
  parse,
} from '../../src/syntax/index.js';
import { nodesOf, verdict } from './tree.js';

const TOO_DEEP = /^1: Exceeded allowed recursion depth; simplify your /;

/** `count` copies, with each `#` as the number of the copy. */
const numbered = (count, text, separator = '\n') =>
  Array.from({ length: count }, (_, index) => text.replaceAll('#', index + 1)).join(separator);

test.each([
  ['x = ', '(', '1', ')'],
  ['x = ', '{', '', '}'],
  ['x = ', 'f(', '', ')'],
  ['x = ', 'f{', '', '}', 2],
  ['x = ', 't[', '1', ']'],
  ['x = ', 'not ', '1', ''],
  ['x = ', 'a ^ ', '1', ''],
  ['x = ', '`{', '1', '}`'],
  ['x = ', 'if a then ', '1', ' else 2'],
  ['x = ', 'function() return ', '1', ' end', 2],
  ['', 'do ', '', 'end '],
  ['', 'if a then else ', '', 'end '],
  ['', 'repeat ', '', 'until a '],
  ['', 'function f() ', '', 'end '],
  ['', 'type function f() ', '', 'end '],
  ['type T = ', '{', 'a', '}'],
  ['type T = ', 'A<', 'a', '>'],
  ['type T = ', '() -> ', 'a', ''],
  ['type T = ', 'typeof(a :: ', 'a', ')', 2],
])('nesting of %s%s is limited', (start, open, middle, close, levels = 1) => {
  const nested = (count) => start + open.repeat(count) + middle + close.repeat(count);
  expect(verdict(nested(250 / levels))).toBe('ok');
  expect(verdict(nested(MAX_NESTING + 1))).toMatch(TOO_DEEP);
  expect(verdict(nested(50_000))).toMatch(TOO_DEEP);
});

describe.each([
  ['a', ' + a', ''],
  ['a', ' or a', ''],
  ['a', ' .. a', ''],
  ['a', '.b', ''],
  ['a', '[1]', ''],
  ['a', '()', ''],
  ['a', ':b(1)', ''],
  ['if a then a', ' elseif a then a', ' else a'],
])('a chain of %s%s', (start, link, end) => {
  const chain = (count) => start + link.repeat(count) + end;

  test('may be nearly as long as the tree may be deep', () => {
    expect(verdict(`x = ${chain(MAX_TREE_DEPTH - 10)}`)).toBe('ok');
    expect(verdict(`x = ${chain(MAX_TREE_DEPTH)}`)).toMatch(TOO_DEEP);
  });

  test('adds nothing to the depth of its neighbors', () => {
    const long = chain(900);
    expect(verdict(`x = { ${long}, ${long} } f(${long}, ${long}); (${long}).x, (${long}).y = 1`)).toBe('ok');
  });

  test.each([
    (inner, count) => `(${inner})${' + a'.repeat(count)}`,
    (inner, count) => `(function() x = ${inner} y = 1 end)${'.b'.repeat(count)}`,
    (inner, count) => `${'a .. '.repeat(count)}(${inner})`,
    (inner, count) => `if a then a ${'elseif a then a '.repeat(count)} else ${inner}`,
  ])('counts towards the chain around it (%#)', (around) => {
    const depths = nodesOf(parse(`x = ${around(chain(490), 490)}`)).map(({ depth }) => depth);
    expect(Math.max(...depths)).toBeLessThanOrEqual(MAX_TREE_DEPTH);
    expect(verdict(`x = ${around(chain(505), 505)}`)).toMatch(TOO_DEEP);
  });
});

test('what is flat in the tree has no limit', () => {
  expect(parse(`if a then ${'elseif a then '.repeat(5000)} end`).body[0].branches).toHaveLength(5001);
  expect(parse('a.b.c()'.repeat(5000).replaceAll(')', ');')).body).toHaveLength(5000);
  expect(verdict(`x = { ${'a.b + 1, '.repeat(5000)} } type T = ${numbered(5000, 'T#', '|')}`)).toBe('ok');
});

test('source has a largest size', () => {
  expect(verdict(' '.repeat(MAX_SOURCE_BYTES))).toBe('ok');
  expect(verdict(' '.repeat(MAX_SOURCE_BYTES + 1))).toMatch(/^1: Source of \d+ bytes exceeded limit/);
});

describe('locals', () => {
  const tooMany = '201: Out of local registers when trying to allocate a201: exceeded limit 200';

  test('are limited while they are in scope together', () => {
    const most = numbered(MAX_LOCALS, 'local a# = f()');
    expect(verdict(`do ${most} end ${most} function g() ${most} end`)).toBe('ok');
    expect(verdict(`${most}\nlocal function a201() end`)).toBe(tooMany);
  });

  test('do not count if they are constants', () => {
    expect(verdict(`local one = 1 ${numbered(300, 'local a#, b# = -(one + #)')}`)).toBe('ok');
    expect(verdict(numbered(300, 'local a# = 1 a# += 1'))).toBe(tooMany);
  });

  test('are counted only in a program that has no other error', () => {
    expect(verdict(`${numbered(300, 'local a# = f()', ' ')} end`)).toBe("1: Expected <eof>, got 'end'");
  });
});

test('upvalues are limited', () => {
  const using = (count) => `${numbered(150, 'local a# = f()')} function g() ${numbered(150, 'local b# = f()')}
    return function() ${numbered(150, 'x = a#')} ${numbered(count - 150, 'x = b#')} end end`;
  expect(verdict(using(MAX_UPVALUES))).toBe('ok');
  expect(verdict(using(MAX_UPVALUES + 1))).toBe(
    '200: Out of upvalue registers when trying to allocate b51: exceeded limit 200',
  );
});

test.each([
  ['f(', ')', 'Out of registers when trying to allocate 257 registers: exceeded limit 255'],
  ['', '= f()', 'Out of registers when trying to allocate 256 registers: exceeded limit 255'],
  ['return ', '', 'Exceeded return count limit; simplify the code to compile'],
])('the list in %s...%s is limited', (start, end, message) => {
  expect(verdict(start + numbered(MAX_LIST_LENGTH - 1, 'a#', ',') + end)).toBe('ok');
  expect(verdict(start + numbered(MAX_LIST_LENGTH + 1, 'a#', ',') + end)).toBe(`1: ${message}`);
});
