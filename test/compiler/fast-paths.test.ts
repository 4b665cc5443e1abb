// What the compiler computes in place must be what the library and the operators give.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { itPrints, SEEDED } from '../support/luau-examples.js';
import { runLuau } from '../support/run-luau.js';

const PRELUDE = `
  local function same(...) return ... end
  local function show(...)
    local values = table.pack(...)
    for i = 1, values.n do
      local value = values[i]
      if type(value) == 'buffer' then value = string.format('%q', buffer.tostring(value)) end
      if type(value) == 'table' then
        local items = { #value, tostring(getmetatable(value) ~= nil) }
        for key, item in next, value do table.insert(items, tostring(key) .. type(item)) end
        value = table.concat(items, ' ')
      end
      values[i] = string.gsub(tostring(value), '0x%x+', '')
    end
    return table.concat(values, ',', 1, values.n)
  end
  local Class, Weak, Locked = {}, { __mode = 'v' }, { __metatable = 1 }
  setmetatable({}, Class) setmetatable({}, Weak)
`;

const number = fc.constantFrom(
  ...'0 -0 1 2 3 4 7 8 31 32 255 256 -1 -5 1.5 0.1 2^31 2^32 2^53 1e20 1e-40 math.huge 0/0'.split(' '),
);
const string = fc.constantFrom("''", "'a'", "'hello'", "'3'");
const vector = fc.tuple(number, number, number).map((parts) => `vector.create(${parts.join(', ')})`);
const table = fc.constantFrom(
  ...['{}', '{ 1 }', '{ 1, 2 }', '{ 1, nil, 3 }', '{ [2] = 1 }', '{ x = 1 }', 'table.create(3)'],
  ...['table.freeze({ 1 })', 'setmetatable({ 1 }, Weak)', 'setmetatable({}, Locked)', 'Class', 'Weak'],
);
const buffer = fc.constant("buffer.fromstring('0123456789')");
const anything = fc.oneof(number, string, vector, table, buffer, fc.constantFrom('nil', 'false', 'true'));
const KINDS = { n: number, s: string, v: vector, t: table, b: buffer, a: anything };

const TYPES = ['i8', 'u8', 'i16', 'u16', 'i32', 'u32', 'f32', 'f64'];
/** The built-ins, by the kinds of their arguments. */
const BUILTINS = {
  n: 'math.abs math.floor math.sqrt bit32.bnot string.char',
  nn: 'math.min math.max math.pow bit32.band bit32.lshift bit32.arshift bit32.rrotate string.char vector.create',
  nnn: 'math.clamp math.max bit32.bxor bit32.extract vector.create',
  s: 'string.len string.byte',
  sn: 'string.byte string.sub',
  snn: 'string.sub',
  v: 'vector.magnitude vector.normalize',
  vv: 'vector.dot vector.cross',
  t: 'table.remove',
  ta: 'table.insert',
  tt: 'setmetatable',
  a: 'type typeof assert buffer.len',
  aa: 'assert',
  bn: TYPES.map((type) => `buffer.read${type}`).join(' '),
  bnn: TYPES.map((type) => `buffer.write${type}`).join(' '),
};

/** Mostly of the right kind. */
const argument = (kind) =>
  fc.oneof({ weight: 6, arbitrary: KINDS[kind] }, { weight: 1, arbitrary: anything });

describe('a built-in that is computed in place', () => {
  for (const [kinds, paths] of Object.entries(BUILTINS)) {
    it(`does what the library does, for the arguments '${kinds}'`, () => {
      const names = [...'abc'].slice(0, kinds.length);
      const calls = fc.tuple(fc.constantFrom(...paths.split(' ')), ...[...kinds].map(argument));
      const check = ([path, ...args]) => {
        const ways = [
          `same(${path})(${names})`,
          `${path}(${names})`,
          `${path}(${names.map((name) => `same(${name})`)})`,
        ];
        const outcomes = ways.map((call) => {
          const attempt = (body) =>
            `do local Class, Weak = table.clone(Class), table.clone(Weak) setmetatable({}, Class) setmetatable({}, Weak) ` +
            `local ${names} = same(${args}) print(show(pcall(function() ${body} end)), show(a)) end`;
          return `${attempt(`return ${call}`)} ${attempt(call)}`;
        });
        const lines = runLuau(PRELUDE + outcomes.join(' ')).split('\n');
        expect(lines).toEqual([0, 1, 0, 1, 0, 1].map((i) => lines[i]));
      };
      fc.assert(fc.property(calls, check), { ...SEEDED, numRuns: 12 * paths.split(' ').length + 25 });
    });
  }

  itPrints(
    'takes the one result of a call, and leaves several or none to the built-in',
    `
    local function give(...) return ... end
    local list = {}
    table.insert(list, give('a'))
    table.insert(list, give(1, 'b'))
    print(table.concat(list), math.max(1, give(2)), math.max(1, give(2, 3))) --> ba 2 3
    try(function() table.insert(list, give()) end) --> test:7: wrong number of arguments to 'insert'
  `,
  );
});

describe('an operator that is computed in place', () => {
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('a', 'b', 'n', '0.1', 'a.Y', 't.p', 'vector.one'),
      fc
        .tuple(tie('expression'), fc.constantFrom('+', '-', '*', '*', '/', '//'), tie('expression'))
        .map((parts) => `(${parts.join(' ')})`),
      tie('expression').map((operand) => `(-${operand})`),
    ),
  }));

  it('gives the same for vectors whether or not they were guessed, or guessed wrongly', () => {
    const check = (body, ...args) => {
      const attempt = (parameters, table) =>
        `print(pcall(function(${parameters}, n) local t = ${table} return ${body} end, ${args}))`;
      const plain = runLuau(`${attempt('a, b', '{ p = b }').replaceAll('vector.', '_G["vec" .. "tor"].')}`);
      expect(runLuau(attempt('a: vector, b: vector', '{ p = b }'))).toBe(plain);
    };
    fc.assert(fc.property(expression, argument('v'), argument('v'), argument('n'), check), SEEDED);
  });

  itPrints(
    'takes a constant component for the number that it is',
    `
    print(string.sub(vector.create(1, 2).z, 1, 4)) --> 0
    try(function() return #vector.create(1, 2, 0.5).z end) --> test:3: attempt to get length of a number value
    try(function() return vector.create(1, 2).x.y + 1 end) --> test:4: attempt to index number with 'y'
  `,
  );

  it('follows a chain of classes as far as the reference, whether the name is written or computed', () => {
    const readsThrough = (links, root) =>
      runLuau(`
        local object, name = ${root}, table.concat({ 'size' })
        for _ = 1, ${links} do object = setmetatable({}, { __index = object }) end
        print(pcall(function() return object.size end))
        print(pcall(function() return object[name] end))`).replace(/test:\d+: /g, '');
    const roots = [
      ['{ size = 1 }', 1],
      ['{}', 'nil'],
      ['setmetatable({}, { __index = function() return 2 end })', 2],
      ["{ [table.concat({ 'other' })] = 0, [table.concat({ 'size' })] = 3 }", 3],
    ];
    const tooLong = "false\t'__index' chain too long; possible loop";
    for (const [root, size] of roots) {
      for (const links of [1, 2, 3, 99])
        expect(readsThrough(links, root)).toBe(`true\t${size}\ntrue\t${size}`);
      expect(readsThrough(100, root)).toBe(`${tooLong}\n${tooLong}`);
    }
  });

  it('gives the same remainder for a constant divisor as for any other', () => {
    const check = (dividend, divisor) => {
      const source = `local a, b = unpack({ ${dividend}, ${divisor} }) print(a % ${divisor}) print(a % b)`;
      const [constant, variable] = runLuau(source).split('\n');
      expect(constant).toBe(variable);
    };
    fc.assert(
      fc.property(number, fc.constantFrom(1, 3, 256, 2 ** 31 - 1, 2 ** 32, -2, 0.5, 0), check),
      SEEDED,
    );
  });
});
