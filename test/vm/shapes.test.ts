// Asks V8 how it holds a table. What goes wrong here changes no result, but makes scripts several times slower.
import { setFlagsFromString } from 'node:v8';
import { expect, test } from 'vitest';
import { fieldKey } from '../../src/vm/fields.js';
import { settleShapes } from '../../src/vm/shapes.js';
import { Table } from '../../src/vm/table.js';

setFlagsFromString('--allow-natives-syntax');
const haveSameShape = new Function('a', 'b', 'return %HaveSameMap(a, b);');
const isUnboxed = new Function('array', 'return %HasDoubleElements(array);');
setFlagsFromString('--no-allow-natives-syntax');

const ENOUGH_TO_WARM_UP = 5000;

test('clones that gain the same field share a shape', () => {
  const defaults = Table.fromNames({ width: 1, height: 2 });
  const clones = Array.from({ length: ENOUGH_TO_WARM_UP }, () => defaults.clone());
  for (const clone of clones) clone.setField(fieldKey('depth'), 3);
  expect(haveSameShape(clones.at(-1)!.fields, clones.at(-2)!.fields)).toBe(true);
});

test('a list of fractions stays unboxed, whatever other lists are given numbers', () => {
  settleShapes();
  const lists = Array.from({ length: ENOUGH_TO_WARM_UP }, (_, index) =>
    Table.fromArray(JSON.parse(index % 2 === 0 ? '[0, "text", 1]' : '[0, 0.5, 1]')),
  );
  for (const list of lists) list.setNumber(2, 1.5);
  expect(isUnboxed(lists.at(-1)!.array)).toBe(true);
});
