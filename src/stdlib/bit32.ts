// The `bit32` library. It works on signed 32-bit integers, as JavaScript does, and returns them unsigned.
import { argumentError, checkInteger } from '../vm/arguments.js';
import { LuauError } from '../vm/errors.js';
import type { Value } from '../vm/value.js';
import { checkBits, optionalInteger } from './checks.js';
import type { Library } from './library.js';

/** Shifts right for a negative `distance`. JavaScript would take the distance modulo 32. */
function shiftLeft(bits: number, distance: number): number {
  if (distance <= -32 || distance >= 32) return 0;
  return distance < 0 ? bits >>> -distance : (bits << distance) >>> 0;
}

function rotateLeft(bits: number, distance: number): number {
  return ((bits << distance) | (bits >>> -distance)) >>> 0;
}

/** The mask of a field's bits, before it is shifted. `position` is that of the argument `field`. */
function fieldMask(field: number, widthValue: Value, position: number, name: string): number {
  const width = optionalInteger(widthValue, position + 1, name, 1);
  if (field < 0) throw argumentError(position, name, 'field cannot be negative');
  if (width <= 0) throw argumentError(position + 1, name, 'width must be positive');
  if (field + width > 32) throw new LuauError('trying to access non-existent bits');
  return -1 >>> (32 - width);
}

export const bit32Library = {
  band(_call, ...values) {
    let bits = -1;
    for (let i = 0; i < values.length; i++) bits &= checkBits(values[i], i + 1, 'band', i + 1);
    return bits >>> 0;
  },

  btest(_call, ...values) {
    let bits = -1;
    for (let i = 0; i < values.length; i++) bits &= checkBits(values[i], i + 1, 'btest', i + 1);
    return bits !== 0;
  },

  bor(_call, ...values) {
    let bits = 0;
    for (let i = 0; i < values.length; i++) bits |= checkBits(values[i], i + 1, 'bor', i + 1);
    return bits >>> 0;
  },

  bxor(_call, ...values) {
    let bits = 0;
    for (let i = 0; i < values.length; i++) bits ^= checkBits(values[i], i + 1, 'bxor', i + 1);
    return bits >>> 0;
  },

  bnot(_call, value) {
    return ~checkBits(value, 1, 'bnot', arguments.length - 1) >>> 0;
  },

  // The logical shifts and the rotations check their second argument first, as the reference does.
  lshift(_call, value, distanceValue) {
    const distance = checkInteger(distanceValue, 2, 'lshift', arguments.length - 1);
    return shiftLeft(checkBits(value, 1, 'lshift', arguments.length - 1), distance);
  },

  rshift(_call, value, distanceValue) {
    const distance = checkInteger(distanceValue, 2, 'rshift', arguments.length - 1);
    return shiftLeft(checkBits(value, 1, 'rshift', arguments.length - 1), -distance | 0);
  },

  arshift(_call, value, distanceValue) {
    const bits = checkBits(value, 1, 'arshift', arguments.length - 1);
    const distance = checkInteger(distanceValue, 2, 'arshift', arguments.length - 1);
    return distance < 0 ? shiftLeft(bits, -distance) : (bits >> Math.min(distance, 31)) >>> 0;
  },

  lrotate(_call, value, distanceValue) {
    const distance = checkInteger(distanceValue, 2, 'lrotate', arguments.length - 1);
    return rotateLeft(checkBits(value, 1, 'lrotate', arguments.length - 1), distance);
  },

  rrotate(_call, value, distanceValue) {
    const distance = checkInteger(distanceValue, 2, 'rrotate', arguments.length - 1);
    return rotateLeft(checkBits(value, 1, 'rrotate', arguments.length - 1), -distance | 0);
  },

  extract(_call, value, fieldValue, width) {
    const bits = checkBits(value, 1, 'extract', arguments.length - 1);
    const field = checkInteger(fieldValue, 2, 'extract', arguments.length - 1);
    return ((bits >>> field) & fieldMask(field, width, 2, 'extract')) >>> 0;
  },

  replace(_call, value, replacementValue, fieldValue, width) {
    const bits = checkBits(value, 1, 'replace', arguments.length - 1);
    const replacement = checkBits(replacementValue, 2, 'replace', arguments.length - 1);
    const field = checkInteger(fieldValue, 3, 'replace', arguments.length - 1);
    const mask = fieldMask(field, width, 3, 'replace') << field;
    return ((bits & ~mask) | ((replacement << field) & mask)) >>> 0;
  },

  countlz(_call, value) {
    return Math.clz32(checkBits(value, 1, 'countlz', arguments.length - 1));
  },

  countrz(_call, value) {
    const bits = checkBits(value, 1, 'countrz', arguments.length - 1);
    return 32 - Math.clz32(~bits & (bits - 1));
  },

  byteswap(_call, value) {
    const bits = checkBits(value, 1, 'byteswap', arguments.length - 1);
    return ((bits << 24) | ((bits & 0xff00) << 8) | ((bits >>> 8) & 0xff00) | (bits >>> 24)) >>> 0;
  },
} satisfies Library;
