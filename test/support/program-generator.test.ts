import { expect, test } from 'vitest';
import { parse } from '../../src/syntax/index.js';
import { generateProgram } from './program-generator.js';

test('a seed always gives the same program, and another seed gives another', () => {
  expect(generateProgram(7)).toBe(generateProgram(7));
  expect(generateProgram(7)).not.toBe(generateProgram(8));
});

test('every program is valid Luau', () => {
  for (let seed = 0; seed < 100; seed++) {
    expect(() => parse(generateProgram(seed)), `seed ${seed}`).not.toThrow();
  }
});
