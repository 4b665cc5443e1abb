import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Table } from '../../src/vm/table.js';
import { Traversal } from '../../src/vm/traversal.js';
import { itPrints, SEEDED } from '../support/luau-examples.js';
import { runLuau } from '../support/run-luau.js';

describe('a table', () => {
  const key = fc.oneof(
    { weight: 6, arbitrary: fc.integer({ min: -1, max: 24 }).map(String) },
    { weight: 3, arbitrary: fc.integer({ min: 25, max: 140 }).map(String) },
    {
      weight: 3,
      arbitrary: fc.constantFrom(
        "'a'",
        "'b'",
        "'__index'",
        "'un' .. 'named'",
        '1.5',
        '2^31',
        'true',
        'vector.one',
      ),
    },
  );
  const value = fc.constantFrom('nil', 'nil', '1', '0.5', "'text'", 'false');
  // The model is a list of pairs, which asks no more of a table than to be a list.
  const step = fc.oneof(
    { weight: 8, arbitrary: fc.tuple(key, value).map(([k, v]) => `t[${k}] = ${v} note(${k}, ${v})`) },
    { weight: 4, arbitrary: fc.tuple(key, value).map(([k, v]) => `set(${k}, ${v})`) },
    {
      weight: 3,
      arbitrary: fc
        .tuple(key, key, value)
        .map(([k, other, v]) => `do local old = t[${k}] set(${other}, ${v}) set(${k}, old or ${v}) end`),
    },
    {
      weight: 2,
      arbitrary: fc
        .tuple(fc.nat(40), fc.nat(60), fc.constantFrom(1, 3), value)
        .map(([from, count, by, v]) => `for k = ${from + count}, ${from}, -${by} do set(k, ${v}) end`),
    },
    fc.constantFrom(
      'note(#t + 1, 7) table.insert(t, 7)',
      'if #t > 0 then note(#t, nil) table.remove(t) end',
      'for k in t do set(k, nil) end',
      'for k, v in next, t do set(k, v) end',
      'for _ = 1, 3 do local k = next(t) if k ~= nil then set(k, nil) end end',
      'table.clear(t) model = {}',
      't = table.clone(t)',
      "setmetatable(t, { __mode = 'kv' })",
      'setmetatable(t, nil)',
    ),
  );
  const prelude = `
    local model = {}
    local function note(k, v)
      for _, pair in ipairs(model) do if pair[1] == k then pair[2] = v return end end
      table.insert(model, { k, v })
    end
    local function set(k, v) t[k] = v note(k, v) end
    local function check()
      local live, looped, stepped = 0, 0, 0
      for _, pair in ipairs(model) do
        assert(t[pair[1]] == pair[2], 'value')
        if pair[2] ~= nil then live += 1 end
      end
      for k, v in t do looped += 1 assert(rawget(t, k) == v, 'entry') end
      local k = next(t)
      while k ~= nil do stepped += 1 k = next(t, k) end
      assert(looped == live and stepped == live, 'count')
      assert((#t == 0 or t[#t] ~= nil) and t[#t + 1] == nil and #t == rawlen(t), 'border')
      assert(t.a == rawget(t, 'a') and t.b == rawget(t, 'b'), 'field')
    end`;

  it('holds what a list of pairs holds, and always has a border', () => {
    const start = fc.constantFrom('{}', 'table.create(10)', '{ nil, nil }');
    const property = fc.property(start, fc.array(step, { maxLength: 40, size: 'max' }), (first, steps) => {
      expect(
        runLuau(`${prelude} t = ${first}\n${steps.map((text) => `${text} check()\n`).join('')} print('ok')`),
      ).toBe('ok');
    });
    fc.assert(property, { seed: 735, numRuns: 300 });
  });

  it.each([0, 1, 3])('does not grow for ever as a queue whose first %i items stay', (staying) => {
    const queue = new Table();
    for (let tail = 1; tail <= 200_000; tail++) {
      queue.set(tail, tail);
      if (tail > staying + 10) queue.set(tail - 10, undefined);
    }
    expect([queue.length(), queue.get(staying) ?? 0]).toEqual([staying, staying]);
    expect([queue.get(199_990), queue.get(199_991), queue.get(200_000)]).toEqual([
      undefined,
      199_991,
      200_000,
    ]);
    expect((queue.array?.length ?? 0) + (queue.hash?.end ?? 0)).toBeLessThan(100);
  });

  it('has the same order whatever other scripts have been compiled', () => {
    const source = "local t = {} t['rare' .. 'word'] = 1 t.second = 2 for k in t do print(k) end";
    const before = runLuau(source);
    runLuau('local t = {} t.rareword = 1');
    expect(runLuau(source)).toBe(before);
  });

  itPrints(
    'sees each change to its metatable',
    `
    local metatable, name = {}, '__new' .. 'index'
    local t = setmetatable({ 1 }, metatable)
    local function touch() t.x, t[2] = t.x or 'set', 2 print(t.x, t[2], #t) t.x, t[2] = nil, nil end
    touch() --> set 2 2
    metatable.__index = { x = 'inherited' }
    metatable.__len = function() return 9 end
    touch() --> inherited 2 9
    metatable[name] = function() end
    metatable.__index.x = 'changed'
    touch() --> changed nil 9
    table.clear(metatable)
    touch() --> set 2 2
  `,
  );

  itPrints(
    'prefers its own computed key to an inherited field',
    `
    local t = setmetatable({ [true] = 1 }, { __index = { name = 'inherited', greet = print } })
    t['na' .. 'me'], t['gr' .. 'eet'] = 'own', function() print('own method') end
    print(t.name) --> own
    t:greet() --> own method
  `,
  );

  itPrints(
    'gives the same for a computed name, however often that is read',
    `
    local base = { often = 'far' }
    local class = setmetatable({}, { __index = base })
    local tables = { { often = 'own' }, { other = 1, often = false }, { other = 1 }, setmetatable({ other = 1 }, { __index = class }) }
    local name, counts = 'of' .. 'ten', {}
    for _ = 1, 3000 do
      for _, t in tables do counts[tostring(t[name])] = (counts[tostring(t[name])] or 0) + 1 end
    end
    print(counts.own, counts['false'], counts['nil'], counts.far) --> 3000 3000 3000 3000
    tables[1][name], base[name] = nil, 'changed'
    print(tables[1][name], tables[4][name], tables[4].often) --> nil changed changed
  `,
  );

  it('looks at each entry only a few times while `next` drains it', () => {
    const set = new Table();
    for (let i = 0; i < 1000; i++) set.set(`key ${i}`, true);
    const looks = vi.spyOn(set.hash!, 'valueAt');
    let drained = 0;
    for (let key; (key = new Traversal(set).next()) !== undefined; drained++) set.set(key, undefined);
    expect(drained).toBe(1000);
    expect(looks.mock.calls.length).toBeLessThan(5000);
  });

  itPrints(
    'gives `next` a key that was cleared, passed over and set again',
    `
    local set, first, second = {}, {}, {}
    set[first], set[second] = 1, 2
    set[first] = nil
    print((select(2, next(set)))) --> 2
    set[first], set[second] = 3, nil
    print((select(2, next(set)))) --> 3
  `,
  );

  itPrints(
    'shows a walk what is done to a dictionary meanwhile',
    `
    local function walk(change)
      local t, sum = {}, 0
      for i = 1, 12 do t['key' .. i] = 1 end
      for key, value in t do
        sum += value
        if sum == 2 then change(t, key) end
      end
      return sum
    end
    print(walk(table.clear)) --> 2
    print(walk(function(t, own) for key in t do t[key] = if key == own then 1 else 10 end end)) --> 102
    print(walk(function(t) for key in t do t[key] = nil end end)) --> 2
  `,
  );

  itPrints(
    'goes on from any key that `next` is given, whatever it gave last',
    `
    local dictionary, record = {}, { a = 1, b = 2, c = 3 }
    for i = 1, 3 do dictionary['key' .. i] = i end
    for _, t in { dictionary, record } do
      local first = next(t)
      local second = next(t, first)
      local third = next(t, second)
      assert(next(t, first) == second and not pcall(next, t, 'absent') and next(t, second) == third)
      assert(next(t, third) == nil and next(t, second) == third)
    end
    print('ok') --> ok
  `,
  );

  itPrints(
    'finds a name in records that hold their keys in different places',
    `
    local function decode(text)
      local record = {}
      for key, value in text:gmatch('(%w+)=(%w+)') do record[key] = value end
      return record
    end
    local seen = {}
    for i, text in { 'k1=a size=1', 'k1=a k2=b size=2', 'k1=a', 'k1=a size=4 k2=b', 'k1=a k2=b' } do
      local record = decode(text)
      record.size = (record.size or 0) + 10
      seen[i] = record.size .. record['k' .. 1]
    end
    print(table.concat(seen, ' ')) --> 11a 12a 10a 14a 10a
  `,
  );

  it('holds the same before and after its keys are indexed, and so does a clone', () => {
    const property = fc.property(fc.integer({ min: 1, max: 20 }), fc.nat(60), (size, searches) => {
      // Each value is the key of a later entry, so a search meets it first.
      const table = new Table();
      for (let key = -1; key >= -size; key--) table.set(key, key - 1);
      for (let i = 0; i < searches; i++) expect(table.get(-size - 1)).toBeUndefined();
      const copy = table.clone();
      copy.set('own', true);
      for (let key = -1; key >= -size; key--)
        expect([table.get(key), copy.get(key)]).toEqual([key - 1, key - 1]);
      expect([table.get('own'), copy.get('own')]).toEqual([undefined, true]);
    });
    fc.assert(property, SEEDED);
  });

  it('is walked in its own order after a table with the same names in another', () => {
    const source = `
      local function show(t)
        local text = ''
        for name, value in t do text ..= name .. value end
        return text
      end
      print(show({ a = 1, b = 2, c = 3 }), show({ a = 4, c = 5, b = 6 }), show({ b = 7, a = 8 }))`;
    expect(runLuau(source).split(/\s/)).toEqual(['a1b2c3', 'a4c5b6', 'b7a8']);
  });

  itPrints(
    'has the length that scripts count on',
    `
    local made, gapped = table.create(3), {}
    made[3], gapped[3] = true, true
    print(#made, #gapped, #{ nil, 'error' }, #{ true, nil }) --> 3 0 2 1
  `,
  );
});
