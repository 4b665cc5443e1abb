// Converts between seconds since 1970 and date text, YYYY-MM-DDTHH:MM:SS[.fraction]Z.
// Invariant: text keeps a date to the microsecond, the finest that other implementations read.

import { LlsdError, quote } from './error.js';

const DATE_TEXT = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(?:Z|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)$/;
const START_OF_YEAR_1 = -62_135_596_800;
const START_OF_YEAR_10000 = 253_402_300_800;
/** The calendar repeats every 400 years. */
const SECONDS_IN_400_YEARS = 146_097 * 86_400;
const ZERO = 0x30;

/** Whether the date lies in the years 1 to 9999, which every implementation can read. */
export function isCalendarDate(seconds: number): boolean {
  return seconds >= START_OF_YEAR_1 && seconds < START_OF_YEAR_10000;
}

export function dateFromText(text: string): number {
  if (text === '') return 0;
  const match = DATE_TEXT.exec(text);
  let whole = match ? wholeSecondsFromText(text) : NaN;
  if (!match || Number.isNaN(whole)) {
    throw new LlsdError(`${quote(text)} is not a date: expected a time such as 2006-02-01T14:29:53Z`);
  }
  const [, fraction, sign, hours, minutes = 0] = match;
  if (sign) whole -= (sign === '-' ? -60 : 60) * (Number(hours) * 60 + Number(minutes));
  if (!fraction) return whole;
  // One division of exact numbers rounds once, and so gives the nearest double.
  const microseconds = whole * 1e6 + Number(`${fraction}e6`);
  return Number.isSafeInteger(microseconds) ? microseconds / 1e6 : whole + Number(fraction);
}

/** NaN if there is no such day or time. */
function wholeSecondsFromText(text: string): number {
  // 400 years late, because `Date.UTC` takes the years below 100 for 19xx.
  const year = pairAt(text, 0) * 100 + pairAt(text, 2) + 400;
  const month = pairAt(text, 5);
  const day = pairAt(text, 8);
  const hour = pairAt(text, 11);
  const minute = pairAt(text, 14);
  const second = pairAt(text, 17);
  if (month < 1 || month > 12 || day < 1 || hour > 23 || minute > 59 || second > 59) return NaN;
  const time = Date.UTC(year, month - 1, day, hour, minute, second);
  return day > 28 && time >= Date.UTC(year, month) ? NaN : time / 1000 - SECONDS_IN_400_YEARS;
}

function pairAt(text: string, index: number): number {
  return (text.charCodeAt(index) - ZERO) * 10 + text.charCodeAt(index + 1) - ZERO;
}

/** Never throws: the binary form can hold any double as a date, and its reader may want to show it. */
export function dateToText(seconds: number): string {
  if (!isCalendarDate(seconds)) return new Date(seconds * 1000).toJSON() ?? 'Invalid Date';
  let whole = Math.floor(seconds);
  // Far from 1970 a double is coarser than a microsecond, and .123 must not come out as .123001.
  const isWholeMilliseconds = Math.round(seconds * 1000) / 1000 === seconds;
  const step = isWholeMilliseconds ? 1000 : 1;
  let microseconds = Math.round(((seconds - whole) * 1e6) / step) * step;
  if (microseconds === 1e6) {
    whole++;
    microseconds = 0;
  }
  const text = wholeSecondsToText(whole);
  if (microseconds === 0) return `${text}Z`;
  const fraction = isWholeMilliseconds ? 1000 + microseconds / 1000 : 1e6 + microseconds;
  return `${text}.${String(fraction).slice(1)}Z`;
}

// Several times faster than `toISOString`.
function wholeSecondsToText(seconds: number): string {
  const date = new Date(seconds * 1000);
  const year = date.getUTCFullYear();
  const month = date.getUTCMonth() + 1;
  const day = date.getUTCDate();
  const hour = date.getUTCHours();
  const minute = date.getUTCMinutes();
  const second = date.getUTCSeconds();
  // prettier-ignore
  return String.fromCharCode(
    tens(year / 100), units(year / 100), tens(year), units(year), 0x2d,
    tens(month), units(month), 0x2d, tens(day), units(day), 0x54,
    tens(hour), units(hour), 0x3a, tens(minute), units(minute), 0x3a, tens(second), units(second),
  );
}

function tens(value: number): number {
  return units(value / 10);
}

function units(value: number): number {
  return ZERO + ((value | 0) % 10);
}
