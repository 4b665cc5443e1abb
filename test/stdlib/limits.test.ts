import { describe, expect, it, vi } from 'vitest';
import { LuauError } from '../../src/vm/errors.js';
import { execute, runLuau } from '../support/run-luau.js';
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

describe('a pass over a long string', () => {
  itPrints(
    'gives the same wherever its batches end',
    `
    local function check(length)
      local text = ('aZ"\\0\\r\\195\\169'):rep(length):sub(1, length) .. ('q'):rep(length)
      local upper, lower = text:gsub('%l', string.upper), text:gsub('%u', string.lower)
      assert(text:upper() == upper and text:lower() == lower)
      local bytes, reversed = text:split(''), text:reverse()
      for i, byte in bytes do assert(reversed:sub(-i, -i) == byte) end
      assert(#reversed == #text and loadstring(('return %q'):format(text))() == text)
      local copy = buffer.create(#text + 1)
      buffer.writestring(copy, 1, text)
      assert(buffer.readstring(copy, 1, #text) == text and buffer.tostring(buffer.fromstring(text)) == text)
      local accents = utf8.char(233):rep(length)
      assert(utf8.offset(accents, length + 1) == #accents + 1 and not utf8.offset(accents, length + 2))
      assert(length == 0 or (utf8.offset(accents, -length) == 1 and not utf8.offset(accents, -length - 1)))
      return #text
    end
    print(check(0), check(512), check(2048), check(4096), check(4097)) --> 0 1024 4096 8192 8194
  `,
  );
});

describe('a large table', () => {
  itPrints(
    'is cloned with all its entries, in their order',
    `
    local source = { 1, 2, name = true }
    for i = 1, 9000 do source['key' .. i] = i end
    for i = 1, 9000, 3 do source['key' .. i] = nil end
    local copy, count, key = table.clone(source), 0, nil
    for name, value in source do
      key = next(copy, key)
      count += key == name and copy[key] == value and 1 or 0
    end
    print(count, next(copy, key)) --> 6003 nil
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
    expect(runLuau(`local _ = ${expression}`, { host: { reserve, memoryLimit: 2 ** 28 } })).toBe(
      'error: refused',
    );
  });

  const setup =
    "local list, set = {}, {} for i = 1, 2e5 do list[i], set[i % 5e4 + 0.5] = i * 7919 % 100003, true end local text = ('a'):rep(1e6)";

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
    'utf8.offset(text, 1e6)',
    'utf8.offset(text, -1e6)',
    'text:upper()',
    'text:lower()',
    'text:reverse()',
    "string.format('%q', text)",
    'buffer.fromstring(text)',
    'buffer.tostring(buffer.create(1e6))',
    'table.sort(list)',
    'table.sort(list, rawequal)',
    'table.concat(list)',
    'table.clone(set)',
    'table.move(list, 1, #list, 2)',
    'table.find(list, -1)',
    'table.foreach(list, function() end)',
  ])('gets turns during %s', (statement) => {
    expect(countPauses(setup, statement, 10)).toBe(10);
  });

  it.each([
    'text:rep(2)',
    "string.format('%s%s', text, text)",
    "string.pack('z', text)",
    'table.concat({ text, text })',
    'table.create(1e6, 0)',
    'table.maxn(list)',
    "loadstring('return 1')",
  ])('gets a turn after each %s of one statement', (call) => {
    expect(countPauses(setup, `type(${call}, ${call}, ${call})`, 3)).toBe(3);
  });

  it('gets a turn at each table.clear of a long list', () => {
    expect(countPauses(setup, 'for _ = 1, 20 do table.clear(list) end', 10)).toBe(10);
  });

  it('gets turns more often once steps that count for nothing have been slow', () => {
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
    const run = execute('while true do os.time() end', () => {}, { sliceMs: 8, host: { time: () => now++ } });
    const lengths = [0, 1, 2].map(() => -now + (run.next(), now));
    clock.mockRestore();
    expect(lengths[0]).toBeGreaterThan(1000);
    expect(lengths[2]).toBeLessThan(12);
  });

  it.each(['a == b', 'seen[b]', 'table.find({ a }, b)'])(
    'gets turns in a short loop of %s on huge strings',
    (test) => {
      const strings = "local a, b = ('a'):rep(2^23), ('a'):rep(2^23) local seen = { [a] = true }";
      expect(countPauses(strings, `for _ = 1, 400 do if not (${test}) then break end end`, 10)).toBe(10);
    },
  );
});
