// The `os` library. It reads only the host's clocks, so that a host can replace them.
import { argumentError, checkNumber, checkString, checkTable } from '../vm/arguments.js';
import { isSliceOver } from '../vm/budget.js';
import { asNumber } from '../vm/coerce.js';
import { LuauError } from '../vm/errors.js';
import { running } from '../vm/running.js';
import { Table } from '../vm/table.js';
import { NativeRoutine } from '../vm/unwind.js';
import type { Value } from '../vm/value.js';
import { toInt64 } from './checks.js';
import { convert, daysBefore, isDaylightSaving, SECONDS_PER_DAY, toMoment, type Moment } from './date.js';
import type { Library } from './library.js';
import { perform, type Work } from './resumable.js';
import { beforeZero, returnText, TextBuilder } from './text.js';

const DATE = new NativeRoutine('date');

function now(): number {
  return Math.floor(running.vm.host.time());
}

/** Whole seconds. Adding zero turns the -0 of a small negative fraction into 0. */
function checkTime(value: Value, position: number, name: string, count: number): number {
  return Number(toInt64(checkNumber(value, position, name, count))) + 0;
}

function readField(date: Table, name: string, fallback?: number): number {
  const number = asNumber(date.getString(name)) ?? fallback;
  if (number === undefined) throw new LuauError(`field '${name}' missing in date table`);
  return Math.trunc(number);
}

function toTable(moment: Moment): Table {
  return Table.fromNames({
    year: moment.year,
    month: moment.month + 1,
    day: moment.day,
    hour: moment.hour,
    min: moment.minute,
    sec: moment.second,
    wday: moment.weekday + 1,
    yday: moment.dayOfYear + 1,
    isdst: isDaylightSaving(moment),
  });
}

function* formatMoment(moment: Moment, format: string): Work {
  const output = new TextBuilder();
  let copied = 0;
  for (let at; (at = format.indexOf('%', copied)) >= 0 && at < format.length - 1; copied = at + 2) {
    const text = convert(moment, format[at + 1]);
    if (text === undefined) throw argumentError(1, 'date', 'invalid conversion specifier');
    output.add(format.slice(copied, at) + text);
    // The name of a time zone takes the engine long to find.
    if (isSliceOver(format[at + 1] === 'Z' ? 5000 : 10)) yield;
  }
  output.add(format.slice(copied));
  return returnText(output.finish());
}

export const osLibrary = {
  clock() {
    return running.vm.host.clock();
  },

  /** As in the reference, a table's fields are in UTC, and a time before 1970 is nil. */
  time(_call, value) {
    if (value === undefined) return now();
    const date = checkTable(value, 1, 'time', 1);
    const seconds =
      readField(date, 'sec', 0) + readField(date, 'min', 0) * 60 + readField(date, 'hour', 12) * 3600;
    const days = readField(date, 'day') - 1;
    const month = readField(date, 'month') - 1;
    const midnight = (daysBefore(readField(date, 'year'), month) + days) * SECONDS_PER_DAY;
    return midnight >= 0 && midnight + seconds >= 0 ? midnight + seconds : undefined;
  },

  date(_call, formatValue, timeValue) {
    const text = beforeZero(checkString(formatValue ?? '%c', 1, 'date', 1));
    const time = timeValue === undefined ? now() : checkTime(timeValue, 2, 'date', 2);
    const isUtc = text[0] === '!';
    const format = isUtc ? text.slice(1) : text;
    const moment = time < 0 && !isUtc ? undefined : toMoment(time, isUtc);
    if (moment === undefined) return undefined;
    return format === '*t' ? toTable(moment) : perform(DATE, formatMoment(moment, format));
  },

  difftime(_call, later, earlier = 0) {
    const start = checkTime(earlier, 2, 'difftime', 2);
    return checkTime(later, 1, 'difftime', arguments.length - 1) - start;
  },
} satisfies Library;
