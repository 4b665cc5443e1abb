// Converts between seconds since 1970 and date text, YYYY-MM-DDTHH:MM:SS[.fraction]Z.
// Invariant: text keeps a date to the microsecond, the finest that other implementations read.

import { Byte, isDigit } from './ascii.js';
import { LlsdError, quote } from './error.js';
import { fillDigits, type Output } from './output.js';
import { decodeText } from './utf8.js';

const START_OF_YEAR_1 = -62_135_596_800;
const START_OF_YEAR_10000 = 253_402_300_800;
const SECONDS_IN_DAY = 86_400;
const WHOLE_SECONDS_LENGTH = 19;
const LONGEST_DATE_TEXT = 27;
const ZONE = /^([+-])([01]\d|2[0-3])(?::?([0-5]\d))?$/;

/** Whether the date lies in the years 1 to 9999, which every implementation can read. */
export function isCalendarDate(seconds: number): boolean {
  return seconds >= START_OF_YEAR_1 && seconds < START_OF_YEAR_10000;
}

// The calendar is worked out here because `Date` takes several times as long. Years start in March, which
// puts the leap day last, and are counted from the year -400, which keeps every number positive.
const YEARS_BEFORE_0 = 400;
const DAYS_BEFORE_1970 = 865_565;

function daysBeforeYear(year: number): number {
  const centuries = (year / 100) | 0;
  return year * 365 + (year >> 2) - centuries + (centuries >> 2);
}

/** March is month 0. From there, every five months have 153 days. */
function daysBeforeMonth(month: number): number {
  return ((month * 153 + 2) / 5) | 0;
}

/** The days from 1970 to the first of a month from 1 to 13. */
function startOfMonth(year: number, month: number): number {
  const isEarly = month < 3;
  const days = daysBeforeYear(year + YEARS_BEFORE_0 - (isEarly ? 1 : 0));
  return days + daysBeforeMonth(isEarly ? month + 9 : month - 3) - DAYS_BEFORE_1970;
}

export function dateFromText(text: string): number {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = Math.min(text.charCodeAt(index), 0xff);
  const seconds = secondsFromBytes(bytes, 0, bytes.length);
  return Number.isNaN(seconds) ? refuse(text) : seconds;
}

export function decodeDate(bytes: Uint8Array, start: number, end: number): number {
  const seconds = secondsFromBytes(bytes, start, end);
  return Number.isNaN(seconds) ? refuse(decodeText(bytes, start, end)) : seconds;
}

function refuse(text: string): never {
  throw new LlsdError(`${quote(text)} is not a date: expected a time such as 2006-02-01T14:29:53Z`);
}

/** NaN if the text is no date. */
function secondsFromBytes(bytes: Uint8Array, start: number, end: number): number {
  const point = start + WHOLE_SECONDS_LENGTH;
  if (end <= point) return end === start ? 0 : NaN;
  let zone = point;
  let digits = 0;
  if (bytes[point] === Byte.Dot) {
    while (++zone < end && isDigit(bytes[zone])) digits = digits * 10 + bytes[zone] - Byte.Zero;
  }
  const isUtc = zone === end - 1 && bytes[zone] === Byte.UpperZ;
  const whole = wholeSeconds(bytes, start) - (isUtc ? 0 : zoneSeconds(decodeText(bytes, zone, end)));
  if (zone === point) return whole;
  const places = zone - point - 1;
  if (places === 0) return NaN;
  for (let place = places; place < 6; place++) digits *= 10;
  // One division of exact numbers rounds once, and so gives the nearest double.
  const microseconds = whole * 1e6 + (places <= 6 ? digits : Number(`${decodeText(bytes, point, zone)}e6`));
  return Number.isSafeInteger(microseconds)
    ? microseconds / 1e6
    : whole + Number(decodeText(bytes, point, zone));
}

function zoneSeconds(text: string): number {
  const [, sign, hours, minutes = 0] = ZONE.exec(text) ?? [];
  return sign ? (sign === '-' ? -60 : 60) * (Number(hours) * 60 + Number(minutes)) : NaN;
}

function wholeSeconds(bytes: Uint8Array, start: number): number {
  const century = pairAt(bytes, start);
  const yearInCentury = pairAt(bytes, start + 2);
  const month = pairAfter(Byte.Minus, bytes, start + 4);
  const day = pairAfter(Byte.Minus, bytes, start + 7);
  const hour = pairAfter(Byte.UpperT, bytes, start + 10);
  const minute = pairAfter(Byte.Colon, bytes, start + 13);
  const second = pairAfter(Byte.Colon, bytes, start + 16);
  if ((century | yearInCentury | hour | minute | second) < 0) return NaN;
  if (month < 1 || month > 12 || day < 1 || hour > 23 || minute > 59 || second > 59) return NaN;
  const year = century * 100 + yearInCentury;
  const days = startOfMonth(year, month) + day - 1;
  if (day > 28 && days >= startOfMonth(year, month + 1)) return NaN;
  return days * SECONDS_IN_DAY + hour * 3600 + minute * 60 + second;
}

/** The value of two digits, or -1. */
function pairAt(bytes: Uint8Array, at: number): number {
  const tens = bytes[at];
  const units = bytes[at + 1];
  return isDigit(tens) && isDigit(units) ? (tens - Byte.Zero) * 10 + units - Byte.Zero : -1;
}

function pairAfter(separator: number, bytes: Uint8Array, at: number): number {
  return bytes[at] === separator ? pairAt(bytes, at + 1) : -1;
}

const dateText = new Uint8Array(LONGEST_DATE_TEXT);
const dateView = new DataView(dateText.buffer);

/** Never throws: the binary form can hold any double as a date, and its reader may want to show it. */
export function dateToText(seconds: number): string {
  if (!isCalendarDate(seconds)) return new Date(seconds * 1000).toJSON() ?? 'Invalid Date';
  return decodeText(dateText, 0, fillDate(seconds));
}

/** For a calendar date. */
export function writeDate(output: Output, seconds: number): void {
  output.copy(dateView, 0, fillDate(seconds));
}

/** Puts a calendar date into `dateText`, and returns its length. */
function fillDate(seconds: number): number {
  let whole = Math.floor(seconds);
  // Far from 1970 a double is coarser than a microsecond, and .123 must not come out as .123001.
  const isWholeMilliseconds = Math.round(seconds * 1000) / 1000 === seconds;
  const steps = isWholeMilliseconds ? 1000 : 1e6;
  let fraction = whole === seconds ? 0 : Math.round(((seconds - whole) * 1e6) / (1e6 / steps));
  if (fraction === steps) {
    whole++;
    fraction = 0;
  }
  fillWholeSeconds(whole);
  let end = WHOLE_SECONDS_LENGTH;
  if (fraction > 0) {
    dateText[end++] = Byte.Dot;
    fillDigits(dateText, end, (end += isWholeMilliseconds ? 3 : 6), fraction);
  }
  dateText[end] = Byte.UpperZ;
  return end + 1;
}

function fillWholeSeconds(seconds: number): void {
  const daysSince1970 = Math.floor(seconds / SECONDS_IN_DAY);
  const time = (seconds - daysSince1970 * SECONDS_IN_DAY) | 0;
  const days = (daysSince1970 + DAYS_BEFORE_1970) | 0;
  // The mean length of a year gives this year or the one before.
  let marchYear = (days / 365.2425) | 0;
  if (daysBeforeYear(marchYear + 1) <= days) marchYear++;
  const dayOfYear = days - daysBeforeYear(marchYear);
  const month = ((dayOfYear * 5 + 2) / 153) | 0;
  fillDigits(dateText, 0, 4, marchYear - YEARS_BEFORE_0 + (month < 10 ? 0 : 1));
  fillPair(Byte.Minus, 4, month < 10 ? month + 3 : month - 9);
  fillPair(Byte.Minus, 7, dayOfYear - daysBeforeMonth(month) + 1);
  fillPair(Byte.UpperT, 10, (time / 3600) | 0);
  fillPair(Byte.Colon, 13, ((time / 60) | 0) % 60);
  fillPair(Byte.Colon, 16, time % 60);
}

function fillPair(separator: number, at: number, value: number): void {
  const tens = (value / 10) | 0;
  dateText[at] = separator;
  dateText[at + 1] = Byte.Zero + tens;
  dateText[at + 2] = Byte.Zero + value - tens * 10;
}
