// The script's global `host`: the two values that JavaScript can tell apart and Luau cannot.
import type { Library } from '../../stdlib/library.js';
import { checkTable } from '../../vm/arguments.js';
import { Table } from '../../vm/table.js';
import { Userdata } from '../../vm/value.js';

/** A metatable that all scripts may share, since none can read or change it. */
export function lockedMetatable(metamethods: Library): Table {
  const metatable = Table.fromNames({ ...metamethods, __metatable: 'The metatable is locked' });
  metatable.freeze();
  return metatable;
}

export const NULL = new Userdata(lockedMetatable({ __tostring: () => 'null' }));

/** The tables that come out as arrays even when they are empty. */
export const markedArrays = new WeakSet<Table>();

export const hostLibrary = {
  null: NULL,

  array(_call, items) {
    const table = items === undefined ? new Table() : checkTable(items, 1, 'array', 1);
    markedArrays.add(table);
    return table;
  },
} satisfies Library;
