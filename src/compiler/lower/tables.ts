// Table constructors. As much of one as can be is a single allocation from JavaScript literals, which
// gives its fields their shape and its list the right kind of elements at once.
import type { Expression, TableConstructor, TableItem } from '../../syntax/ast.js';
import type { FieldKey } from '../../vm/fields.js';
import { isBoxed, isMultiValued } from '../facts.js';
import type { FunctionBuilder } from './builder.js';
import { lowerTail, tailArray } from './calls.js';
import { closureCode, lower, lowerStable } from './expressions.js';
import type { Operand } from './operand.js';

/** Values that wait in slots for the literal. Items past this many are stored one by one. */
const MAX_WAITING_VALUES = 64;
/** V8 keeps no shape for a literal with more properties. */
const MAX_LITERAL_FIELDS = 127;

function nameOf(f: FunctionBuilder, { key }: TableItem): FieldKey | undefined {
  const name = key && f.facts.constantOf(key)?.value;
  return typeof name === 'string' ? f.chunk.keyOf(name) : undefined;
}

function isTail(node: TableConstructor, index: number): boolean {
  const { key, value } = node.items[index];
  return index === node.items.length - 1 && key === undefined && isMultiValued(value);
}

/** Whether it can be evaluated at any time, as a JavaScript expression that needs no slot. */
function isInert(f: FunctionBuilder, value: Expression): boolean {
  if (value.kind === 'local') return !isBoxed(value.local);
  if (value.kind !== 'table') return value.kind === 'function' || f.facts.constantOf(value) !== undefined;
  const fits = (item: TableItem): boolean =>
    (item.key === undefined || nameOf(f, item) !== undefined) && isInert(f, item.value);
  return (
    value.items.filter(({ key }) => key !== undefined).length <= MAX_LITERAL_FIELDS && value.items.every(fits)
  );
}

function itemOperand(f: FunctionBuilder, value: Expression): Operand {
  if (value.kind === 'function') return { code: closureCode(f, value), type: 'function' };
  if (value.kind !== 'table' || !isInert(f, value)) return lowerStable(f, value);
  const literal = new TableLiteral();
  for (const item of value.items) literal.add(nameOf(f, item), itemOperand(f, item.value));
  return { code: literal.code(f), type: 'table' };
}

class TableLiteral {
  readonly fields: string[] = [];
  readonly list: Operand[] = [];

  add(name: FieldKey | undefined, value: Operand): void {
    if (name === undefined) this.list.push(value);
    else this.fields.push(`${name.property}: ${value.code}`);
  }

  /** `tail` is an array of further list items. */
  code(f: FunctionBuilder, tail?: string): string {
    const table = f.helper('Table');
    const fields = this.fields.length === 0 ? 'undefined' : `{ ${this.fields.join(', ')} }`;
    const items = this.list.map(({ code }) => code);
    const last = this.list.at(-1);
    if (tail !== undefined)
      return `${table}.fromArray([, ${[...items, `...${tail}`].join(', ')}], ${fields})`;
    if (last === undefined) return `new ${table}(${fields})`;
    const array = `[, ${items.join(', ')}]`;
    if (last.type !== 'any' && last.type !== 'nil') return `new ${table}(${fields}, ${array})`;
    const made = f.scratch(0);
    return `new ${table}(${fields}, (${made} = ${array}, ${last.code} !== undefined ? ${made} : ${f.helper('trimmed')}(${made})))`;
  }
}

export function lowerTable(f: FunctionBuilder, node: TableConstructor, target?: string): Operand {
  const base = f.top;
  const { items } = node;
  const literal = new TableLiteral();
  let index = 0;
  for (; index < items.length && f.top - base < MAX_WAITING_VALUES; index++) {
    const item = items[index];
    if (isTail(node, index))
      return f.hold(base, literal.code(f, tailArray(f, lowerTail(f, item.value))), 'table', target);
    const name = nameOf(f, item);
    if (item.key !== undefined && (name === undefined || literal.fields.length === MAX_LITERAL_FIELDS)) break;
    literal.add(name, itemOperand(f, item.value));
  }
  if (index === items.length) return f.hold(base, literal.code(f), 'table', target);

  const table = f.hold(base, literal.code(f), 'table');
  for (let listed = literal.list.length; index < items.length; index++) {
    const item = items[index];
    const name = nameOf(f, item);
    if (isTail(node, index)) {
      f.emit(
        `${f.helper('setTail')}(${table.code}, ${listed + 1}, ${tailArray(f, lowerTail(f, item.value))});`,
      );
    } else if (name !== undefined) {
      f.emit(`${table.code}.setField(${f.importKey(name)}, ${itemOperand(f, item.value).code});`);
    } else if (item.key === undefined) {
      f.emit(`${table.code}.setNumber(${++listed}, ${itemOperand(f, item.value).code});`);
    } else {
      const key = lower(f, item.key);
      const value = itemOperand(f, item.value);
      f.emit(`${f.mark(node.line)}; ${table.code}.set(${key.code}, ${value.code});`);
    }
    f.top = base + 1;
  }
  return table;
}
