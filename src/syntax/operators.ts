// How tightly each operator binds.

import type { CompoundAssignment } from './ast.js';
import type { Token } from './tokens.js';

/** Unary operators bind tighter than every binary one but `^`. */
export const UNARY_PRECEDENCE = 7;

// prettier-ignore
export const BINARY_PRECEDENCE = new Map<Token, number>([
  ['or', 1],
  ['and', 2],
  ['==', 3], ['~=', 3], ['<', 3], ['<=', 3], ['>', 3], ['>=', 3],
  ['..', 4],
  ['+', 5], ['-', 5],
  ['*', 6], ['/', 6], ['//', 6], ['%', 6],
  ['^', 8],
]);

export const LOWEST_ARITHMETIC_PRECEDENCE = 5;

// prettier-ignore
export const COMPOUND_OPERATORS = new Map<Token, CompoundAssignment['operator']>([
  ['+=', '+'], ['-=', '-'], ['*=', '*'], ['/=', '/'], ['//=', '//'], ['%=', '%'], ['^=', '^'], ['..=', '..'],
]);
