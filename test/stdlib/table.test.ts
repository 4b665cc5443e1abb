import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runLuau } from '../support/run-luau.js';
import { itPrints, SEEDED } from '../support/luau-examples.js';

describe('the table library', () => {
  itPrints(
    'inserts and removes, in range or not',
    `
    local t = { 'b' }
    table.insert(t, 1, 'a') table.insert(t, 'c') table.insert(t, 9, 'far')
    print(table.remove(t, 1), select('#', table.remove(t, 5)), table.concat(t, '', 1, 2), t[9], table.maxn(t)) --> a 0 bc far 9
    try(table.insert, t, 1, 2, 3) --> wrong number of arguments to 'insert'
  `,
  );

  itPrints(
    'joins, packs and unpacks',
    `
    print(table.concat({ 1, 'a', 1e100 }, ', '), #table.concat(table.create(9000, 'ab'), '-')) --> 1, a, 1e+100 26999
    try(table.concat, { 1, {} }) --> invalid value (table) at index 2 in table for 'concat'
    print(table.pack(1, nil).n, table.unpack({ [0] = 'z', 'a' }, -1, 2)) --> 2 nil z a nil
  `,
  );

  itPrints(
    'finds up to the first nil, with __eq',
    `
    local alike = { __eq = function(a, b) return a.id == b.id end }
    print(table.find({ 1, setmetatable({ id = 1 }, alike) }, setmetatable({ id = 1 }, alike))) --> 2
    print(table.find({ 1, nil, 3 }, 3), table.find({ 5, 5 }, 5, 2), table.find({ vector.one }, vector.create(1, 1, 1))) --> nil 2 1
    local long = table.create(1e5, 0) long[99999] = 1
    print(table.find(long, 1)) --> 99999
    local whole, halves = table.create(2 ^ 20 + 1, -1), table.create(2000, 0.5)
    print(#whole, whole[0], whole[2 ^ 20 + 1], #halves, halves[0], halves[1], halves[2000]) --> 1048577 nil -1 2000 nil 0.5 0.5
  `,
  );

  itPrints(
    'moves long, overlapping and sparse ranges',
    `
    local t = {}
    for i = 1, 1e4 do t[i] = i end
    table.move(t, 1, 1e4, 5001)
    print(#t, t[5000], t[5001], t[15000]) --> 15000 5000 1 10000
    local gapped = { 1.5, 2.5, 3.5, 4.5 }
    gapped[2] = nil
    print(table.unpack(table.move(gapped, 1, 4, 2, { 'a', 'b' }), 1, 5)) --> a 1.5 nil 3.5 4.5
    local sparse = table.move({ [-5e8] = 'a', [5e8] = 'b' }, -1e9, 1e9, -1e9 + 1, { 'gone' })
    print(sparse[-5e8 + 1], sparse[5e8 + 1], sparse[1]) --> a b nil
    try(table.move, {}, 1, 5, 2^31 - 2) --> invalid argument #4 to 'move' (destination wrap around)
  `,
  );

  itPrints(
    'changes no frozen table',
    `
    local frozen = table.freeze({ 2, 1 })
    for _, change in { table.clear, table.remove, table.sort, function(t) table.insert(t, 1) end } do
      assert(select(2, pcall(change, frozen)) == 'attempt to modify a readonly table')
    end
    print(table.isfrozen(frozen), table.isfrozen(table.clone(frozen)), unpack(frozen)) --> true false 2 1
    try(table.freeze, frozen) --> invalid argument #1 to 'freeze' (table is already frozen)
  `,
  );

  itPrints(
    'visits entries until the function returns something',
    `
    print(table.foreach({ x = 1 }, function(key, value) return key .. value end)) --> x1
    print(table.foreachi({ 5, 6, 7 }, function(key, value) if value == 6 then return key end end)) --> 2
  `,
  );

  it('treats a list as an array, however the table holds it', () => {
    const starts = fc.constantFrom('{}', '{ [{}] = 1 }', "setmetatable({ 0, 0 }, { __mode = 'v' })");
    const steps = fc.array(
      fc.tuple(
        fc.constantFrom('insert', 'insert', 'remove', 'move', 'sort', 'clear'),
        fc.nat(),
        fc.nat(),
        fc.nat(),
      ),
      { size: 'medium' },
    );
    const property = fc.property(starts, fc.nat(60), steps, (start, size, operations) => {
      const model = Array.from({ length: size }, (_, index) => index);
      const lines = [`local t = ${start} t[2], t[1] = nil for i = 1, ${size} do t[i] = i - 1 end`];
      for (const [name, a, b, c] of operations) {
        const [gap, index] = [a % (model.length + 1), b % model.length];
        if (name === 'insert') {
          model.splice(gap, 0, b);
          lines.push(`table.insert(t, ${gap + 1}, ${b})`);
        } else if (name === 'sort') {
          model.sort((x, y) => x - y);
          lines.push('table.sort(t)');
        } else if (name === 'clear' && a % 5 === 0) {
          model.length = 0;
          lines.push('table.clear(t)');
        } else if (name === 'remove' && model.length > 0) {
          lines.push(`assert(table.remove(t, ${index + 1}) == ${model.splice(index, 1)})`);
        } else if (name === 'move' && model.length > 0) {
          const moved = model.slice(index, index + (c % 9));
          model.splice(gap, moved.length, ...moved);
          lines.push(`table.move(t, ${index + 1}, ${index + moved.length}, ${gap + 1})`);
        }
      }
      expect(runLuau(`${lines.join('\n')} print(#t, table.concat(t, ','))`)).toBe(
        `${model.length}\t${model}`,
      );
    });
    fc.assert(property, SEEDED);
  });
});

describe('table.sort', () => {
  itPrints(
    "leaves equal items in the reference's order",
    `
    local t = {}
    for i = 1, 12 do t[i] = i end
    table.sort(t, function(a, b) return a % 3 < b % 3 end)
    print(unpack(t)) --> 12 9 3 6 1 4 7 10 2 8 11 5
    local zeros = { 0, -0, 0, -0, 1 }
    table.sort(zeros)
    print(unpack(zeros)) --> 0 -0 0 -0 1
  `,
  );

  itPrints(
    'uses __lt, and refuses what has no order',
    `
    local boxed = { __lt = function(a, b) return a[1] < b[1] end }
    local t = { setmetatable({ 2 }, boxed), setmetatable({ 3 }, boxed), setmetatable({ 1 }, boxed) }
    table.sort(t)
    print(t[1][1], t[2][1], t[3][1]) --> 1 2 3
    try(function() table.sort({ 1, 'a' }) end) --> attempt to compare string < number
    try(table.sort, { 1, 2, 3, 4, 5 }, function() return true end) --> invalid order function for sorting
    try(table.sort, t, function() table.insert(t, 1) end) --> table modified during sorting
  `,
  );

  itPrints(
    'stays fast against an order function that makes each pivot the worst',
    `
    local t, ranks, ranked, candidate, comparisons = {}, {}, 0, nil, 0
    for i = 1, 500 do t[i] = i end
    table.sort(t, function(a, b)
      comparisons += 1
      if not ranks[a] and not ranks[b] then ranked += 1 ranks[if a == candidate then a else b] = ranked end
      candidate = if not ranks[a] then a elseif not ranks[b] then b else candidate
      return (ranks[a] or math.huge) < (ranks[b] or math.huge)
    end)
    for i = 2, 500 do assert((ranks[t[i - 1]] or math.huge) <= (ranks[t[i]] or math.huge)) end
    print(comparisons) --> 15371
  `,
  );

  itPrints(
    'sorts lists that are too long for one step',
    `
    local numbers, strings = {}, {}
    for i = 1, 4e4 do numbers[i] = i * 7919 % 40009 / 2 strings[i] = tostring(numbers[i]) end
    table.sort(numbers) table.sort(strings)
    for i = 2, 4e4 do assert(numbers[i - 1] < numbers[i] and strings[i - 1] < strings[i]) end
    print(numbers[1], strings[4e4]) --> 0.5 9999.5
  `,
  );

  itPrints(
    'gives a long reserved list its slots, whatever is stored first',
    `
    local last, far, copy, moved = table.create(2000), table.create(2000), table.clone(table.create(2000)), table.create(2000)
    print(#last, next(last), last[1]) --> 0 nil nil
    last[2000], far[5000], copy[2000] = 0.5, 'far', true
    table.move({ 1, 2 }, 1, 2, 1, moved)
    table.insert(far, 'first')
    print(#last, #far, far[5000], #copy, #moved) --> 2000 1 far 2000 2
    moved[2000] = 3
    print(#moved) --> 2000
  `,
  );

  itPrints(
    'keeps a clone of a dictionary apart from its source, whichever changes first',
    `
    local source = {}
    for i = 1, 20 do source['k' .. i], source[i * 100] = i, i end
    local first, second = table.clone(source), table.clone(source)
    first['k' .. 21], source['k' .. 22], second['k' .. 1] = 'first', 'source', nil
    for i = 1, 100 do second[i] = i end
    for _, t in { source, first, second } do print(t['k' .. 1], t['k' .. 21], t['k' .. 22], t[100], t[200]) end
    --> 1 nil source 1 2
    --> 1 first nil 1 2
    --> nil nil nil 100 2
  `,
  );

  it('sorts any list, wherever it is suspended', () => {
    const property = fc.property(fc.array(fc.nat(50), { size: 'medium' }), (items) => {
      const source = `local t = {${items}} table.sort(t, function(a, b) return a > b end) print(table.concat(t, ','))`;
      expect(runLuau(source, { alwaysPause: true, room: 0 })).toBe(`${items.toSorted((a, b) => b - a)}`);
    });
    fc.assert(property, SEEDED);
  });
});
