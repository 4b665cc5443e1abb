import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { findBuiltin, openStandardLibrary } from '../../src/stdlib/index.js';
import type { LuauFunction } from '../../src/vm/value.js';
import { Vm, type VmHost } from '../../src/vm/vm.js';
import { runLuau } from '../support/run-luau.js';
import { itPrints, SEEDED } from '../support/luau-examples.js';

describe('the math library', () => {
  itPrints(
    'follows C where JavaScript differs',
    `
    print(math.round(-2.5), math.round(0.49999999999999994), math.sign(0/0), math.max(1, 0/0), math.pow(1, 0/0)) --> -3 0 0 1 1
    print(math.modf(-math.huge)) --> -inf -0
    print(math.frexp(5e-324)) --> 0.5 -1073
    print(math.ldexp(5e-324, 2097), math.ldexp(1.5, -1074), math.fmod(-7, 2), math.log(8, 2)) --> 8.98846567431158e+307 1e-323 -1 3
    print(math.clamp(5, 1, 3), math.lerp(1, 3, 0.25), math.map(1, 0, 4, 10, 20)) --> 3 1.5 12.5
    try(math.clamp, 1, 2, 1) --> invalid argument #3 to 'clamp' (max must be greater than or equal to min)
    try(math.min) --> missing argument #1 to 'min' (number expected)
  `,
  );

  itPrints(
    'rounds powers of ten correctly',
    `
    local wrong = 0
    for exponent = -280, 280 do
      if exponent ~= 23 and exponent ~= 210 and 10 ^ exponent ~= tonumber('1e' .. exponent) then wrong += 1 end
    end
    print(wrong) --> 0
  `,
  );

  it('rounds whole powers as exact arithmetic does', () => {
    const property = fc.property(fc.integer({ min: -999, max: 999 }), fc.nat(90), (base, exponent) => {
      const exact = Number(BigInt(base) ** BigInt(exponent));
      expect(Number(runLuau(`print(math.pow(${base}, ${exponent}))`))).toBe(exact);
    });
    fc.assert(property, SEEDED);
  });

  itPrints(
    "gives the reference's noise",
    `
    print(math.noise(0.5, 1.25, -7.1), math.noise(300.3), math.noise(1, 2, 3)) --> -0.5082604289054871 0.36521732807159424 0
  `,
  );

  itPrints(
    "gives the reference's random numbers for a seed",
    `
    math.randomseed(-42)
    print(math.random(), math.random(1000), math.random(-2^31, 2^31 - 2)) --> 0.13885844540895598 152 -216316110
    try(math.random, 0) --> invalid argument #1 to 'random' (interval is empty)
    try(math.random, -2^31, 2^31 - 1) --> invalid argument #2 to 'random' (interval is too large)
  `,
  );

  it('starts each script from its own seed', () => {
    const firstNumber = (randomSeed?: number) => {
      const vm = new Vm({} as VmHost);
      openStandardLibrary(vm, { randomSeed });
      return `${vm.enter(() => (findBuiltin('math.random') as LuauFunction)(0)) as number}`;
    };
    expect(firstNumber()).toBe(runLuau('math.randomseed(0) print(math.random())'));
    expect(firstNumber(7)).toBe(runLuau('math.randomseed(7) print(math.random())'));
    expect(firstNumber(7)).not.toBe(firstNumber());
  });
});

describe('the bit32 library', () => {
  itPrints(
    'wraps its operands, and shifts by any distance',
    `
    try(bit32.band) --> 4294967295
    try(bit32.bxor, -1, 2^32 + 1, '2') --> 4294967292
    print(bit32.lshift(1, 32), bit32.rshift(1, -31), bit32.arshift(2^31, 40), bit32.rrotate(1, 33)) --> 0 2147483648 4294967295 2147483648
    print(bit32.extract(0xabcd, 4, 8), bit32.replace(0, -1, 0, 32), bit32.countrz(0), bit32.countlz(1), bit32.byteswap(0xff01)) --> 188 4294967295 32 31 33488896
    try(bit32.extract, 1, 31, 2) --> trying to access non-existent bits
  `,
  );
});

describe('the buffer library', () => {
  itPrints(
    'reads and writes within its bounds',
    `
    local b = buffer.create(8)
    buffer.writei16(b, 0, -2) buffer.writef32(b, 4, 0.1)
    print(buffer.readu16(b, 0), buffer.readi8(b, 1), buffer.readf32(b, 4)) --> 65534 -1 0.10000000149011612
    buffer.fill(b, 0, 46) buffer.writestring(b, 1, 'abcd', 3) buffer.copy(b, 2, b, 1, 3)
    print(buffer.tostring(b), buffer.readstring(b, 3, 2)) --> .aabc... bc
    print(buffer.tostring(buffer.fromstring(('xyz'):rep(2000))) == ('xyz'):rep(2000)) --> true
    try(buffer.readf64, b, 1) --> buffer access out of bounds
    try(buffer.writeu8, b, -1, 0) --> buffer access out of bounds
    try(buffer.copy, b, 1, b) --> buffer access out of bounds
    try(buffer.writestring, b, 0, 'a', 2) --> string length overflow
  `,
  );

  it('changes only the bits that it is told to', () => {
    const property = fc.property(fc.nat(32), fc.nat(32), fc.nat(2 ** 32 - 1), (offset, width, value) => {
      const field = BigInt.asUintN(width, BigInt(value));
      const whole = BigInt.asUintN(64, ~((BigInt.asUintN(width, -1n) ^ field) << BigInt(offset)));
      const source = `local b = buffer.create(8) buffer.fill(b, 0, 255) buffer.writebits(b, ${offset}, ${width}, ${value})
        print(buffer.readbits(b, ${offset}, ${width}), buffer.readu32(b, 0), buffer.readu32(b, 4))`;
      expect(runLuau(source)).toBe([field, whole & 0xffff_ffffn, whole >> 32n].join('\t'));
    });
    fc.assert(property, SEEDED);
  });
});

describe('the vector library', () => {
  itPrints(
    'computes in 32 bits',
    `
    local x, y = vector.create(1, 0), vector.create(0, 1, 0)
    print(vector.normalize(vector.create(3, 4, 0))) --> 0.6000000238418579, 0.800000011920929, 0
    print(vector.cross(x, y), vector.dot(x, y), vector.angle(x, y, -vector.one) == -math.pi / 2) --> 0, 0, 1 0 true
    print(vector.max(x, y, -x), vector.lerp(x, y, 0.25), vector.sign(x - y)) --> 1, 1, 0 0.75, 0.25, 0 1, -1, 0
    try(vector.clamp, x, y, x) --> invalid argument #3 to 'clamp' (max.y must be greater than or equal to min.y)
    try(getmetatable(x).__index, x, 'w') --> attempt to index vector with 'w'
  `,
  );
});
