import { expect, test } from 'vitest';
import { printed, raised, run } from '../values/support.js';

const WRAP = "local function wrap(value) return LL.setdtor('test', value, function() end) end";

test('a proxy forwards indexing, length and every kind of iteration', async () => {
  const source = `${WRAP}
    local target = { 10, 20 }
    local proxy, sum = wrap(target), 0
    proxy[3] = 30
    for _, n in proxy do sum += n end
    for _, n in pairs(proxy) do sum += n end
    for _, n in ipairs(proxy) do sum += n end
    return type(proxy), proxy._target == target, #proxy, proxy[1], sum, proxy, next(proxy, 2)`;
  expect(await run(source)).toEqual(['userdata', true, 3, 10, 180, [10, 20, 30], 3, 30]);
});

test('a proxy forwards calls, operators, comparisons and tostring', async () => {
  const source = `${WRAP}
    local seven, two = wrap(7), wrap(2)
    return { wrap(math.max)(1, 5), seven + 1, 1 - seven, seven * two, seven / 2, seven // two, seven % 2, two ^ 3, -two },
      { seven .. '!', tostring(two) }, { two < seven, seven <= two, two == wrap(2) }`;
  expect(await run(source)).toEqual([
    [5, 8, -6, 14, 3.5, 3, 1, 8, -2],
    ['7!', '2'],
    [true, false, true],
  ]);
});

test("the target's own metamethods apply, and may block", async () => {
  const source = `${WRAP}
    local proxy = wrap(setmetatable({}, {
      __index = function(_, key) return later(key) end,
      __iter = function() return ipairs { later('item') } end,
    }))
    for _, item in proxy do return item, proxy.name end`;
  expect(await run(source, { later: async (value) => value })).toEqual(['item', 'name']);
});

test('_target is read-only, and the arguments are checked', async () => {
  expect(await raised(`${WRAP} wrap({})._target = 1`)).toContain('read-only');
  expect(await raised("LL.setdtor('test', {})")).toBe("missing argument #3 to 'setdtor' (function expected)");
});

test('each destructor runs once when the script ends, last first', async () => {
  expect(await printed("a = LL.setdtor('a', 1, print) b = LL.setdtor('b', 2, print) print(0)")).toEqual([
    '0',
    '2',
    '1',
  ]);
});
