// Writes a script's value as JSON, with lists and maps told apart as they are at the host's boundary.
// Invariant: keys are sorted, so equal values give equal text; what JSON cannot hold is refused, with its path.
import { BATCH, type Work } from '../../stdlib/resumable.js';
import { TextBuilder } from '../../stdlib/text.js';
import { isSliceOver } from '../../vm/budget.js';
import { LuauError } from '../../vm/errors.js';
import { unproxied } from '../../vm/loops.js';
import { payForJoined } from '../../vm/operators.js';
import { Table } from '../../vm/table.js';
import { Traversal } from '../../vm/traversal.js';
import { NativeRecord, typeName, type Value } from '../../vm/value.js';
import { KeySurvey } from '../values/key-survey.js';
import { markedArrays, NULL } from '../values/library.js';
import { decodeExactly, decodeText, encodeText } from '../values/text.js';
import { Refusal, Walk } from '../values/walk.js';

const VALUE_COST = 8;
const INDENT = '  ';
/** A longer string is written in pieces. */
const PIECE_BYTES = 1 << 15;

function quote(bytes: string): string {
  if (typeof decodeExactly(bytes) !== 'string') throw new Refusal('JSON has no strings that are not UTF-8');
  // It escapes only ASCII, so the bytes of other characters pass as they are.
  return JSON.stringify(bytes);
}

/** `undefined` for a value that may take long. */
function scalar(value: Value): string | undefined {
  if (typeof value === 'string') return value.length > PIECE_BYTES ? undefined : quote(value);
  if (value instanceof Table) return undefined;
  if (value === undefined || value === NULL || value instanceof NativeRecord) return 'null';
  if (typeof value === 'boolean' || Number.isFinite(value)) return String(value);
  throw new Refusal(`JSON has no ${typeof value === 'number' ? 'NaN or infinity' : typeName(value)}`);
}

function note(key: Value, survey: KeySurvey, names: string[]): void {
  survey.add(key);
  if (typeof key === 'string') names.push(key);
}

function* surveyMany(table: Table, survey: KeySurvey, names: string[]): Work<void> {
  const traversal = new Traversal(table);
  for (let key = traversal.next(); key !== undefined; key = traversal.next()) {
    note(key, survey, names);
    if (isSliceOver(1)) yield;
  }
}

/** A merge sort, since the engine's own cannot be stopped. */
function* sortMany(keys: string[]): Work<void> {
  if (keys.length <= BATCH) return void keys.sort();
  const [low, high] = [keys.slice(0, keys.length >> 1), keys.slice(keys.length >> 1)];
  yield* sortMany(low);
  yield* sortMany(high);
  for (let index = 0, left = 0, right = 0; index < keys.length; index++) {
    keys[index] = right === high.length || low[left] < high[right] ? low[left++] : high[right++];
    if (isSliceOver(VALUE_COST)) yield;
  }
}

export function* encode(root: Value, isPretty: boolean): Work<string> {
  const output = new TextBuilder();
  const walk = new Walk();

  function* longString(bytes: string): Work<void> {
    output.add('"');
    for (let from = 0, to; from < bytes.length; from = to) {
      // Not inside a character, which has up to three bytes that continue it.
      for (to = from + PIECE_BYTES - 3; to < from + PIECE_BYTES && bytes.charCodeAt(to) >> 6 === 2;) to++;
      output.add(quote(bytes.slice(from, to)).slice(1, -1));
      if (isSliceOver(PIECE_BYTES)) yield;
    }
    output.add('"');
  }

  const write = (value: Value, margin: string): Work<void> =>
    typeof value === 'string' ? longString(value) : container(value as Table, margin);

  /** `margin` is the line break and the indentation of the closing bracket, if there are any. */
  function* container(table: Table, margin: string): Work<void> {
    let key: string | number | undefined;
    try {
      const isRepeat = walk.enter(table);
      const survey = new KeySurvey();
      const keys: string[] = [];
      if (table.slotCount > BATCH) yield* surveyMany(table, survey, keys);
      else table.forEach((_value, found) => note(found, survey, keys));
      const { names, length } = survey.check();
      walk.count(names + length, isRepeat);
      if (names > BATCH) yield* sortMany(keys);
      else if (names > 1) keys.sort();
      const isList = length > 0 || (names === 0 && markedArrays.has(table));
      const innerMargin = margin && margin + INDENT;
      output.add(isList ? '[' : '{');
      for (let index = 0; index < names + length; index++) {
        key = isList ? index + 1 : keys[index];
        const label = typeof key === 'string' ? quote(key) + (isPretty ? ': ' : ':') : '';
        const value = unproxied(table.get(key));
        const text = scalar(value);
        const piece = (index > 0 ? ',' : '') + innerMargin + label + (text ?? '');
        output.add(piece);
        if (text === undefined) yield* write(value, innerMargin);
        if (isSliceOver(VALUE_COST + (piece.length >> 2))) yield;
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
    const text = scalar(value);
    if (text !== undefined) return text;
    yield* write(value, isPretty ? '\n' : '');
    return payForJoined(output.finish());
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    throw new LuauError(encodeText(`json.encode: ${thrown.toError('value').message}`));
  }
}
