// Vector arithmetic in a fast path, one component at a time, so that an expression allocates only its result.
// Invariant: each operation is rounded to 32 bits, in the order of `vm/arithmetic.ts` and `stdlib/vector.ts`.
import type { FunctionBuilder } from './builder.js';
import type { Recipe } from './inlined-builtins.js';
import { literal, type Operand } from './operand.js';
import type { Region } from './region.js';

const AXES = [0, 1, 2];

function rounded(f: FunctionBuilder, code: string): string {
  return `${f.helper('fround')}(${code})`;
}

function single(f: FunctionBuilder, { code, constant }: Operand): string {
  return constant === undefined ? rounded(f, code) : literal(Math.fround(constant.value as number));
}

/** `unrounded` are the components as they were computed. Storing one rounds it. */
function vectorOf(f: FunctionBuilder, unrounded: string[]): Operand {
  const bits = unrounded.map((code) => `${f.helper('floatBits')}(${code})`);
  const components = unrounded.map((code) => rounded(f, code));
  return { code: `new ${f.helper('Vector')}(${bits.join(', ')})`, type: 'any', components };
}

function named(region: Region, code: string): string {
  return region.name({ code, type: 'number' }).code;
}

/** A number counts as a vector that has it three times. */
function componentsOf(region: Region, operand: Operand): readonly string[] {
  if (operand.components !== undefined) return operand.components;
  const scalar = single(region.f, operand);
  return new Array<string>(3).fill(operand.constant === undefined ? named(region, scalar) : scalar);
}

function repeatable(region: Region, vector: Operand): string[] {
  return componentsOf(region, vector).map((code) => named(region, code));
}

export function vectorArithmetic(region: Region, operator: string, left: Operand, right: Operand): Operand {
  const [a, b] = [componentsOf(region, left), componentsOf(region, right)];
  const components = AXES.map((i) => `${a[i]} ${operator} ${b[i]}`);
  return vectorOf(region.f, components);
}

export function vectorNegation(region: Region, vector: Operand): Operand {
  const components = componentsOf(region, vector).map((code) => `-${code}`);
  return vectorOf(region.f, components);
}

function dot(f: FunctionBuilder, a: readonly string[], b: readonly string[]): string {
  return AXES.map((i) => rounded(f, `${a[i]} * ${b[i]}`)).reduce((sum, term) =>
    rounded(f, `${sum} + ${term}`),
  );
}

function magnitude(f: FunctionBuilder, components: readonly string[]): string {
  return rounded(f, `${f.helper('sqrt')}(${dot(f, components, components)})`);
}

function create({ f }: Region, args: Operand[]): Operand {
  const components = AXES.map((i) => args[i]?.code ?? '0');
  return vectorOf(f, components);
}

function normalize(region: Region, [vector]: Operand[]): Operand {
  const components = repeatable(region, vector);
  const factor: Operand = { code: `1 / ${magnitude(region.f, components)}`, type: 'number' };
  return vectorArithmetic(region, '*', { ...vector, components }, factor);
}

function cross(region: Region, args: Operand[]): Operand {
  const { f } = region;
  const [a, b] = args.map((vector) => repeatable(region, vector));
  const term = (i: number, j: number): string => rounded(f, `${a[i % 3]} * ${b[j % 3]}`);
  const components = AXES.map((i) => `${term(i + 1, i + 2)} - ${term(i + 2, i + 1)}`);
  return vectorOf(f, components);
}

export const VECTOR_RECIPES: readonly [string, Recipe][] = [
  ['vector.create', { parameters: ['number', 'number'], result: 'vector', emit: create }],
  ['vector.create', { parameters: ['number', 'number', 'number'], result: 'vector', emit: create }],
  ['vector.normalize', { parameters: ['vector'], result: 'vector', emit: normalize }],
  ['vector.cross', { parameters: ['vector', 'vector'], result: 'vector', emit: cross }],
  [
    'vector.dot',
    {
      parameters: ['vector', 'vector'],
      result: 'number',
      emit: (region, [a, b]) => dot(region.f, componentsOf(region, a), componentsOf(region, b)),
    },
  ],
  [
    'vector.magnitude',
    {
      parameters: ['vector'],
      result: 'number',
      emit: (region, [vector]) => magnitude(region.f, repeatable(region, vector)),
    },
  ],
];
