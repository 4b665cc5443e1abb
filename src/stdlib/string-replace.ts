// `string.gsub`.
import { getIndex } from '../vm/access.js';
import { checkString, typeError } from '../vm/arguments.js';
import { isSliceOver } from '../vm/budget.js';
import { returnTwo, UNWIND, type Call, type OneResult } from '../vm/call.js';
import { asString } from '../vm/coerce.js';
import { LuauError } from '../vm/errors.js';
import { payForJoined } from '../vm/operators.js';
import { Table } from '../vm/table.js';
import { NativeRoutine, raiseThrown } from '../vm/unwind.js';
import { isTruthy, typeName, type LuauFunction, type Value } from '../vm/value.js';
import { optionalInteger } from './checks.js';
import type { Library } from './library.js';
import { captureAt, finishSearch, matchStart, NO_MATCH, PAUSED, search } from './matcher.js';
import { patterns, type Pattern } from './pattern.js';
import { forCallback, perform, type Work } from './resumable.js';
import { addCaptures } from './string-search.js';
import { TextBuilder } from './text.js';

const GSUB = new NativeRoutine('gsub');
const PERCENT = 37;
const DIGIT_ZERO = 48;

/** Adds `template` with the last match's captures in place of `%0` to `%9`. */
function expand(output: TextBuilder, template: string, pattern: Pattern, subject: string, end: number): void {
  let copied = 0;
  for (let at = 0; at < template.length; at++) {
    if (template.charCodeAt(at) !== PERCENT) continue;
    output.add(template.slice(copied, at++));
    const digit = template.charCodeAt(at) - DIGIT_ZERO;
    if (digit === 0) output.add(subject.slice(matchStart(), end));
    else if (digit > 0 && digit <= 9) output.add(`${captureAt(pattern, subject, digit - 1, end) as string}`);
    else if (template[at] === '%') output.add('%');
    else throw new LuauError("invalid use of '%' in replacement string");
    copied = at + 1;
  }
  output.add(template.slice(copied));
}

/** Asks a function or a table what is to replace the last match. */
function ask(
  call: Call,
  source: LuauFunction | Table,
  pattern: Pattern,
  subject: string,
  end: number,
): OneResult {
  const first = captureAt(pattern, subject, 0, end);
  if (source instanceof Table) return getIndex(forCallback(call), source, first);
  const captures = pattern.captures.length > 1 ? addCaptures([], pattern, subject, end) : undefined;
  try {
    return (
      captures === undefined ? source(forCallback(call), first) : source(forCallback(call), ...captures)
    ) as OneResult;
  } catch (thrown) {
    return raiseThrown(thrown);
  }
}

function checkReplacement(value: Value): string {
  const text = asString(value);
  if (text === undefined) throw new LuauError(`invalid replacement value (a ${typeName(value)})`);
  return text;
}

/** `end` is what the first search has just returned. */
function* replace(
  call: Call,
  subject: string,
  pattern: Pattern,
  replacement: string | LuauFunction | Table,
  limit: number,
  end: number,
): Work {
  const output = new TextBuilder();
  const isTemplate = typeof replacement === 'string' && replacement.includes('%');
  const cost = isTemplate ? replacement.length : 2;
  let count = 0;
  let copied = 0;
  for (;;) {
    if (end === PAUSED) end = yield* finishSearch(pattern, subject);
    if (end === NO_MATCH) break;
    const start = matchStart();
    output.add(subject.slice(copied, start));
    copied = end;

    if (typeof replacement !== 'string') {
      let value = ask(call, replacement, pattern, subject, end);
      if (value === UNWIND) ({ call, value } = yield);
      if (isTruthy(value)) output.add(checkReplacement(value));
      else copied = start;
    } else if (isTemplate) {
      expand(output, replacement, pattern, subject, end);
    } else {
      output.add(replacement);
    }
    if (++count === limit || pattern.isAnchored) break;
    if (isSliceOver(cost)) call = (yield).call;
    end = search(pattern, subject, end === start ? end + 1 : end);
  }
  output.add(subject.slice(copied));
  return returnTwo(call, payForJoined(output.finish()), count);
}

export const stringReplace = {
  gsub(call, text, patternText, replacementValue, limitValue) {
    const count = arguments.length - 1;
    const subject = checkString(text, 1, 'gsub', count);
    const pattern = patterns.get(checkString(patternText, 2, 'gsub', count));
    const limit = optionalInteger(limitValue, 4, 'gsub', subject.length + 1);
    const replacement = asString(replacementValue) ?? replacementValue;
    if (
      typeof replacement !== 'string' &&
      typeof replacement !== 'function' &&
      !(replacement instanceof Table)
    ) {
      throw typeError(replacement, 3, 'gsub', count, 'string/function/table');
    }
    const end = limit > 0 ? search(pattern, subject, 0) : NO_MATCH;
    if (end === NO_MATCH) return returnTwo(call, subject, 0);
    return perform(GSUB, replace(call, subject, pattern, replacement, limit, end));
  },
} satisfies Library;
