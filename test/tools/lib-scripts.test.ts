import { expect, test } from 'vitest';
import { parse } from '../../src/syntax/index.js';
import { readLibScripts, stripLuau } from '../../tools/lib-scripts.mjs';

const TRICKY = `local a = '-- no' .. "\\" --[[ no" .. [==[ ]] -- no
  indented ]==] --[=[ long
comment ]=] local b = \`x -- {\`{ {1} } }\`} \\{ \\u{41} {'}'} \` -- gone
local c: Array<number> = t[ [[k]] ] - -1 .. 2 .. .5 .. ...`;

/** Columns change. Everything else, the lines too, must not. */
const treeOf = (source) =>
  JSON.stringify(parse(source), (key, value) => (key === 'column' ? undefined : value));

test.each([['a tricky sample', TRICKY], ...readLibScripts()])(
  'stripping keeps the tree of %s',
  (_name, source) => {
    const stripped = stripLuau(source);
    expect(stripped.length).toBeLessThan(source.length);
    expect(treeOf(stripped)).toBe(treeOf(source));
  },
);
