// The expected names and lines are what Luau 735 reports. `|` stands for a line break.

import { describe, expect, test } from 'vitest';
import { parse } from '../../src/syntax/index.js';
import { nodesOf } from './tree.js';

describe.each(['\n', '\r\n'])('with %j for a line break', (lineBreak) => {
  const first = (kind, source) =>
    nodesOf(parse(source.replaceAll('|', lineBreak)).body).find(({ node }) => node.kind === kind).node;

  test.each([
    ['local|function|f()|end', 'f', 2],
    ['const function f() end', 'f', 1],
    ['function a.b.c() end', 'c', 1],
    ['function a:m() end', 'm', 1],
    ['@native|function f() end', 'f', 1],
    ['t = {|a = function() end }', 'a', 2],
    ['t = { ["a"] = function() end }', '', 1],
    ['t = { a = (function() end) }', '', 1],
    ['local f =|function() end', '', 2],
    ['t.a = function() end', '', 1],
  ])('%s is named %j, on line %i', (source, name, line) => {
    expect(first('function', source)).toMatchObject({ name, line });
  });

  test.each([
    ['local t x = t|.|a', 'index', 3],
    ['x = t|[|k|]', 'index', 3],
    ['local k x = t|[|k|]', 'index', 1],
    ['t|.|a|=|1', 'index', 1],
    ['t|[|k|]|=|1', 'index', 3],
    ['t|.|f(|1|)', 'call', 3],
    ['f|{|}', 'call', 1],
    ['t|:|m(|1|)', 'method', 3],
    ['x = a|+|b', 'binary', 3],
    ['x = a|+|1', 'binary', 1],
    ['x = a|<|1', 'binary', 3],
    ['local b x = a|+|b', 'binary', 1],
    ['local b = f() function g() x = a|+|b end', 'binary', 3],
    ['x = a|+|f(|1|)', 'binary', 3],
    ['x = a|..|b|..|c', 'binary', 5],
    ['x = -|a', 'unary', 2],
    ['local a|a|+=|1', 'compound', 2],
    ['local a|a|..=|1', 'compound', 4],
    ['x = {|1,|[k] = 2,|3 }', 'table', 3],
    ['for i = a,|b,|c|do end', 'numericFor', 3],
    ['for k in|a|do end', 'genericFor', 2],
    ['--[[|]] x = [[||]] .. "\\z|\\|" f()', 'call', 6],
  ])('in %s, the %s fails on line %i', (source, kind, line) => {
    expect(first(kind, source).line).toBe(line);
  });
});
