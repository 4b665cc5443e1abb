// What a Luau value is in JavaScript.
// Invariants: nil is `undefined`, never `null`; a string holds one byte per code unit.
import type { Call, Result } from './call.js';
import type { Table } from './table.js';
import type { Thread } from './thread.js';
import { Vector } from './vector.js';

export { Vector };

/** A compiled closure or a native function. `call.ts` has the calling convention. */
export type LuauFunction = (call: Call, ...args: Value[]) => Result;

export type Value = undefined | boolean | number | string | LuauFunction | LuauObject;
export type LuauObject = Table | Thread | Userdata | NativeRecord | Vector | LuauBuffer;

export type TypeName =
  | 'nil'
  | 'boolean'
  | 'number'
  | 'string'
  | 'function'
  | 'table'
  | 'thread'
  | 'userdata'
  | 'vector'
  | 'buffer';

export class Userdata {
  constructor(
    public metatable: Table | undefined,
    /** What the host keeps in it. No script can reach this. */
    readonly payload?: unknown,
    /** What `typeof` says. */
    readonly name = 'userdata',
  ) {}

  get type(): 'userdata' {
    return 'userdata';
  }
}

/** A userdata with fields that Luau can read. Unlike a metamethod, that never ends a time slice. */
export abstract class NativeRecord {
  abstract read(key: Value): Value;

  get type(): 'userdata' {
    return 'userdata';
  }
}

/** `view.buffer` may hold other buffers too, so the host must get a copy of `bytes` and never the array itself. */
export class LuauBuffer {
  #bytes: Uint8Array | undefined;

  constructor(
    readonly view: DataView,
    /** A plain field, since V8 reads it faster than `view.byteLength`. */
    readonly length: number,
  ) {}

  /** Made when first needed, since it costs as much as all the rest of a small buffer. */
  get bytes(): Uint8Array {
    return (this.#bytes ??= new Uint8Array(this.view.buffer, this.view.byteOffset, this.length));
  }

  get type(): 'buffer' {
    return 'buffer';
  }
}

/** What the script's `type` returns. */
export function typeOf(value: Value): TypeName {
  if (typeof value === 'object') return value.type;
  if (typeof value === 'number') return 'number';
  if (typeof value === 'string') return 'string';
  if (typeof value === 'function') return 'function';
  return value === undefined ? 'nil' : 'boolean';
}

/** What the script's `typeof` returns, and what error messages call the value. */
export function typeName(value: Value): string {
  return value instanceof Userdata ? value.name : typeOf(value);
}

export function isTruthy(value: Value): boolean {
  // Not `Boolean(value)`: 0 and '' are false to JavaScript but true to Luau.
  return value !== undefined && value !== false;
}

export function rawEqual(a: Value, b: Value): boolean {
  if (a instanceof Vector) return b instanceof Vector && a.x === b.x && a.y === b.y && a.z === b.z;
  return a === b;
}
