// A value that lowering has at hand, and the JavaScript that tests it.
import type { Constant } from '../../syntax/ast.js';
import { typeOfConstant, type StaticType } from '../facts.js';

export interface Operand {
  /** JavaScript with no effects, cheap enough to repeat: a variable, a literal or a box's content. */
  readonly code: string;
  readonly type: StaticType;
  readonly constant?: Constant;
  /** For a number, a bound that it is never below. */
  readonly atLeast?: number;
  /** For a number, whether it is known to fit in 32 bits. */
  readonly isBits?: boolean;
  /** For such a number, shorter code for one that has the same lowest 32 bits. */
  readonly lowBits?: string;
  /** Whether it is known not to be nil, whatever its type. */
  readonly isPresent?: boolean;
  /** For a vector in a fast path, its x, y and z. Each is rounded, and `code` would allocate it. */
  readonly components?: readonly string[];
  /** A box's content, which a call may change before it is used. */
  readonly isVolatile?: boolean;
}

export const NIL = constantOperand({ kind: 'constant', value: undefined });

export function constantOperand(constant: Constant): Operand {
  const { value } = constant;
  const atLeast = typeof value === 'number' ? value : undefined;
  return { code: literal(value), type: typeOfConstant(value), constant, atLeast };
}

/** The only way in which a script's text gets into generated code. */
export function literal(value: Constant['value']): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'number') return String(value);
  if (Object.is(value, -0)) return '(-0)';
  return value < 0 ? `(${value})` : String(value);
}

/** The operand as the object of a property access: `1.x` would not parse. */
export function receiver({ code }: Operand): string {
  return /^\d/.test(code) ? `(${code})` : code;
}

export function mayBe(operand: Operand, type: StaticType): boolean {
  if (type === 'nil' && operand.isPresent === true) return false;
  return operand.type === type || operand.type === 'any';
}

/** The checks that the operand has this type: none if that is known. */
export function typeChecks(operand: Operand, type: 'number' | 'string'): string[] {
  return operand.type === type ? [] : [`typeof ${operand.code} === '${type}'`];
}

/**
 * The test that the operand has this part, which only one class of value does. With `into`, it keeps the part
 * there. Not `instanceof`, which unoptimized code takes several times as long over.
 */
export function partTest(
  operand: Operand,
  part: 'fields' | 'array' | 'meta' | 'view' | 'xBits',
  into?: string,
): string {
  const read = `${receiver(operand)}.${part}`;
  const hasPart = `${into === undefined ? read : `(${into} = ${read})`} !== undefined`;
  return mayBe(operand, 'nil') ? `${operand.code} !== undefined && ${hasPart}` : hasPart;
}

export function allOf(conditions: readonly string[]): string {
  return conditions.length === 0 ? 'true' : [...new Set(conditions)].join(' && ');
}

/** Whether Luau counts the operand as true or, if `expected` is false, as false. */
export function truthTest({ code, type, constant }: Operand, expected: boolean): string {
  if (constant?.value === false) return String(!expected);
  // Not `!code`, for which unoptimized code makes a call.
  if (type === 'boolean' && constant === undefined) return `${code} === ${expected}`;
  if (type !== 'any') return String((type !== 'nil') === expected);
  return expected
    ? `${code} !== undefined && ${code} !== false`
    : `${code} === undefined || ${code} === false`;
}
