import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runLuau } from '../support/run-luau.js';
import { itPrints, literal, SEEDED } from '../support/luau-examples.js';

describe('the string library', () => {
  itPrints(
    'slices by positions from either end',
    `
    print(('hello'):sub(2, -2), ('hello'):sub(-99, 1), ('hello'):sub(4, 2) == '', ('hello'):sub(6, 6) == '') --> ell h true true
    print(('abc'):byte(-2, 99)) --> 98 99
    print(select('#', ('abc'):byte(0)), string.len(1.5), string.char(104, '105'), ('ab'):rep(2.9)) --> 0 3 hi abab
    try(string.char, 65, 256) --> invalid argument #2 to 'char' (invalid value)
    try(string.sub, 'a') --> missing argument #2 to 'sub' (number expected)
  `,
  );

  itPrints(
    'changes the case of ASCII letters alone',
    String.raw`
    print(('a\233\255\181z{'):upper() == 'A\233\255\181Z{', ('@A\201Z'):lower() == '@a\201z') --> true true
    print(('a\233'):rep(3000):upper():reverse() == ('\233A'):rep(3000)) --> true
  `,
  );
});

describe('string.format', () => {
  itPrints(
    'writes integers',
    `
    print(('%d|%5d|%-5d|%05d|%+d|%.3d|%.0d|'):format(-1.9, 42, 42, -42, 0, 7, 0)) --> -1|   42|42   |-0042|+0|007||
    print(('%x %#X %#o %u %d'):format(-1, 255, 8, 2^63, 2^62)) --> ffffffffffffffff 0XFF 010 9223372036854775808 4611686018427387904
  `,
  );

  itPrints(
    'rounds a tie to the even digit',
    `
    print(('%.0f %.0f %.1f %.2f %.2f'):format(0.5, 1.5, 0.25, 0.375, 1.005)) --> 0 2 0.2 0.38 1.00
    print(('%.0e %.1e %.2g %.1g %g'):format(2500, 1.25, 0.125, 9.5, 999999.5)) --> 2e+03 1.2e+00 0.12 1e+01 1e+06
  `,
  );

  itPrints(
    'writes any float',
    `
    print(('%.1f %f %05f %+.2E'):format(1e22, -0, -1/0, 1e-300)) --> 10000000000000000000000.0 -0.000000  -inf +1.00E-300
    print(('%g %g %g %#g %#.0f %.17g'):format(1e5, 1e-5, 0.0001234, 1, 3, 0.1)) --> 100000 1e-05 0.0001234 1.00000 3. 0.10000000000000001
  `,
  );

  itPrints(
    'writes strings and any value',
    String.raw`
    local slow = setmetatable({}, { __tostring = function() return ('%*'):format(nil) end })
    print(('%5s|%-3.1s|%c|%%|%*%*|%d'):format('ab', 'xy', 65, slow, slow, 1)) -->    ab|x  |A|%|nilnil|1
    print(('%q'):format('"\\\r\0')) --> "\"\\\r\000"
    print(#(('x'):rep(600) .. '%s%%'):format('ab')) --> 603
  `,
  );

  itPrints(
    'refuses a bad format',
    `
    try(string.format, '%d %y', 1) --> missing argument #3
    try(string.format, '%y', 1) --> invalid option '%y' to 'format'
    try(string.format, '%100d', 1) --> invalid format (width or precision too long)
    try(string.format, '%5*', 1) --> '%*' does not take a form
    try(string.format, '%s', {}) --> invalid argument #2 to 'format' (string expected, got table)
  `,
  );

  it('rounds as exact arithmetic does', () => {
    const property = fc.property(fc.nat(1e9), fc.nat(30), fc.nat(20), (numerator, shift, decimals) => {
      const scaled = BigInt(numerator) * 10n ** BigInt(decimals);
      const divisor = 1n << BigInt(shift);
      const [down, twiceRest] = [scaled / divisor, (scaled % divisor) * 2n];
      const isUp = twiceRest > divisor || (twiceRest === divisor && down % 2n === 1n);
      const printed = runLuau(`print(('%.${decimals}f'):format(${numerator / 2 ** shift}))`);
      expect(BigInt(printed.replace('.', ''))).toBe(isUp ? down + 1n : down);
    });
    fc.assert(property, { ...SEEDED, numRuns: 600 });
  });

  it('writes what reads back the same', () => {
    const numbers = fc.double({ noNaN: true, noDefaultInfinity: true });
    const property = fc.property(numbers, fc.uint8Array(), (number, bytes) => {
      const source = `local x, s = ${number}, ${literal(String.fromCharCode(...bytes))}
        print(tonumber(('%.17g'):format(x)) == x, tonumber(('%.16e'):format(x)) == x, tonumber(tostring(x)) == x,
          loadstring('return ' .. ('%q'):format(s))() == s)`;
      expect(runLuau(source)).toBe('true\ttrue\ttrue\ttrue');
    });
    fc.assert(property, SEEDED);
  });
});

describe('string.pack', () => {
  itPrints(
    'orders and aligns bytes',
    String.raw`
    print(string.pack('>i3<H', -2, 258):byte(1, -1)) --> 255 255 254 2 1
    print(string.pack('!4 b i4 s1 z c3 Xh', 1, 2, 'a', 'b', 'c') == '\1\0\0\0\2\0\0\0\1ab\0c\0\0\0') --> true
    print(string.packsize('!bd'), string.packsize('bd'), string.unpack('>f s2', '\63\192\0\0\0\2hi')) --> 16 9 1.5 hi 9
  `,
  );

  itPrints(
    'refuses what does not fit',
    String.raw`
    try(string.pack, 'b', 128) --> invalid argument #2 to 'pack' (integer overflow)
    try(string.pack, 'z', 'a\0') --> invalid argument #2 to 'pack' (string contains zeros)
    try(string.pack, 'i17', 1) --> integral size (17) out of limits [1,16]
    try(string.packsize, 's') --> invalid argument #1 to 'packsize' (variable-length format)
    try(string.unpack, 's1', '\5abc') --> invalid argument #2 to 'unpack' (data string too short)
    try(string.unpack, 'I9', ('\1'):rep(9)) --> 9-byte integer does not fit into Lua Integer
  `,
  );

  it('unpacks the integers that it packs', () => {
    const sizes = fc.integer({ min: 1, max: 16 });
    const property = fc.property(
      fc.constantFrom('<', '>'),
      sizes,
      fc.maxSafeInteger(),
      (order, size, wide) => {
        const integer = BigInt.asIntN(size * 8, BigInt(wide));
        const format = `'${order}i${size}'`;
        expect(runLuau(`print(string.unpack(${format}, string.pack(${format}, ${integer})))`)).toBe(
          `${integer}\t${size + 1}`,
        );
      },
    );
    fc.assert(property, SEEDED);
  });
});

describe('the utf8 library', () => {
  itPrints(
    'finds characters and faults',
    String.raw`
    local text = 'a\u{e9}\u{20ac}\u{1f600}'
    print(utf8.len(text), utf8.offset(text, 3), utf8.offset(text, -1), utf8.offset(text, 0, 5), utf8.offset(text, 6)) --> 4 4 7 4 nil
    print(select(2, text:gsub(utf8.charpattern, '')), utf8.len(text:rep(2000))) --> 4 8000
    print(utf8.len('a\xc0\x80')) --> nil 2
    print(utf8.len('\xed\xa0\x80')) --> nil 1
    try(utf8.codepoint, '\xff') --> invalid UTF-8 code
    try(utf8.offset, text, 1, 3) --> initial position is a continuation byte
    try(utf8.char, 0x110000) --> invalid argument #1 to 'char' (value out of range)
  `,
  );

  it('agrees with the encoder of the platform', () => {
    const property = fc.property(fc.string({ unit: 'binary' }), (text) => {
      const codes = Array.from(text, (character) => character.codePointAt(0)).join(',');
      const source = `local text, codes = utf8.char(${codes}), {}
        for _, code in utf8.codes(text) do table.insert(codes, code) end
        print(text, table.concat(codes, ','), table.concat({ utf8.codepoint(text, 1, -1) }, ','))`;
      expect(runLuau(source)).toBe([Buffer.from(text).toString('latin1'), codes, codes].join('\t'));
    });
    fc.assert(property, SEEDED);
  });
});
