// The `vector` library. Invariant: each operation on components is rounded to 32 bits, as the reference's is.
import { argumentError, checkNumber, checkString, typeError } from '../vm/arguments.js';
import { LuauError } from '../vm/errors.js';
import { Vector, type Value } from '../vm/value.js';
import type { Library } from './library.js';
import { sign } from './math.js';

const { fround } = Math;

function checkVector(value: Value, position: number, name: string, count: number): Vector {
  if (value instanceof Vector) return value;
  throw typeError(value, position, name, count, 'vector');
}

function dot(a: Vector, b: Vector): number {
  return fround(fround(fround(a.x * b.x) + fround(a.y * b.y)) + fround(a.z * b.z));
}

function cross(a: Vector, b: Vector): Vector {
  return Vector.of(
    fround(a.y * b.z) - fround(a.z * b.y),
    fround(a.z * b.x) - fround(a.x * b.z),
    fround(a.x * b.y) - fround(a.y * b.x),
  );
}

function magnitude(vector: Vector): number {
  return fround(Math.sqrt(dot(vector, vector)));
}

/** Not `Math.min`: the first wins where the two are unordered, or both zero. */
function lesser(a: number, b: number): number {
  return b < a ? b : a;
}

function greater(a: number, b: number): number {
  return b > a ? b : a;
}

function clamp(x: number, low: number, high: number, axis: string): number {
  if (low <= high) return lesser(greater(x, low), high);
  throw argumentError(3, 'clamp', `max.${axis} must be greater than or equal to min.${axis}`);
}

function lerp(from: number, to: number, t: number): number {
  return t === 1 ? to : fround(from + fround(fround(to - from) * t));
}

export const vectorMetamethods = {
  __index(_call, value, key) {
    const vector = checkVector(value, 1, '', arguments.length - 1);
    const name = checkString(key, 2, '', arguments.length - 1);
    if (name === 'x' || name === 'X') return vector.x;
    if (name === 'y' || name === 'Y') return vector.y;
    if (name === 'z' || name === 'Z') return vector.z;
    throw new LuauError(`attempt to index vector with '${name}'`);
  },
} satisfies Library;

export const vectorLibrary = {
  zero: Vector.of(0, 0, 0),
  one: Vector.of(1, 1, 1),

  create(_call, x, y, z) {
    const count = arguments.length - 1;
    return Vector.of(
      checkNumber(x, 1, 'create', count),
      checkNumber(y, 2, 'create', count),
      count < 3 ? 0 : checkNumber(z, 3, 'create', count),
    );
  },

  magnitude(_call, value) {
    return magnitude(checkVector(value, 1, 'magnitude', arguments.length - 1));
  },

  normalize(_call, value) {
    const vector = checkVector(value, 1, 'normalize', arguments.length - 1);
    const factor = fround(1 / magnitude(vector));
    return Vector.of(vector.x * factor, vector.y * factor, vector.z * factor);
  },

  cross(_call, a, b) {
    const count = arguments.length - 1;
    return cross(checkVector(a, 1, 'cross', count), checkVector(b, 2, 'cross', count));
  },

  dot(_call, a, b) {
    const count = arguments.length - 1;
    return dot(checkVector(a, 1, 'dot', count), checkVector(b, 2, 'dot', count));
  },

  angle(_call, first, second, axisValue) {
    const a = checkVector(first, 1, 'angle', arguments.length - 1);
    const b = checkVector(second, 2, 'angle', arguments.length - 1);
    const axis = axisValue === undefined ? undefined : checkVector(axisValue, 3, 'angle', 3);
    const normal = cross(a, b);
    const angle = Math.atan2(magnitude(normal), dot(a, b));
    return axis !== undefined && dot(normal, axis) < 0 ? -angle : angle;
  },

  floor(_call, value) {
    const { x, y, z } = checkVector(value, 1, 'floor', arguments.length - 1);
    return Vector.of(Math.floor(x), Math.floor(y), Math.floor(z));
  },

  ceil(_call, value) {
    const { x, y, z } = checkVector(value, 1, 'ceil', arguments.length - 1);
    return Vector.of(Math.ceil(x), Math.ceil(y), Math.ceil(z));
  },

  abs(_call, value) {
    const { x, y, z } = checkVector(value, 1, 'abs', arguments.length - 1);
    return Vector.of(Math.abs(x), Math.abs(y), Math.abs(z));
  },

  sign(_call, value) {
    const { x, y, z } = checkVector(value, 1, 'sign', arguments.length - 1);
    return Vector.of(sign(x), sign(y), sign(z));
  },

  clamp(_call, value, lowValue, highValue) {
    const { x, y, z } = checkVector(value, 1, 'clamp', arguments.length - 1);
    const low = checkVector(lowValue, 2, 'clamp', arguments.length - 1);
    const high = checkVector(highValue, 3, 'clamp', arguments.length - 1);
    return Vector.of(
      clamp(x, low.x, high.x, 'x'),
      clamp(y, low.y, high.y, 'y'),
      clamp(z, low.z, high.z, 'z'),
    );
  },

  min(_call, first, ...others) {
    let least = checkVector(first, 1, 'min', arguments.length - 1);
    for (let i = 0; i < others.length; i++) {
      const { x, y, z } = checkVector(others[i], i + 2, 'min', i + 2);
      least = Vector.of(lesser(least.x, x), lesser(least.y, y), lesser(least.z, z));
    }
    return least;
  },

  max(_call, first, ...others) {
    let greatest = checkVector(first, 1, 'max', arguments.length - 1);
    for (let i = 0; i < others.length; i++) {
      const { x, y, z } = checkVector(others[i], i + 2, 'max', i + 2);
      greatest = Vector.of(greater(greatest.x, x), greater(greatest.y, y), greater(greatest.z, z));
    }
    return greatest;
  },

  lerp(_call, fromValue, toValue, weight) {
    const from = checkVector(fromValue, 1, 'lerp', arguments.length - 1);
    const to = checkVector(toValue, 2, 'lerp', arguments.length - 1);
    const t = fround(checkNumber(weight, 3, 'lerp', arguments.length - 1));
    return Vector.of(lerp(from.x, to.x, t), lerp(from.y, to.y, t), lerp(from.z, to.z, t));
  },
} satisfies Library;
