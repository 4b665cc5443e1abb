// The checks that several libraries share, beyond those of `vm/arguments.ts`.
import { checkInteger } from '../vm/arguments.js';
import { spend } from '../vm/budget.js';
import { LuauError } from '../vm/errors.js';
import { running } from '../vm/running.js';
import type { Table } from '../vm/table.js';
import type { Value } from '../vm/value.js';

/** V8's longest string. */
export const MAX_STRING_LENGTH = 2 ** 29 - 24;
/** Luau's limit on the arguments and results of one native call, taken together. */
export const MAX_STACK_VALUES = 8000;
/** The host is told of allocations from this size on. */
const LARGE_ALLOCATION = 1 << 20;

export function optionalInteger(value: Value, position: number, name: string, fallback: number): number {
  return value === undefined ? fallback : checkInteger(value, position, name, position);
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
