// Copies a value of the current script's out to the host.
// Invariant: tables are read raw, so no script code runs, and every key becomes an own data property.
import { setKey, type EventMap } from '../../events/values.js';
import { spend, spendOnReading } from '../../vm/budget.js';
import { textOfProperty } from '../../vm/fields.js';
import { unproxied } from '../../vm/loops.js';
import { Table } from '../../vm/table.js';
import { LuauBuffer, NativeRecord, Userdata, Vector, type Value } from '../../vm/value.js';
import { currentScript } from '../services.js';
import { callbackFor } from './handles.js';
import { describeNative } from './host-functions.js';
import { KeySurvey } from './key-survey.js';
import { markedArrays, NULL } from './library.js';
import { decodeExactly, decodeText } from './text.js';
import { objectOf } from './userdata.js';
import { Refusal, Walk } from './walk.js';

const BRIEF_ENTRIES = 200;
const BRIEF_STRING_BYTES = 20_000;
/**
 * JavaScript calls these by itself, in `await`, `JSON.stringify` and templates. A script's function there
 * could hang the host's promise for good, or fail as a rejection that nobody handles.
 */
const IMPLICIT_METHODS = ['then', 'toJSON', 'toString', 'valueOf'];

/** How many values are copied between two looks at the script's limits. 64 bytes of a string count as one. */
const VALUES_PER_CHECK = 20_000;

class OutwardWalk extends Walk {
  private unchecked = 0;

  constructor(readonly isEvent: boolean) {
    super();
  }

  override countString(length: number): void {
    super.countString(length);
    spendOnReading(length);
    this.unchecked += length >> 6;
  }

  /** No slice can end inside a copy, but a limit can. */
  countValue(): void {
    if (++this.unchecked < VALUES_PER_CHECK) return;
    this.unchecked = 0;
    const breach = currentScript().checkLimits();
    if (breach !== undefined) throw new Refusal(breach);
  }
}

/** Gives up early on a large value. */
class BriefWalk extends OutwardWalk {
  override enter(table: Table): boolean {
    if (this.entries + table.slotCount > BRIEF_ENTRIES) throw new Refusal('it is large');
    return super.enter(table);
  }

  override countString(length: number): void {
    if (this.stringBytes + length > BRIEF_STRING_BYTES) throw new Refusal('it is large');
    super.countString(length);
  }
}

/** For a message, of which a script can cause thousands in one step of the scheduler. */
export function smallToHost(value: Value): unknown {
  return convert(value, 'value', new BriefWalk(false));
}

/** Call it inside `vm.enter`, or from a native function. `name` starts the path in a `ConversionError`. */
export function toHost(value: Value, name = 'value'): unknown {
  return typeof value === 'number' ? value : convert(value, name, new OutwardWalk(false));
}

/** The same for a pump, on which an empty table is `null`. */
export function eventToHost(value: Value, name = 'event'): unknown {
  return convert(value, name, new OutwardWalk(true));
}

/** Errors name `NOUN #1`, `NOUN #2` and so on. */
export function listToHost(values: readonly Value[], noun = 'result'): unknown[] {
  return values.map((value, index) => toHost(value, `${noun} #${index + 1}`));
}

function convert(value: Value, name: string, walk: OutwardWalk): unknown {
  try {
    return copy(value, walk);
  } catch (thrown) {
    throw Refusal.from(thrown).toError(name);
  } finally {
    spend(walk.entries * 8);
  }
}

function copy(value: Value, walk: OutwardWalk): unknown {
  walk.countValue();
  if (typeof value === 'string') {
    walk.countString(value.length);
    return decodeExactly(value);
  }
  if (typeof value === 'function') return describeNative(value)?.original ?? callbackFor(value);
  if (typeof value !== 'object') return value ?? null;
  if (value instanceof Table) return copyTable(value, walk);
  if (value instanceof Vector) return [value.x, value.y, value.z];
  if (value instanceof LuauBuffer) {
    walk.countString(value.length);
    return value.bytes.slice();
  }
  // The scheduler's records are in the private fields of queues and locks, which must not spoil what holds one.
  if (value === NULL || value instanceof NativeRecord) return null;
  if (!(value instanceof Userdata)) throw new Refusal("a thread can only be passed to a 'ref' parameter");
  const target = unproxied(value);
  if (target !== value) return copy(target, walk);
  const object = objectOf(value);
  if (object === undefined) throw new Refusal('it is a userdata that the host did not make');
  return object;
}

function copyTable(table: Table, walk: OutwardWalk): unknown {
  let isRepeat: boolean;
  try {
    isRepeat = walk.enter(table);
  } catch (thrown) {
    throw Refusal.from(thrown).within(table, undefined);
  }
  const isPlainRecord = table.array === undefined && table.hash === undefined;
  const copied = isPlainRecord ? copyFields(table, walk, isRepeat) : copyEntries(table, walk, isRepeat);
  walk.leave();
  return copied ?? (markedArrays.has(table) ? [] : walk.isEvent ? null : {});
}

/** The shape of nearly every request. `undefined` if the table is empty. */
function copyFields(table: Table, walk: OutwardWalk, isRepeat: boolean): EventMap | undefined {
  const { fields } = table;
  let record: EventMap | undefined;
  let key: string | undefined;
  try {
    for (const property in fields) {
      const value = fields[property];
      if (value === undefined) continue;
      key = textOfProperty(property);
      walk.count(1, isRepeat);
      store((record ??= {}), key, copy(value, walk));
    }
  } catch (thrown) {
    throw Refusal.from(thrown).within(table, key && decodeText(key));
  }
  return record;
}

function store(record: EventMap, bytes: string, value: unknown): void {
  const key = decodeExactly(bytes);
  if (typeof key !== 'string') throw new Refusal('the key is not UTF-8');
  if (typeof value === 'function' && IMPLICIT_METHODS.includes(key))
    throw new Refusal('JavaScript would call a function of that name by itself; use another key');
  if (key === '__proto__') setKey(record, key, value);
  else record[key] = value;
}

/** `undefined` if the table is empty. */
function copyEntries(table: Table, walk: OutwardWalk, isRepeat: boolean): object | undefined {
  let place: string | number | undefined;
  try {
    const survey = new KeySurvey();
    table.forEach((_value, key) => survey.add(key));
    const { names, length } = survey.check(walk.isEvent);
    walk.count(names + length, isRepeat);
    if (length > 0) {
      const list: unknown[] = [];
      for (let index = 1; index <= length; index++) list.push(copy(table.getNumber((place = index)), walk));
      return list;
    }
    if (names === 0) return undefined;
    const record: EventMap = {};
    table.forEach((value, key) => {
      place = key as string;
      walk.countString(place.length);
      store(record, place, copy(value, walk));
    });
    return record;
  } catch (thrown) {
    throw Refusal.from(thrown).within(table, typeof place === 'string' ? decodeText(place) : place);
  }
}
