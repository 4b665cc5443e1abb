// The checks that several libraries share, beyond those of `vm/arguments.ts`.
import { checkInteger, checkNumber } from '../vm/arguments.js';
import { spend } from '../vm/budget.js';
import { LuauError, OperatorError } from '../vm/errors.js';
import { running } from '../vm/running.js';
import { MAX_LIST_SIZE } from '../vm/indexes.js';
import type { Table } from '../vm/table.js';
import type { Value } from '../vm/value.js';

/** V8's longest string. */
export const MAX_STRING_LENGTH = 2 ** 29 - 24;
/** The reference's, which bounds buffers and the sizes in a `string.pack` format too. */
export const MAX_LUAU_STRING = 2 ** 30;
/** Luau's limit on the arguments and results of one native call, taken together. */
export const MAX_STACK_VALUES = 8000;
/** The host is told of allocations from this size on. */
const LARGE_ALLOCATION = 1 << 20;

export function optionalInteger(value: Value, position: number, name: string, fallback: number): number {
  return value === undefined ? fallback : checkInteger(value, position, name, position);
}

/** The lowest 32 bits of what `toInt64` gives, signed. */
export function checkBits(value: Value, position: number, name: string, count: number): number {
  const number = checkNumber(value, position, name, count);
  return Math.abs(number) < 2 ** 63 ? number | 0 : 0;
}

/** C's conversion to 64 signed bits on x86-64: what does not fit becomes -2^63. */
export function toInt64(number: number): number | bigint {
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return Math.trunc(number);
  return Math.abs(number) < 2 ** 63 ? BigInt(number) : -(1n << 63n);
}

/** The same for 64 unsigned bits: a negative number wraps around, and one too large becomes 0. */
export function toUint64(number: number): bigint {
  if (number >= 2 ** 63) return number < 2 ** 64 ? BigInt(number) : 0n;
  return BigInt.asUintN(64, BigInt(toInt64(number)));
}

/** Refuses to return `length` values, one for each byte or character, from a call with `count` arguments. */
export function checkSliceLength(length: number, count: number): void {
  if (length + count > MAX_STACK_VALUES) throw new LuauError('stack overflow (string slice too long)');
  spend(length);
}

export function checkListSize(size: number): void {
  if (size > MAX_LIST_SIZE) throw new LuauError('table overflow', 0);
}

/** An operator's error has no position if it is a library function that applies the operator. */
export function withoutPosition(thrown: unknown): unknown {
  return thrown instanceof OperatorError ? new LuauError(thrown.value, 0) : thrown;
}

/** Unlike an assignment's, this error has no position. */
export function checkWritable(table: Table): void {
  if (!table.meta.isWritable) throw new LuauError('attempt to modify a readonly table', 0);
}

/** Accounts for the time and the memory that filling this many new bytes will take. */
export function reserve(bytes: number): void {
  if (bytes < 256) return;
  spend(bytes / 64);
  if (bytes >= LARGE_ALLOCATION) running.vm.host.reserve?.(bytes);
}

/** As `reserve`, and refuses a string that the engine cannot hold. */
export function reserveString(length: number): void {
  if (length > MAX_STRING_LENGTH) throw new LuauError('not enough memory', 0);
  reserve(length);
}
