import { describe } from 'vitest';
import { itPrints } from '../support/luau-examples.js';

describe('the order of evaluation', () => {
  itPrints(
    'reads a local when its operator runs, but an upvalue and an argument in their turn',
    `
    local a = 1
    local function bump() a += 10 return 0 end
    print(a + bump()) --> 11
    print((function() return a + bump() end)()) --> 11
    print(a, bump()) --> 21 0
  `,
  );

  itPrints(
    'assigns a local at once unless the statement still reads it',
    `
    local a, b, t = 1, 2, {}
    local function spoil() a = 'spoilt' return 5 end
    a, b = 3, spoil()
    print(a, b) --> spoilt 5
    a, b = b, a
    print(a, b) --> 5 spoilt
    a, t[a] = 6, 'old key'
    print(a, t[5], t[6]) --> 6 old key nil
  `,
  );

  itPrints(
    'evaluates the table and key of a compound assignment once',
    `
    local t, calls = { 1 }, 0
    local function count(value) calls += 1 return value end
    count(t)[count(1)] += count(2)
    print(t[1], calls) --> 3 3
  `,
  );

  itPrints(
    'looks a method up after its arguments, whose results survive __index',
    `
    local function three() return 1, 2, 3 end
    local object = setmetatable({}, { __index = function() select(2, 'x', three()) return function(_, ...) print(...) end end })
    object:method(three()) --> 1 2 3
  `,
  );
});

describe('a fused expression', () => {
  itPrints(
    'runs each metamethod once and in order when its guard fails late',
    `
    local log = {}
    local noisy = setmetatable({}, {
      __index = function(_, key) table.insert(log, key) return 2 end,
      __mul = function() table.insert(log, 'mul') return 10 end,
    })
    local function sum(p, q) return p.x * q.y + noisy * p.y - q.z end
    print(sum({ x = 1, y = 3 }, noisy), table.concat(log, ',')) --> 10 y,mul,z
  `,
  );

  itPrints(
    'reports the line of the operator that failed',
    `
    local function at(t) return t.a +
      t.b * t.c end
    try(at, { a = 1, b = 2 }) --> test:3: attempt to perform arithmetic (mul) on number and nil
  `,
  );

  itPrints(
    'calls whatever has replaced a built-in, for all its results',
    `
    local floor = math.floor
    local function show(x) print(floor(x)) end
    show(1.5) --> 1
    floor = function(x) return x, debug.info(2, 'n') end
    show(1.5) --> 1.5 show
  `,
  );

  itPrints(
    'leaves odd arguments to the built-in',
    `
    local function all(x, n) return bit32.lshift(x, n), bit32.band(x, 255), bit32.lrotate(x, n) end
    print(all(1, 32)) --> 0 1 1
    print(all(3, -1)) --> 1 3 2147483649
    print(all('7', 1.9)) --> 14 7 14
    print(all(1e20, 0)) --> 0 0 0
    local function slice(s, i, j) return s:sub(i, j), s:byte(i) end
    print(slice('abc', -2, 9)) --> bc 98
    print(slice('abc', 3, 1)) -->  99
  `,
  );
});

describe('indexing nil', () => {
  itPrints(
    'quotes the key up to a zero byte',
    String.raw`
    try(function(t) return t['a\0b'] end) --> test:2: attempt to index nil with 'a'
  `,
  );
});

describe('the floor division of vectors', () => {
  itPrints(
    'does not round the quotient to 32 bits first',
    `
    local function divide(a, b) return a // b end
    print(divide(vector.create(10, 10, 1), 0.1)) --> 99, 99, 9
  `,
  );
});

describe('closures', () => {
  itPrints(
    'get a fresh variable for each turn of a loop, shared across a suspension',
    `
    local getters = {}
    local step = coroutine.wrap(function()
      for i = 1, 2 do
        local doubled = i
        getters[i] = function() return i .. ':' .. doubled end
        coroutine.yield()
        doubled *= 2
      end
    end)
    step() step() step()
    print(getters[1](), getters[2]()) --> 1:2 2:4
  `,
  );

  itPrints(
    'keep their own globals after setfenv, and hand them to the closures that they make',
    `
    shared = 'common'
    local function make() return function() return shared, function() return shared end end end
    local first, second = make(), make()
    setfenv(first, { shared = 'own' })
    local own, inner = first()
    print(own, inner(), (second())) --> own own common
  `,
  );
});

describe('calls', () => {
  itPrints(
    'nest 19,000 deep, and overflow catchably',
    `
    local function dive(n) return if n == 0 then 0 else 1 + dive(n - 1) end
    print(dive(19000)) --> 19000
    try(dive, 1e6) --> test:2: stack overflow
    print(dive(10)) --> 10
  `,
  );

  itPrints(
    'yield through pcall and iterators, but not through a metamethod',
    `
    local run = coroutine.wrap(function()
      pcall(function() for _ in function() coroutine.yield('iterator') end do end end)
      try(function() return setmetatable({}, { __index = function() coroutine.yield() end }).x end)
    end)
    print(run()) --> iterator
    run() --> attempt to yield across metamethod/C-call boundary
  `,
  );

  itPrints(
    'give an error the position of the level that it names, across pcall',
    `
    local function blame(level) error('fault', level) end
    local function middle(level) local _, message = pcall(blame, level) return message end
    print(middle(1)) --> test:2: fault
    print(middle(2)) --> fault
    print(middle(3)) --> test:3: fault
    print(middle(4)) --> test:7: fault
  `,
  );

  itPrints(
    'go through __namecall for a userdata',
    `
    local proxy = newproxy(true)
    getmetatable(proxy).__namecall = function(_, n) return n + 1 end
    print(proxy:anything(1)) --> 2
  `,
  );
});
