// The `string` functions that search: `find`, `match`, `gmatch` and `split`.
import { checkString } from '../vm/arguments.js';
import { isSliceOver, spend } from '../vm/budget.js';
import { returnList, returnNone, returnThree, returnTwo, type Call, type Result } from '../vm/call.js';
import { Table } from '../vm/table.js';
import { NativeRoutine } from '../vm/unwind.js';
import { isTruthy, type Value } from '../vm/value.js';
import { checkListSize, optionalInteger, reserve } from './checks.js';
import type { Library } from './library.js';
import { captureAt, finishSearch, matchStart, MAX_SCAN, NO_MATCH, PAUSED, search } from './matcher.js';
import { literalPattern, MAX_SOUGHT_LENGTH, patterns, type Pattern } from './pattern.js';
import { BATCH, perform, type Work } from './resumable.js';
import { absolutePosition } from './text.js';

const SEARCH = new NativeRoutine('');
const SPLIT = new NativeRoutine('split');
/** A short string and its place in a list take about this much memory. */
const BYTES_PER_PART = 40;

const IS_SPECIAL = new Uint8Array(256);
for (const special of '^$*+?.([%-') IS_SPECIAL[special.charCodeAt(0)] = 1;

function hasSpecials(text: string): boolean {
  for (let i = 0; i < text.length; i++) if (IS_SPECIAL[text.charCodeAt(i)] === 1) return true;
  return false;
}

/** Turns the end of a match, or NO_MATCH, into a function's results. */
type Report = (call: Call, pattern: Pattern, subject: string, end: number) => Result;

function reportLater(call: Call, pattern: Pattern, subject: string, report: Report): Result {
  function* work(): Work {
    return report(call, pattern, subject, yield* finishSearch(pattern, subject));
  }
  return perform(SEARCH, work());
}

/** Adds the captures of the last match to `values`. */
export function addCaptures(values: Value[], pattern: Pattern, subject: string, end: number): Value[] {
  for (let i = 0; i < pattern.captures.length; i++) values.push(captureAt(pattern, subject, i, end));
  return values;
}

const reportCaptures: Report = (call, pattern, subject, end) => {
  if (end === NO_MATCH) return undefined;
  const count = pattern.captures.length;
  if (count > 2) return returnList(call, addCaptures([], pattern, subject, end));
  const first = captureAt(pattern, subject, 0, end);
  return count < 2 ? first : returnTwo(call, first, captureAt(pattern, subject, 1, end));
};

const reportPlace: Report = (call, pattern, subject, end) => {
  if (end === NO_MATCH) return undefined;
  const count = pattern.captures.length;
  if (count === 0) return returnTwo(call, matchStart() + 1, end);
  if (count === 1) return returnThree(call, matchStart() + 1, end, captureAt(pattern, subject, 0, end));
  return returnList(call, addCaptures([matchStart() + 1, end], pattern, subject, end));
};

/** The index at which `find` and `match` start. */
function startIndex(init: Value, name: string, length: number): number {
  return Math.max(0, absolutePosition(optionalInteger(init, 3, name, 1), length) - 1);
}

function iterateMatches(pattern: Pattern, subject: string): Value {
  let from = 0;
  const advance: Report = (call, pattern, subject, end) => {
    if (end === NO_MATCH) return returnNone(call);
    from = end === matchStart() ? end + 1 : end;
    return reportCaptures(call, pattern, subject, end);
  };
  return (call: Call): Result => {
    const end = search(pattern, subject, from);
    return end === PAUSED
      ? reportLater(call, pattern, subject, advance)
      : advance(call, pattern, subject, end);
  };
}

/** Adds a batch of parts from `from` on. Returns where to go on, or -1 once it has added the last. */
function addParts(parts: Value[], subject: string, separator: string, from: number): number {
  for (let count = 0; count < BATCH; count++) {
    if (separator === '') {
      if (from === subject.length) return -1;
      parts.push(subject[from++]);
    } else {
      const end = subject.indexOf(separator, from);
      parts.push(end < 0 ? subject.slice(from) : subject.slice(from, end));
      if (end < 0) return -1;
      from = end + separator.length;
    }
  }
  return from;
}

function* splitInBatches(parts: Value[], subject: string, separator: string, from: number): Work {
  while ((from = addParts(parts, subject, separator, from)) >= 0) {
    checkListSize(parts.length);
    if (parts.length % (BATCH * 16) === 1) reserve(BATCH * 16 * BYTES_PER_PART);
    if (isSliceOver(BATCH * 2)) yield;
  }
  return Table.fromArray(parts);
}

function* splitAtLongSeparator(subject: string, separator: string): Work {
  const pattern = literalPattern(separator);
  const parts: string[] = [];
  for (let from = 0; ;) {
    let end = search(pattern, subject, from);
    if (end === PAUSED) end = yield* finishSearch(pattern, subject);
    parts.push(subject.slice(from, end === NO_MATCH ? undefined : matchStart()));
    if (end === NO_MATCH) return Table.fromList(parts);
    from = end;
    if (isSliceOver(1)) yield;
  }
}

export const stringSearch = {
  find(call, text, patternText, init, isPlain) {
    const subject = checkString(text, 1, 'find', arguments.length - 1);
    const sought = checkString(patternText, 2, 'find', arguments.length - 1);
    const from = startIndex(init, 'find', subject.length);
    if (from > subject.length) return undefined;
    const isLiteral = isTruthy(isPlain) || !hasSpecials(sought);
    const isQuick = sought.length <= MAX_SOUGHT_LENGTH && subject.length - from <= MAX_SCAN * 4;
    if (isLiteral && (isQuick || sought === '')) {
      const start = subject.indexOf(sought, from);
      spend(((start < 0 ? subject.length : start) - from) >> 4);
      return start < 0 ? undefined : returnTwo(call, start + 1, start + sought.length);
    }
    spend(sought.length >> 2);
    const pattern = isLiteral ? literalPattern(sought) : patterns.get(sought);
    const end = search(pattern, subject, from);
    if (end === PAUSED) return reportLater(call, pattern, subject, reportPlace);
    return reportPlace(call, pattern, subject, end);
  },

  match(call, text, patternText, init) {
    const subject = checkString(text, 1, 'match', arguments.length - 1);
    const pattern = patterns.get(checkString(patternText, 2, 'match', arguments.length - 1));
    const from = startIndex(init, 'match', subject.length);
    const end = from > subject.length ? NO_MATCH : search(pattern, subject, from);
    if (end === PAUSED) return reportLater(call, pattern, subject, reportCaptures);
    return reportCaptures(call, pattern, subject, end);
  },

  gmatch(_call, text, patternText) {
    const subject = checkString(text, 1, 'gmatch', arguments.length - 1);
    const source = checkString(patternText, 2, 'gmatch', arguments.length - 1);
    // Here `^` is no anchor, and stands for itself.
    return iterateMatches(patterns.get(source[0] === '^' ? `%${source}` : source), subject);
  },

  split(_call, text, separatorText) {
    const subject = checkString(text, 1, 'split', arguments.length - 1);
    const separator = checkString(separatorText ?? ',', 2, 'split', 2);
    if (separator.length > MAX_SOUGHT_LENGTH) return perform(SPLIT, splitAtLongSeparator(subject, separator));
    const parts: Value[] = [undefined];
    spend(subject.length >> 2);
    const from = addParts(parts, subject, separator, 0);
    return from < 0
      ? Table.fromArray(parts)
      : perform(SPLIT, splitInBatches(parts, subject, separator, from));
  },
} satisfies Library;
