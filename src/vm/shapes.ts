// Settles the shapes of the VM's objects before any script runs.
//
// V8 takes a field for a constant until it first changes in some object, and then throws away all optimized
// code that reads it. For a table's fields that is all code, and it would happen whenever a script first
// does something new, such as emptying a dictionary.
import { putUncached } from './fields.js';
import { Hash } from './hash.js';
import { openIpairs, openIterator, openPairs } from './loops.js';
import { TableFlag } from './meta.js';
import { Table } from './table.js';

/** A field that holds an object keeps it, since V8 gains by knowing its class. */
function changeFields(sample: object): void {
  const fields = sample as Record<string, unknown>;
  for (const [name, value] of Object.entries(fields)) {
    if (typeof value === 'number') fields[name] = value + 1;
    else if (typeof value !== 'object' || Array.isArray(value)) fields[name] = sample;
  }
}

export function settleShapes(): void {
  // V8 starts to watch a function only after it has run for a while.
  for (let i = 0, names = { a: 0, b: 0 }; i < 200; i++) putUncached(names, i & 1 ? 'a' : 'b', i);
  const table = new Table();
  table.addFlag(TableFlag.Slack);
  const loops = [openPairs(table), openIpairs(table), openIterator(table, undefined, undefined)];
  [table.summaryForOthers(), ...loops, new Hash(), table].forEach(changeFields);
}
