// Reads and writes of fields, list items and globals.
//
// A fast path never merges its value with a failure, as `t?.fields?.x` would: V8 then has to box a double
// to tell it from `undefined`. It tests first, and goes straight to the slow path.
import type { Expression, Global, Index } from '../../syntax/ast.js';
import type { FieldKey } from '../../vm/fields.js';
import { MAX_LIST_SIZE } from '../../vm/indexes.js';
import type { Meta } from '../../vm/meta.js';
import type { FunctionBuilder, StepOptions } from './builder.js';
import { lower } from './expressions.js';
import { allOf, literal, mayBe, partTest, receiver, typeChecks, type Operand } from './operand.js';

/** What a read's fast path requires of the value. Anything else, nil included, takes the slow path. */
export type Expectation = 'present' | 'number' | 'function';

export function meets(code: string, expectation: Expectation): string {
  return expectation === 'present' ? `${code} !== undefined` : `typeof ${code} === '${expectation}'`;
}

export function fieldKeyOf(f: FunctionBuilder, key: Operand): FieldKey | undefined {
  return typeof key.constant?.value === 'string' ? f.chunk.keyOf(key.constant.value) : undefined;
}

/** The test that `object` is a table whose summary has this flag. */
export function summaryTest(object: Operand, flag: keyof Meta, scratch: string): string {
  if (object.type === 'table') return `${object.code}.meta.${flag} === true`;
  return `${partTest(object, 'meta', scratch)} && ${scratch}.${flag} === true`;
}

/** The test that reads `object.key` into `into`. */
export function fieldTest(object: Operand, key: FieldKey, into: string, expectation: Expectation): string {
  const table = receiver(object);
  const hasFields = partTest(object, 'fields', into);
  const hasValue = meets(`(${into} = ${into}.${key.property})`, expectation);
  if (!/^[xyz]$/i.test(key.text) || object.type === 'table') return `${hasFields} && ${hasValue}`;
  const component = { x: 'x', y: 'y', z: 'z' }[key.text.toLowerCase()];
  return `(${hasFields} ? ${hasValue} : ${table} !== undefined && ${meets(`(${into} = ${table}.${component})`, expectation)})`;
}

/** V8 reads a negative index as a name, and the site would stay slow for good. */
function indexChecks(key: Operand): string[] {
  return [...typeChecks(key, 'number'), ...((key.atLeast ?? -1) >= 0 ? [] : [`${key.code} >= 0`])];
}

/** The test that reads the list item `object[key]` into `into`. */
export function itemTest(object: Operand, key: Operand, into: string, expectation: Expectation): string {
  const hasArray = partTest(object, 'array', into);
  return [...indexChecks(key), hasArray, meets(`(${into} = ${into}[${key.code}])`, expectation)].join(' && ');
}

/** A callee that is read on the slow path is made a function there, so the call itself needs no check. */
function readStep(
  f: FunctionBuilder,
  line: number,
  expectation: Expectation,
  slow: string,
  guard?: string,
): StepOptions {
  const isCallee = expectation === 'function';
  const afterSlow = isCallee
    ? (callee: string) => `${callee} = ${f.helper('toFunction')}(${callee});`
    : undefined;
  return { line, guard, fast: f.scratch(0), slow, type: isCallee ? 'function' : 'any', afterSlow };
}

export function lowerIndex(
  f: FunctionBuilder,
  node: Index,
  target?: string,
  expectation: Expectation = 'present',
): Operand {
  const base = f.top;
  const object = lower(f, node.object);
  const key = lower(f, node.key);
  const field = fieldKeyOf(f, key);
  let slow: string;
  let guard: string | undefined;
  if (field === undefined) {
    slow = `${f.helper('getIndex')}(next, ${object.code}, ${key.code})`;
    if (mayBe(key, 'number')) guard = itemTest(object, key, f.scratch(0), expectation);
  } else if (f.hasFastPaths) {
    const inherited = `${receiver(object)}?.meta?.inherited?.${field.property}`;
    const far = `${f.helper('getFarField')}(next, ${object.code}, ${f.importKey(field)})`;
    // A field that is present but no function must not be passed over.
    const own = expectation === 'present' ? '' : `${receiver(object)}?.fields?.${field.property} ?? `;
    slow = `${own}${inherited} ?? ${far}`;
    guard = fieldTest(object, field, f.scratch(0), expectation);
  } else {
    slow = `${f.helper('getField')}(next, ${object.code}, ${f.importKey(field)})`;
  }
  return f.compute(base, readStep(f, node.line, expectation, slow, guard), target);
}

export function lowerGlobal(
  f: FunctionBuilder,
  { name, line }: Global,
  target?: string,
  expectation: Expectation = 'present',
): Operand {
  const key = f.chunk.keyOf(name);
  const guard = key && meets(`(${f.scratch(0)} = env.fields.${key.property})`, expectation);
  const slow = `${f.helper('getGlobal')}(next, env, self, ${key && !f.hasFastPaths ? f.importKey(key) : literal(name)})`;
  return f.compute(f.top, readStep(f, line, expectation, slow, guard), target);
}

export function lowerCallee(f: FunctionBuilder, callee: Expression): Operand {
  if (callee.kind === 'index') return lowerIndex(f, callee, undefined, 'function');
  return callee.kind === 'global' ? lowerGlobal(f, callee, undefined, 'function') : lower(f, callee);
}

export function storeGlobal(f: FunctionBuilder, { name, line }: Global, value: Operand): void {
  const key = f.chunk.keyOf(name);
  const slow = `${f.helper('setGlobal')}(next, env, self, ${key ? f.importKey(key) : literal(name)}, ${value.code})`;
  if (key === undefined || key.isMetamethod) return f.perform({ line, slow });
  f.perform({
    line,
    guard: 'env.view.meta.canStore === true',
    fast: `env.fields.${key.property} = ${value.code}`,
    slow,
  });
}

function isIndex(key: unknown): boolean {
  return typeof key === 'number' && (key & (MAX_LIST_SIZE - 1)) === key;
}

export function storeIndex(
  f: FunctionBuilder,
  object: Operand,
  key: Operand,
  value: Operand,
  line: number,
): void {
  const table = receiver(object);
  const field = fieldKeyOf(f, key);
  if (field !== undefined) {
    const slow = `${f.helper('setField')}(next, ${object.code}, ${f.importKey(field)}, ${value.code})`;
    if (field.isMetamethod) return f.perform({ line, slow });
    const fast = `(${table}.fields ?? ${table}.ownFields()).${field.property} = ${value.code}`;
    return f.perform({ line, guard: summaryTest(object, 'canStore', f.scratch(0)), fast, slow });
  }
  const slow = `${f.helper('setIndex')}(next, ${object.code}, ${key.code}, ${value.code})`;
  if (!mayBe(key, 'number') || value.type === 'nil') return f.perform({ line, slow });
  const array = f.scratch(0);
  const guard = allOf([
    ...typeChecks(key, 'number'),
    ...(isIndex(key.constant?.value) ? [] : [`(${key.code} & ${MAX_LIST_SIZE - 1}) === ${key.code}`]),
    partTest(object, 'array', array),
    `${key.code} <= ${array}.length`,
    ...(value.type === 'any' ? [`${value.code} !== undefined`] : []),
    `${table}.meta.canStoreItems === true`,
  ]);
  f.perform({ line, guard, fast: `${array}[${key.code}] = ${value.code}`, slow });
}
