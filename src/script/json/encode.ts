// Writes a script's value as JSON, with lists and maps told apart as they are at the host's boundary.
// Invariant: keys are sorted, so equal values give equal text; what JSON cannot hold is refused, with its path.
import { reserve } from '../../stdlib/checks.js';
import type { Work } from '../../stdlib/resumable.js';
import { TextBuilder } from '../../stdlib/text.js';
import { isSliceOver } from '../../vm/budget.js';
import { LuauError } from '../../vm/errors.js';
import { unproxied } from '../../vm/loops.js';
import { LONG_TEXT, payForJoined } from '../../vm/operators.js';
import { Table } from '../../vm/table.js';
import { NativeRecord, typeName, type Value } from '../../vm/value.js';
import { markedArrays, NULL } from '../values/library.js';
import { decodeExactly, decodeText, encodeText } from '../values/text.js';
import { surveyKeys } from '../values/to-host.js';
import { Refusal, Walk } from '../values/walk.js';

const VALUE_COST = 8;
const INDENT = '  ';
/** The bytes that become `\u00XX`. */
const CONTROL = /[^\b-\n\f\r -\xff]/;
const LONGEST_ESCAPE = 6;

function quote(bytes: string): string {
  if (typeof decodeExactly(bytes) !== 'string') throw new Refusal('JSON has no strings that are not UTF-8');
  if (bytes.length >= LONG_TEXT && CONTROL.test(bytes)) reserve(bytes.length * LONGEST_ESCAPE);
  // It escapes only ASCII, so the bytes of other characters pass as they are.
  return JSON.stringify(bytes);
}

function scalar(value: Value): string {
  if (typeof value === 'string') return quote(value);
  if (value === undefined || value === NULL || value instanceof NativeRecord) return 'null';
  if (typeof value === 'boolean' || Number.isFinite(value)) return String(value);
  throw new Refusal(`JSON has no ${typeof value === 'number' ? 'NaN or infinity' : typeName(value)}`);
}

function sortedKeys(table: Table): string[] {
  const keys: string[] = [];
  table.forEach((_value, key) => keys.push(key as string));
  return keys.sort();
}

export function* encode(root: Value, isPretty: boolean): Work<string> {
  const output = new TextBuilder();
  const walk = new Walk();

  /** `margin` is the line break and the indentation of the closing bracket, if there are any. */
  function* container(table: Table, margin: string): Work<void> {
    let key: string | number | undefined;
    try {
      const isRepeat = walk.enter(table);
      const { names, length } = surveyKeys(table);
      walk.count(names + length, isRepeat);
      const keys = names > 0 ? sortedKeys(table) : undefined;
      const isList = length > 0 || (names === 0 && markedArrays.has(table));
      const innerMargin = margin && margin + INDENT;
      output.add(isList ? '[' : '{');
      for (let index = 0; index < names + length; index++) {
        key = keys ? keys[index] : index + 1;
        const label = typeof key === 'string' ? quote(key) + (isPretty ? ': ' : ':') : '';
        const value = unproxied(table.get(key));
        const text = value instanceof Table ? '' : scalar(value);
        output.add((index > 0 ? ',' : '') + innerMargin + label + text);
        if (value instanceof Table) yield* container(value, innerMargin);
        if (isSliceOver(VALUE_COST + (text.length >> 4))) yield;
      }
      output.add((key === undefined ? '' : margin) + (isList ? ']' : '}'));
      walk.leave();
    } catch (thrown) {
      if (thrown instanceof Refusal) thrown.within(table, typeof key === 'string' ? decodeText(key) : key);
      throw thrown;
    }
  }

  try {
    const value = unproxied(root);
    if (value instanceof Table) yield* container(value, isPretty ? '\n' : '');
    else output.add(scalar(value));
    return payForJoined(output.finish());
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    throw new LuauError(encodeText(`json.encode: ${thrown.toError('value').message}`));
  }
}
