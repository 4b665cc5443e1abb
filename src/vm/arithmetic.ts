// Arithmetic on anything but two numbers: vectors, numeric strings and metamethods.
import type { Call, OneResult } from './call.js';
import { asNumber } from './coerce.js';
import { OperatorError } from './errors.js';
import type { FieldKey } from './fields.js';
import { Metamethod } from './meta.js';
import { callMetamethod, findMetamethod } from './metamethods.js';
import { power } from './power.js';
import { typeName, Vector, type Value } from './value.js';

const { fround, floor } = Math;

export function modulo(a: number, b: number): number {
  return a - floor(a / b) * b;
}

function operandError(key: FieldKey, a: Value, b: Value): OperatorError {
  const types = typeName(a) === typeName(b) ? typeName(a) : `${typeName(a)} and ${typeName(b)}`;
  return new OperatorError(`attempt to perform arithmetic (${key.text.slice(2)}) on ${types}`);
}

type Operation = (a: number, b: number) => number;

function generic(call: Call, a: Value, b: Value, key: FieldKey, operation: Operation): OneResult {
  if (typeof a !== 'object') {
    const x = asNumber(a);
    const y = asNumber(b);
    if (x !== undefined && y !== undefined) return operation(x, y);
  }
  const handler = findMetamethod(a, key) ?? findMetamethod(b, key);
  if (handler === undefined) throw operandError(key, a, b);
  return callMetamethod(call, handler, a, b);
}

/** For the operators that take a vector with a vector or with a number, on either side. */
function scaling(call: Call, a: Value, b: Value, key: FieldKey, operation: Operation): OneResult {
  const left = a instanceof Vector ? a : b instanceof Vector ? spread(a) : undefined;
  const right = left === undefined ? undefined : b instanceof Vector ? b : spread(b);
  if (left === undefined || right === undefined) return generic(call, a, b, key, operation);
  const [x, y, z] = [operation(left.x, right.x), operation(left.y, right.y), operation(left.z, right.z)];
  return Vector.of(x, y, z);
}

function spread(value: Value): Vector | undefined {
  const scalar = asNumber(value);
  return scalar === undefined ? undefined : Vector.of(scalar, scalar, scalar);
}

function scale({ x, y, z }: Vector, factor: number): Vector {
  return Vector.of(x * factor, y * factor, z * factor);
}

const sum: Operation = (a, b) => a + b;
const difference: Operation = (a, b) => a - b;
const opposite: Operation = (a) => -a;
const product: Operation = (a, b) => a * b;
const quotient: Operation = (a, b) => a / b;
const flooredQuotient: Operation = (a, b) => floor(a / b);

export function add(call: Call, a: Value, b: Value): OneResult {
  if (!(a instanceof Vector && b instanceof Vector)) return generic(call, a, b, Metamethod.add, sum);
  return Vector.of(a.x + b.x, a.y + b.y, a.z + b.z);
}

export function subtract(call: Call, a: Value, b: Value): OneResult {
  if (!(a instanceof Vector && b instanceof Vector)) return generic(call, a, b, Metamethod.sub, difference);
  return Vector.of(a.x - b.x, a.y - b.y, a.z - b.z);
}

export function multiply(call: Call, a: Value, b: Value): OneResult {
  if (a instanceof Vector) {
    if (typeof b === 'number') return scale(a, fround(b));
    if (b instanceof Vector) return Vector.of(a.x * b.x, a.y * b.y, a.z * b.z);
  } else if (typeof a === 'number' && b instanceof Vector) {
    return scale(b, fround(a));
  }
  return scaling(call, a, b, Metamethod.mul, product);
}

export function divide(call: Call, a: Value, b: Value): OneResult {
  if (!(a instanceof Vector && typeof b === 'number')) return scaling(call, a, b, Metamethod.div, quotient);
  const divisor = fround(b);
  return Vector.of(a.x / divisor, a.y / divisor, a.z / divisor);
}

export function floorDivide(call: Call, a: Value, b: Value): OneResult {
  return scaling(call, a, b, Metamethod.idiv, flooredQuotient);
}

export function remainder(call: Call, a: Value, b: Value): OneResult {
  return generic(call, a, b, Metamethod.mod, modulo);
}

export function exponentiate(call: Call, a: Value, b: Value): OneResult {
  return generic(call, a, b, Metamethod.pow, power);
}

export function negate(call: Call, a: Value): OneResult {
  if (a instanceof Vector) return Vector.of(-a.x, -a.y, -a.z);
  return generic(call, a, a, Metamethod.unm, opposite);
}
