// The base library's functions on values: types, conversions, raw access, metatables and iteration.
import {
  argumentError,
  checkInteger,
  checkPresent,
  checkString,
  checkTable,
  typeError,
} from '../vm/arguments.js';
import { spend } from '../vm/budget.js';
import { firstResult, returnList, returnNone, returnThree, UNWIND, wantsAll } from '../vm/call.js';
import type { Call, Result } from '../vm/call.js';
import { asNumber, toText } from '../vm/coerce.js';
import { LuauError } from '../vm/errors.js';
import { iterators, unproxied } from '../vm/loops.js';
import { Metamethod } from '../vm/meta.js';
import { findMetamethod, metatableOf } from '../vm/metamethods.js';
import { payForJoined } from '../vm/operators.js';
import { running } from '../vm/running.js';
import { Table } from '../vm/table.js';
import { keep, NativeRoutine, Reason, unwind } from '../vm/unwind.js';
import { rawEqual, typeName, typeOf, Userdata, type Value } from '../vm/value.js';
import { checkWritable, optionalInteger, withoutPosition } from './checks.js';
import { parseInBase } from './integer-text.js';
import type { Library } from './library.js';

/** `toText` has added the frame that a script can count. */
const PRINT = new NativeRoutine('print', { levels: 0 });
const COLLECT = new NativeRoutine('collectgarbage');

/** Prints `line` and after it the values from `index` on. */
function printFrom(call: Call, values: Value[], index: number, line: string): Result {
  for (; index < values.length; index++) {
    if (index > 0) line += '\t';
    const text = toText(call, values[index]);
    if (text === UNWIND) {
      return keep(PRINT, (call, input) =>
        printFrom(call, values, index + 1, line + (firstResult(input) as string)),
      );
    }
    line += text;
  }
  spend(100 + (line.length >> 4));
  running.vm.host.print(payForJoined(line));
  return returnNone(call);
}

/** Tells at a glance most text that is no number. `inf` and `nan` are numbers. */
function isWord(text: string): boolean {
  const lowerCase = text === '' ? 0 : text.charCodeAt(0) | 0x20;
  return lowerCase > 0x39 && lowerCase !== 0x69 && lowerCase !== 0x6e;
}

function heapKilobytes(): number {
  return Math.floor((running.vm.host.heapBytes?.() ?? 0) / 1024);
}

export const baseLibrary = {
  _VERSION: 'Luau',
  next: iterators.next,

  print(call, ...values) {
    return printFrom(call, values, 0, '');
  },

  type(_call, value) {
    if (value === undefined) checkPresent(1, arguments.length - 1);
    return typeOf(value);
  },

  typeof(_call, value) {
    if (value === undefined) checkPresent(1, arguments.length - 1);
    return typeName(value);
  },

  tostring(call, value) {
    if (value === undefined) checkPresent(1, arguments.length - 1);
    return toText(call, value);
  },

  tonumber(_call, value, baseArgument) {
    const base = optionalInteger(baseArgument, 2, 'tonumber', 10);
    if (base === 10) {
      if (value === undefined) checkPresent(1, arguments.length - 1);
      return typeof value === 'string' && isWord(value) ? undefined : asNumber(value);
    }
    const text = checkString(value, 1, 'tonumber', 2);
    if (base < 2 || base > 36) throw argumentError(2, 'tonumber', 'base out of range');
    return parseInBase(text, base);
  },

  select(call, selector, ...values) {
    if (typeof selector === 'string' && selector[0] === '#') return values.length;
    const index = checkInteger(selector, 1, 'select', arguments.length - 1);
    const skipped = index < 0 ? values.length + index : index - 1;
    if (skipped < 0) throw argumentError(1, 'select', 'index out of range');
    return wantsAll(call) ? returnList(call, values.slice(skipped)) : values[skipped];
  },

  rawequal(_call, a, b) {
    checkPresent(1, arguments.length - 1);
    checkPresent(2, arguments.length - 1);
    return rawEqual(a, b);
  },

  rawget(_call, target, key) {
    const table = checkTable(target, 1, 'rawget', arguments.length - 1);
    checkPresent(2, arguments.length - 1);
    return table.get(key);
  },

  rawset(_call, target, key, value) {
    const table = checkTable(target, 1, 'rawset', arguments.length - 1);
    checkPresent(2, arguments.length - 1);
    checkPresent(3, arguments.length - 1);
    checkWritable(table);
    try {
      table.set(key, value);
    } catch (thrown) {
      throw withoutPosition(thrown);
    }
    return table;
  },

  rawlen(_call, value) {
    if (value instanceof Table) return value.length();
    if (typeof value === 'string') return value.length;
    throw argumentError(1, 'rawlen', 'table or string expected');
  },

  getmetatable(_call, value) {
    if (value === undefined) checkPresent(1, arguments.length - 1);
    const metatable = metatableOf(value);
    return metatable?.getField(Metamethod.metatable) ?? metatable;
  },

  setmetatable(_call, target, metatable) {
    const count = arguments.length - 1;
    const table = checkTable(target, 1, 'setmetatable', count);
    if (!(metatable instanceof Table || (metatable === undefined && count >= 2))) {
      throw typeError(metatable, 2, 'setmetatable', count, 'nil or table');
    }
    if (table.metatable !== undefined && findMetamethod(table, Metamethod.metatable) !== undefined) {
      throw new LuauError('cannot change a protected metatable');
    }
    checkWritable(table);
    table.setMetatable(metatable);
    return table;
  },

  pairs(call, target) {
    const table = checkTable(unproxied(target), 1, 'pairs', arguments.length - 1);
    return returnThree(call, iterators.next, table, undefined);
  },

  ipairs(call, target) {
    const table = checkTable(unproxied(target), 1, 'ipairs', arguments.length - 1);
    return returnThree(call, iterators.inext, table, 0);
  },

  newproxy(_call, wantsMetatable) {
    if (wantsMetatable !== undefined && typeof wantsMetatable !== 'boolean') {
      throw typeError(wantsMetatable, 1, 'newproxy', 1, 'nil or boolean');
    }
    return new Userdata(wantsMetatable === true ? new Table() : undefined);
  },

  gcinfo() {
    return heapKilobytes();
  },

  collectgarbage(_call, argument) {
    const option = checkString(argument ?? 'collect', 1, 'collectgarbage', 1);
    if (option === 'count') return heapKilobytes();
    if (option !== 'collect') throw new LuauError("collectgarbage must be called with 'count' or 'collect'");
    // The engine clears weak references only between two turns of the event loop.
    running.vm.wantsCollection = true;
    unwind(Reason.Pause);
    return keep(COLLECT, returnNone);
  },
} satisfies Library;
