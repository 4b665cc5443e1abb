import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { findBuiltin, openStandardLibrary } from '../../src/stdlib/index.js';
import type { Table } from '../../src/vm/table.js';
import { Vm, type VmHost } from '../../src/vm/vm.js';
import { runLuau } from '../support/run-luau.js';
import { itDiffers, itPrints, SEEDED } from '../support/luau-examples.js';

describe('the base library', () => {
  itPrints(
    'names types',
    `
    print(type(nil), type(print), typeof(vector.one), type(buffer.create(0)), typeof(newproxy())) --> nil function vector buffer userdata
    try(type) --> missing argument #1
    try(newproxy, 1) --> invalid argument #1 to 'newproxy' (nil or boolean expected, got number)
  `,
  );

  itPrints(
    'calls __tostring for each value that it prints',
    `
    local function named(name) return setmetatable({}, { __tostring = function() for _ = 1, 3 do end return name end }) end
    print(named('a'), 1, named(2), nil) --> a 1 2 nil
    try(tostring, named({})) --> '__tostring' must return a string
  `,
  );

  itPrints(
    'reads numbers in any base',
    String.raw`
    print(tonumber(' 0x1p4 '), tonumber('1e'), tonumber(nil), tonumber('z', 36), tonumber('8', 8)) --> 16 nil nil 35 nil
    print(tonumber('0xFF', 16), tonumber('0x', 16), tonumber(' 11\n', 2), tonumber(11, 2)) --> 255 nil 3 3
    print(tonumber('-1', 16) == 2^64, tonumber(('f'):rep(40), 16) == 2^64, tonumber('-0', 2)) --> true true 0
    try(tonumber, '1', 37) --> invalid argument #2 to 'tonumber' (base out of range)
  `,
  );

  itPrints(
    'selects from either end',
    `
    try(select, '#', nil, nil) --> 2
    try(select, -2, 'a', 'b', 'c') --> b c
    print(select('#', select(9, 'a'))) --> 0
    try(select, -2, 'a') --> invalid argument #1 to 'select' (index out of range)
  `,
  );

  itPrints(
    'goes around metamethods in the raw functions',
    `
    local t = setmetatable({}, { __index = error, __newindex = error, __len = error })
    print(rawget(rawset(t, 1, 'a'), 1), rawget(t, 2), rawlen(t), rawequal(vector.one, vector.create(1, 1, 1))) --> a nil 1 true
    try(function() rawset({}, nil, 1) end) --> table index is nil
    try(function() rawset(table.freeze({}), 1, 1) end) --> attempt to modify a readonly table
  `,
  );

  itPrints(
    'protects a metatable',
    `
    local t = setmetatable({}, { __metatable = false })
    print(getmetatable(t)) --> false
    try(setmetatable, t, nil) --> cannot change a protected metatable
    try(setmetatable, {}) --> missing argument #2 to 'setmetatable' (nil or table expected)
  `,
  );

  itPrints(
    'changes the globals of one function',
    `
    local function read() return marker end
    local function other() return marker end
    print(setfenv(read, { marker = 1 })(), other(), getfenv(read).marker) --> 1 nil 1
    local function change() setfenv(2, { marker = 2 }) end
    print((function() change() return marker end)()) --> 2
    try(setfenv, print, {}) --> 'setfenv' cannot change environment of given object
    try(getfenv, 99) --> invalid argument #1 to 'getfenv' (invalid level)
  `,
  );

  itPrints(
    'names a loaded chunk',
    String.raw`
    try(loadstring('error("x")', '=plain')) --> plain:1: x
    try(loadstring('error("x")')) --> [string "error("x")"]:1: x
    try(loadstring('local a\nerror("x")')) --> [string "local a..."]:2: x
    print(select(2, pcall(loadstring('error("x")', '@' .. ('ab'):rep(200)))):match('^%.%.%.ab.*():1')) --> 256
    print(loadstring('x x', '@f')) --> nil f:1: Incomplete statement: expected assignment or a function call
  `,
  );

  itPrints(
    'loads the same text afresh each time',
    `
    local text = 'local calls = 0 count = (count or 0) + 1 return function() calls += 1 return calls end'
    local first, second = loadstring(text), loadstring(text)
    local own = {}
    setfenv(second, own)
    local counter = first()
    print(first == second, counter(), counter(), second()(), loadstring(text)()()) --> false 1 2 1 1
    print(getfenv(first).count, own.count) --> 2 1
    try(loadstring('error("x")', '=one')) --> one:1: x
    try(loadstring('error("x")', '=two')) --> two:1: x
    for _ = 1, 2 do print(loadstring('x x', '=f') == nil) end --> true
    --> true
  `,
  );

  it('compiles a text once while it is recent, and keeps only so much', () => {
    const compilations = (between: string) => {
      let count = 0;
      const onCode = (code: string) => void (count += Number(code.includes('424242')));
      const load = "loadstring('return 4242' .. 42)";
      expect(runLuau(`${load} ${between} print(${load}())`, { onCode })).toBe('424242');
      return count;
    };
    expect(compilations("loadstring('return 1')")).toBe(1);
    expect(compilations("loadstring(('-'):rep(1e5))")).toBe(1);
    expect(compilations("for i = 1, 200 do loadstring('return ' .. i) end")).toBe(2);
  });

  it('reads decimal text as the nearest number', () => {
    const digits = fc.stringMatching(/^\d{0,9}$/);
    const text = fc.tuple(digits, fc.constantFrom('', '.', '.', '..'), digits).map((parts) => parts.join(''));
    const property = fc.property(text, (text) => {
      const expected = text === '' || Number.isNaN(Number(text)) ? 'nil' : Number(text).toExponential();
      expect(runLuau(`print(tonumber('${text}') == ${expected})`)).toBe('true');
    });
    fc.assert(property, SEEDED);
  });

  it('has the host collect garbage, and tells the size of its heap', () => {
    let collections = 0;
    const host = { collectGarbage: () => void collections++, heapBytes: () => 5000 };
    expect(runLuau('print(collectgarbage()) print(gcinfo(), collectgarbage("count"))', { host })).toBe(
      '\n4\t4',
    );
    expect(collections).toBe(1);
  });
});

describe("a script's libraries", () => {
  itDiffers(
    'can be changed',
    `
    function string.shout(text) return text:upper() .. '!' end
    print(('hi'):shout(), _G.string == string, _G._G == _G) --> HI! true true
  `,
  );

  it("are no other script's", () => {
    runLuau(
      'string.len = nil math.pi = 3 getmetatable("").__index = nil getmetatable(vector.one).__index = nil',
    );
    expect(runLuau('print(("ab"):len(), math.pi > 3, type(getmetatable(vector.one).__index))')).toBe(
      '2\ttrue\tfunction',
    );
  });

  it('hold the functions that `findBuiltin` gives', () => {
    const vm = new Vm({} as VmHost);
    openStandardLibrary(vm);
    expect(findBuiltin('math.floor')).toBeTypeOf('function');
    expect(findBuiltin('math.floor')).toBe((vm.globals.get('math') as Table).get('floor'));
    expect(findBuiltin('type')).toBe(vm.globals.get('type'));
    for (const path of ['math', 'math.none', 'constructor', 'math.constructor', '__proto__.toString']) {
      expect(findBuiltin(path)).toBeUndefined();
    }
  });
});
