// The globals of a group of closures, and `getfenv` and `setfenv` on top of that.
//
// A closure shares its Environment with the closure that made it, so making one costs nothing extra.
// `setfenv` gives one closure other globals by splitting that Environment: its fast paths then find
// nothing, and the slow path asks which table the closure has. Code that never calls it pays nothing.
import { getField, getIndex, setField, setIndex } from './access.js';
import type { Call, OneResult } from './call.js';
import type { FieldKey, Fields } from './fields.js';
import { Table } from './table.js';
import type { LuauFunction, Value } from './value.js';

const NO_GLOBALS = new Table({});
NO_GLOBALS.freeze();

export class Environment {
  /** The table and its fields as the fast paths see them. */
  view: Table;
  fields: Fields;
  /** The closures that were given globals of their own, once it is split. */
  private exceptions: WeakMap<LuauFunction, Table> | undefined = undefined;

  constructor(private readonly globals: Table) {
    this.view = globals;
    this.fields = globals.ownFields();
  }

  globalsOf(closure: LuauFunction): Table {
    return this.exceptions?.get(closure) ?? this.globals;
  }

  /** The Environment for a closure that `closure` is making. */
  inheritedFrom(closure: LuauFunction): Environment {
    return this.exceptions === undefined ? this : new Environment(this.globalsOf(closure));
  }

  setGlobalsOf(closure: LuauFunction, globals: Table): void {
    if (globals === this.globalsOf(closure)) return;
    this.view = NO_GLOBALS;
    this.fields = NO_GLOBALS.ownFields();
    (this.exceptions ??= new WeakMap()).set(closure, globals);
  }
}

export function getGlobal(
  call: Call,
  environment: Environment,
  closure: LuauFunction,
  name: FieldKey | string,
): OneResult {
  const globals = environment.globalsOf(closure);
  return typeof name === 'string' ? getIndex(call, globals, name) : getField(call, globals, name);
}

export function setGlobal(
  call: Call,
  environment: Environment,
  closure: LuauFunction,
  name: FieldKey | string,
  value: Value,
): OneResult {
  const globals = environment.globalsOf(closure);
  return typeof name === 'string'
    ? setIndex(call, globals, name, value)
    : setField(call, globals, name, value);
}
