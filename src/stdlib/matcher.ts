// Runs a compiled pattern over a string. It keeps its choices on a stack of its own, so it can stop at
// the end of a time slice and go on later.
// Invariant: all scripts share the state here. A caller reads a match before it runs any script code.
import { isSliceOver, spend } from '../vm/budget.js';
import { LuauError } from '../vm/errors.js';
import type { Value } from '../vm/value.js';
import { ALL_BYTES, type ByteSet } from './byte-sets.js';
import { Capture, MAX_CAPTURES, Op, type Pattern, type Step } from './pattern.js';
import { BATCH, type Work } from './resumable.js';

/** What a search returns in place of the end of a match. */
export const NO_MATCH = -1;
export const PAUSED = -2;

/** No scan looks at more bytes than this between two checks of the time slice. */
export const MAX_SCAN = 1 << 20;

/** As in the reference, where each open choice is a level of recursion. */
const MAX_CHOICES = 199;
/** A choice is the index of its step, where that step started, and where it ends for now. */
const CHOICE_SIZE = 3;

const choices = new Int32Array(MAX_CHOICES * CHOICE_SIZE);
/** The start and the end of each capture. */
const bounds = new Int32Array(MAX_CAPTURES * 2);
const state = {
  /** Where the match starts. */
  start: 0,
  /** Of a paused search: the next step, the position, and how much of `choices` is in use. */
  index: 0,
  at: 0,
  top: 0,
};

/** Looks for the first match from `from` on, and returns its end. */
export function search(pattern: Pattern, subject: string, from: number): number {
  const start = pattern.isAnchored ? from : findCandidate(pattern, subject, from);
  return start < 0 ? NO_MATCH : run(pattern, subject, start, 0, start, 0);
}

/** Carries on with the search that has just returned PAUSED, for as many time slices as it takes. */
export function* finishSearch(pattern: Pattern, subject: string): Work<number> {
  for (;;) {
    const { start, index, at, top } = state;
    const ownChoices = choices.slice(0, top);
    const ownBounds = bounds.slice();
    yield;
    choices.set(ownChoices);
    bounds.set(ownBounds);
    const end = run(pattern, subject, start, index, at, top);
    if (end !== PAUSED) return end;
  }
}

export function matchStart(): number {
  return state.start;
}

/** A capture of the last match, which ended at `end`. Without captures, the first is the whole match. */
export function captureAt(pattern: Pattern, subject: string, index: number, end: number): Value {
  if (index >= pattern.captures.length) {
    if (index > 0) throw new LuauError('invalid capture index');
    return subject.slice(state.start, end);
  }
  const capture = pattern.captures[index];
  if (capture === Capture.Text) return subject.slice(bounds[index * 2], bounds[index * 2 + 1]);
  if (capture === Capture.Unfinished) throw new LuauError('unfinished capture');
  return bounds[index * 2] + 1;
}

/** A position from `from` on before which no match starts, or -1 if none starts at all. */
function findCandidate({ prefix, leader }: Pattern, subject: string, from: number): number {
  if (from > subject.length) return -1;
  if (leader === undefined) return from;
  // A near one is found sooner by looking than by calling `indexOf`.
  const limit = Math.min(subject.length, from + (prefix === '' ? MAX_SCAN : 8));
  let at = from;
  while (at < limit && leader[subject.charCodeAt(at)] === 0) at++;
  if (at === limit && prefix !== '') at = findPrefix(subject, prefix, at);
  const skipped = (at < 0 ? subject.length : at) - from;
  if (skipped > 64) spend(skipped >> 3);
  return at;
}

function findPrefix(subject: string, prefix: string, from: number): number {
  if (subject.length - from <= MAX_SCAN) return subject.indexOf(prefix, from);
  const found = subject.slice(from, from + MAX_SCAN + prefix.length).indexOf(prefix);
  return from + (found < 0 ? MAX_SCAN : found);
}

function run(
  pattern: Pattern,
  subject: string,
  start: number,
  index: number,
  at: number,
  top: number,
): number {
  const { steps } = pattern;
  const length = subject.length;
  for (let work = 0; ; work++) {
    if (work > BATCH) {
      if (isSliceOver(work >> 1)) return pause(start, index, at, top);
      work = 0;
    }

    // Each step moves `at` past what it matches, or makes it negative.
    const step = steps[index++];
    const from = at;
    switch (step.op) {
      case Op.Literal:
        work += step.text.length;
        at = matchText(subject, at, step.text);
        break;
      case Op.One:
        at = at < length && step.set[subject.charCodeAt(at)] === 1 ? at + 1 : -1;
        break;
      case Op.Run:
      case Op.Longest:
        at = skipMembers(subject, at, step.set);
        work += at - from;
        if (at > from && step.op === Op.Longest) top = addChoice(top, index, from, at);
        if (at - from === MAX_SCAN) index--;
        break;
      case Op.Shortest:
        top = addChoice(top, index, from, at);
        break;
      case Op.Optional:
        if (at < length && step.set[subject.charCodeAt(at)] === 1) top = addChoice(top, index, from, ++at);
        break;
      case Op.Mark:
        bounds[step.slot] = at;
        break;
      case Op.Repeat:
        work += bounds[step.slot + 1] - bounds[step.slot];
        at = matchText(subject, at, subject.slice(bounds[step.slot], bounds[step.slot + 1]));
        break;
      case Op.Balanced:
        if (subject.charCodeAt(at) !== step.text.charCodeAt(0)) at = -1;
        else work += ((at = matchBalanced(subject, at, step.text)) < 0 ? length : at) - from;
        break;
      case Op.Frontier:
        if (!isFrontier(subject, at, step.set)) at = -1;
        break;
      case Op.End:
        if (at !== length) at = -1;
        break;
      case Op.Fault:
        throw new LuauError(step.text);
      case Op.Accept:
        spend(work >> 1);
        state.start = start;
        return at;
    }

    while (at < 0 && top > 0) {
      index = choices[top - CHOICE_SIZE];
      const first = choices[top - 2];
      const last = choices[top - 1];
      const chooser = steps[index - 1];
      at =
        chooser.op === Op.Shortest
          ? lengthen(chooser, subject, last)
          : shorten(chooser, subject, first, last);
      work += Math.abs((at < 0 ? ~at : at) - last);
      if (at < 0) top -= CHOICE_SIZE;
      else choices[top - 1] = at;
    }
    if (at >= 0) continue;

    at = pattern.isAnchored ? -1 : findCandidate(pattern, subject, start + 1);
    if (at < 0) {
      spend(work >> 1);
      return NO_MATCH;
    }
    work += (at - start) >> 3;
    start = at;
    index = 0;
  }
}

function pause(start: number, index: number, at: number, top: number): number {
  Object.assign(state, { start, index, at, top });
  return PAUSED;
}

function addChoice(top: number, nextIndex: number, first: number, last: number): number {
  // A step that was cut short at MAX_SCAN, and has gone on, still makes one choice.
  if (top > 0 && choices[top - CHOICE_SIZE] === nextIndex) first = choices[(top -= CHOICE_SIZE) + 1];
  if (top === choices.length) throw new LuauError('pattern too complex');
  choices[top] = nextIndex;
  choices[top + 1] = first;
  choices[top + 2] = last;
  return top + CHOICE_SIZE;
}

/** The next end to try for a step that ended at `last`. If there is none, `~` of how far it looked. */
function shorten({ follower }: Step, subject: string, first: number, last: number): number {
  let at = last - 1;
  const limit = Math.max(first, last - MAX_SCAN);
  if (follower !== undefined) while (at >= limit && follower[subject.charCodeAt(at)] === 0) at--;
  return at >= first ? at : ~first;
}

/** As `shorten`, for a step that takes as little as it can. */
function lengthen({ set, follower }: Step, subject: string, at: number): number {
  const limit = Math.min(subject.length, at + MAX_SCAN);
  while (at < limit && set[subject.charCodeAt(at)] === 1) {
    at++;
    if (follower === undefined || at === limit || follower[subject.charCodeAt(at)] === 1) return at;
  }
  return ~at;
}

function skipMembers(subject: string, at: number, set: ByteSet): number {
  const limit = Math.min(subject.length, at + MAX_SCAN);
  if (set === ALL_BYTES) return limit;
  while (at < limit && set[subject.charCodeAt(at)] === 1) at++;
  return at;
}

function matchText(subject: string, at: number, text: string): number {
  if (at + text.length > subject.length) return -1;
  for (let i = 0; i < text.length; i++) if (subject.charCodeAt(at + i) !== text.charCodeAt(i)) return -1;
  return at + text.length;
}

/** The end of the bracket that opens at `at`, or -1. */
function matchBalanced(subject: string, at: number, pair: string): number {
  const opening = pair.charCodeAt(0);
  const closing = pair.charCodeAt(1);
  for (let depth = 1; ++at < subject.length;) {
    const byte = subject.charCodeAt(at);
    if (byte === closing) {
      if (--depth === 0) return at + 1;
    } else if (byte === opening) {
      depth++;
    }
  }
  return -1;
}

/** A zero byte stands before the start and after the end. */
function isFrontier(subject: string, at: number, set: ByteSet): boolean {
  const before = at > 0 ? subject.charCodeAt(at - 1) : 0;
  return set[before] === 0 && set[at < subject.length ? subject.charCodeAt(at) : 0] === 1;
}
