import { describe, expect, it } from 'vitest';
import { LuauError } from '../../src/vm/errors.js';
import { runLuau } from '../support/run-luau.js';
import { countPauses, itDiffers, itPrints } from '../support/luau-examples.js';

describe('a result past a limit', () => {
  itPrints(
    'is refused at once',
    `
    try(string.rep, 'x', 2^30 + 1) --> resulting string too large
    try(table.create, 2^26 + 1, 0) --> table overflow
    try(buffer.create, 2^30 + 1) --> memory allocation error: block too big
    try(unpack, {}, 1, 8000) --> too many results to unpack
    try(string.byte, ('x'):rep(8000), 1, -1) --> stack overflow (string slice too long)
    try(string.unpack, ('b'):rep(8000), ('x'):rep(8000)) --> stack overflow (too many results)
  `,
  );

  itDiffers(
    "is an error too where the limit is the engine's",
    `
    local half = ('x'):rep(2^28)
    try(string.rep, half, 2) --> resulting string too large
    try(table.concat, { half, half }) --> not enough memory
    try(table.concat, table.create(1000, half)) --> not enough memory
    try(string.format, '%s%s', half, half) --> not enough memory
    try(string.gsub, 'ab', '.', function() return half end) --> not enough memory
    try(string.pack, 'c600000000', '') --> not enough memory
  `,
  );

  itDiffers(
    'is a stack overflow for callbacks that nest without end',
    `
    local function replace() return (('a'):gsub('a', replace)) end
    local function order() table.sort({ 1, 2 }, order) end
    print(select(2, pcall(replace)):match('stack overflow'), select(2, pcall(order)):match('stack overflow')) --> stack overflow stack overflow
  `,
  );
});

describe('the host', () => {
  it.each([
    "string.rep('x', 4e6)",
    'table.create(1e6, 0)',
    'buffer.create(4e6)',
    "string.pack('c4000000', '')",
    "table.concat(table.create(40, ('x'):rep(1e5)))",
    "('x'):rep(1e5):gsub('x', ('y'):rep(40))",
    "(','):rep(2e5):split()",
  ])('can refuse the memory for %s', (expression) => {
    const reserve = () => {
      throw new LuauError('refused', 0);
    };
    expect(runLuau(`local _ = ${expression}`, { host: { reserve } })).toBe('error: refused');
  });

  const setup = "local text, list = ('a'):rep(1e6), {} for i = 1, 2e5 do list[i] = i * 7919 % 100003 end";

  it.each([
    "text:find('.-.-.-b')",
    "text:rep(20):find('%d')",
    "text:rep(20):find('ab', 1, true)",
    "text:rep(20):match('^a*$')",
    "text:find(('a'):rep(999) .. 'b', 1, true)",
    "text:gmatch('a-b')()",
    "text:gsub('a', 'b')",
    "text:gsub('a', string.upper)",
    "text:split('')",
    "text:split(('a'):rep(999) .. 'b')",
    'utf8.len(text)',
    'table.sort(list)',
    'table.sort(list, rawequal)',
    'table.concat(list)',
    'table.move(list, 1, #list, 2)',
    'table.find(list, -1)',
    'table.foreach(list, function() end)',
  ])('gets turns during %s', (statement) => {
    expect(countPauses(setup, statement, 10)).toBe(10);
  });
});
