// Checks the arguments of native functions, with the reference's messages.
//
// Each check takes the argument, its position from 1, the function's name, and how many arguments were
// passed (`arguments.length - 1`), since a missing argument and a nil one have different messages.
import { asNumber, asString } from './coerce.js';
import { LuauError } from './errors.js';
import { Table } from './table.js';
import { typeName, type LuauFunction, type Value } from './value.js';

function describePosition(position: number, name: string): string {
  return name === '' ? `argument #${position}` : `argument #${position} to '${name}'`;
}

export function argumentError(position: number, name: string, problem: string): LuauError {
  return new LuauError(`invalid ${describePosition(position, name)} (${problem})`);
}

export function typeError(
  value: Value,
  position: number,
  name: string,
  count: number,
  expected: string,
): LuauError {
  if (position > count)
    return new LuauError(`missing ${describePosition(position, name)} (${expected} expected)`);
  return argumentError(position, name, `${expected} expected, got ${typeName(value)}`);
}

export function checkPresent(position: number, count: number): void {
  if (position > count) throw new LuauError(`missing argument #${position}`);
}

export function checkNumber(value: Value, position: number, name: string, count: number): number {
  return typeof value === 'number' ? value : coerceNumber(value, position, name, count);
}

function coerceNumber(value: Value, position: number, name: string, count: number): number {
  const number = asNumber(value);
  if (number === undefined) throw typeError(value, position, name, count, 'number');
  return number;
}

/** Truncates to 32 signed bits as the reference does on x86-64: what does not fit becomes -2^31. */
export function checkInteger(value: Value, position: number, name: string, count: number): number {
  if (typeof value === 'number' && (value | 0) === value) return value | 0;
  const number = coerceNumber(value, position, name, count);
  return Math.abs(number) < 0x8000_0000 ? number | 0 : -0x8000_0000;
}

export function checkString(value: Value, position: number, name: string, count: number): string {
  return typeof value === 'string' ? value : coerceString(value, position, name, count);
}

function coerceString(value: Value, position: number, name: string, count: number): string {
  const text = asString(value);
  if (text === undefined) throw typeError(value, position, name, count, 'string');
  return text;
}

export function checkTable(value: Value, position: number, name: string, count: number): Table {
  if (value instanceof Table) return value;
  throw typeError(value, position, name, count, 'table');
}

export function checkFunction(value: Value, position: number, name: string, count: number): LuauFunction {
  if (typeof value === 'function') return value;
  throw typeError(value, position, name, count, 'function');
}
