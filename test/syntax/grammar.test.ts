import { describe, expect, test } from 'vitest';
import { parse } from '../../src/syntax/index.js';
import { nodesOf, returned } from './tree.js';

function bracketed(node) {
  if (node.kind === 'binary') return `[${bracketed(node.left)} ${node.operator} ${bracketed(node.right)}]`;
  if (node.kind === 'unary') return `[${node.operator} ${bracketed(node.operand)}]`;
  if (node.kind === 'group') return `(${bracketed(node.inner)})`;
  if (node.kind !== 'ifExpression') return node.name;
  return `[${bracketed(node.condition)} ? ${bracketed(node.then)} : ${bracketed(node.otherwise)}]`;
}

test.each([
  ['a or b and c == d .. e + f * g ^ h', '[a or [b and [c == [d .. [e + [f * [g ^ h]]]]]]]'],
  ['a ^ b % c - d .. e <= f and g or h', '[[[[[[[a ^ b] % c] - d] .. e] <= f] and g] or h]'],
  ['a - b - c // d / e', '[[a - b] - [[c // d] / e]]'],
  ['a .. b .. c', '[a .. [b .. c]]'],
  ['(a .. b) .. c', '[([a .. b]) .. c]'],
  ['a ^ b ^ c', '[a ^ [b ^ c]]'],
  ['-a ^ -b * #c', '[[- [a ^ [- b]]] * [# c]]'],
  ['not a == b', '[[not a] == b]'],
  ['-a :: number + b', '[[- (a)] + b]'],
  ['a + if b then c elseif d then e else f + g', '[a + [b ? c : [d ? e : [f + g]]]]'],
])('%s groups as %s', (source, expected) => {
  expect(bracketed(returned(`return ${source}`))).toBe(expected);
});

test('a chunk is a vararg function', () => {
  const chunk = {
    kind: 'function',
    name: '',
    line: 1,
    parameters: [],
    isVararg: true,
    upvalues: [],
    body: [],
  };
  expect(parse('-- nothing\r\n--[=[ at\r\nall ]=]\0\0')).toEqual(chunk);
});

test.each([
  ['local a: number?, b: { [string]: (x: T) -> ...U } = 1', 'local a, b = 1'],
  ['const a = 1', 'local a = 1'],
  ['type A<T, U = T, V... = ...T> = | "a" | true | nil | M.B<(T, U), V..., (T)?> f()', 'f()'],
  ['export type A = & { read x: T, write ["y"]: U; } & { T } & typeof(f(1)) f()', 'f()'],
  ['type A = <T...>(T...) -> () -> (T, ...U) f()', 'f()'],
  ['export type function F(t) return t end f()', 'f()'],
  ['function f<T, U...>(a: T, ...: U...): (T, U...) end', 'function f(a, ...) end'],
  ['f<<T, (U, V)>>(1) o:m<<>>"s" g<<A<B>>>{}', 'f(1) o:m("s") g({})'],
  ['for i: number = 1, 2 do end for k: K, v: V in t do end', 'for i = 1, 2 do end for k, v in t do end'],
  ['@native @[checked, deprecated { use = "g" }] local function f() end', 'local function f() end'],
  ['return @native function() end', 'return function() end'],
  ['t = { a = 1; 2, }; f();', 't = { ["a"] = 1, 2 } f()'],
])('%s gives the tree of %s', (source, plain) => {
  expect(parse(source)).toEqual(parse(plain));
});

test.each(['type', 'export', 'continue', 'const'])('%s is also an ordinary name', (word) => {
  const { body } = parse(`while x do ${word} = 1 ${word}(1) ${word}.x += 1 ${word} 's' ${word}, y = 1 end`);
  expect(body[0].body.map(({ kind }) => kind)).toEqual(['assign', 'call', 'compound', 'call', 'assign']);
});

test.each(['+', '-', '*', '/', '//', '%', '^', '..'])('%s= is a compound assignment', (operator) => {
  expect(parse(`t.x ${operator}= 1`).body).toMatchObject([{ kind: 'compound', operator }]);
});

describe('names', () => {
  /** For each use of a name, the number of its declaration, or `global`. */
  const resolve = (source) =>
    nodesOf(parse(source))
      .filter(({ node }) => node.kind === 'local' || node.kind === 'global')
      .map(({ node }) => node.local?.id ?? 'global');

  test.each([
    ['local a = a return a', ['global', 0]],
    ['local a do local a return a end return a', [1, 0]],
    ['local a, a return a', [1]],
    ['local function f() return f end local g = function() return g end', [0, 'global']],
    ['for i = i, 2 do return i end return i', ['global', 0, 'global']],
    ['for k, v in v do return v end', ['global', 1]],
    ['repeat local a until a return a', [0, 'global']],
    ['if a then local a elseif a then else return a end', ['global', 'global', 'global']],
    ['function t:m(a) return self, a end return self', ['global', 0, 1, 'global']],
    ['local constructor return constructor, __proto__', [0, 'global']],
  ])('%s', (source, expected) => expect(resolve(source)).toEqual(expected));

  test('each function on the way to a use has the upvalue, once', () => {
    const outer = returned('local a, b, c return function(d) b = 1 return function() return a, a, d end end');
    const namesOf = ({ upvalues }) => upvalues.map(({ name }) => name);
    expect([namesOf(outer), namesOf(outer.body[1].values[0])]).toEqual([
      ['b', 'a'],
      ['a', 'd'],
    ]);
  });

  test('a local knows whether it is assigned and whether it is captured', () => {
    const source = `local a, b, c, d, e
      a += 1 function b() c.x = 1 d = 1 local _: typeof(e) end`;
    expect(parse(source).body[0].locals.map((local) => [local.isAssigned, local.isCaptured])).toEqual([
      [true, false],
      [true, false],
      [false, true],
      [true, true],
      [false, false],
    ]);
  });
});
