import { expect, test } from 'vitest';
import { parse } from '../../src/syntax/index.js';
import { readLibScripts } from '../../tools/lib-scripts.mjs';
import { minifyLuau } from '../../tools/minify-luau.mjs';
import { generateProgram } from '../support/program-generator.js';

const TRICKY = `local first = '-- no\\0001\\'' .. "\\" \\\\ \\255" .. [==[ ]] -- no
  indented ]==] --[=[ long
comment ]=] local second = \`x -- {\`{ {1} } }\`} \\{ \\\` \\u{41} {'}'} \` -- gone
local third: Array<number> = a[ [[k]] ] - -1 .. 2 .. .5 .. ... .. 1e999
print(first); (print :: any)(b.c, { ['end'] = 1, ['f'] = function() end, g = function() end })
local forward
function forward(shadowed)
  repeat local shadowed = shadowed until shadowed
  do local first = function(unused) return function() return second, unused end end end
  return if first then 1 elseif third then 2 else -2 ^ -shadowed
end
function a.b:method(...) for index = 1, 2, 3 do self[index] //= 2 continue end end
local ${Array.from({ length: 120 }, (_, index) => `many${index}`)}
return many0, many60, many119`;

/** A local is known by its `id`. Of the lines, only those of functions stay. */
function treeOf(source) {
  return JSON.stringify(parse(source), function (key, value) {
    if (key === 'name' && 'id' in this) return undefined;
    return key === 'line' && this.kind !== 'function' ? undefined : value;
  });
}

function checkMinified(source) {
  const minified = minifyLuau(parse(source));
  expect(minified.length).toBeLessThan(source.length);
  expect(treeOf(minified)).toBe(treeOf(source));
}

test.each([['a tricky sample', TRICKY], ...readLibScripts()])('%s keeps its tree', (_name, source) =>
  checkMinified(source),
);

test('so do random programs', () => {
  for (let seed = 0; seed < 50; seed++) checkMinified(generateProgram(seed));
});

test('types, comments and the names of locals go', () => {
  const source = 'local count: number = 1 -- one\nlocal function add(step: number) count += step end';
  expect(minifyLuau(parse(source))).toBe('local a=1\nlocal function add(b)a+=b end');
});
