// Compiles a Lua pattern to a list of steps for `matcher.ts`.
// Invariant: compiling never fails. The reference finds a fault only when matching gets that far, so a
// fault becomes a step that raises it.
import { spend } from '../vm/budget.js';
import {
  areDisjoint,
  byteSets,
  isClassLetter,
  NO_BYTES,
  setOfByte,
  unionOf,
  type ByteSet,
} from './byte-sets.js';
import { Cache } from './cache.js';

export const MAX_CAPTURES = 32;
const MAX_STEPS = 20_000;
/** `indexOf` can take time quadratic in the length of what it looks for, and cannot be interrupted. */
export const MAX_SOUGHT_LENGTH = 64;

export const enum Op {
  /** `text`, byte for byte. */
  Literal,
  /** One byte of `set`. */
  One,
  /** `set*`, where no shorter run could let the next step match. */
  Run,
  /** `set*` */
  Longest,
  /** `set-` */
  Shortest,
  /** `set?` */
  Optional,
  /** Notes the position in the capture bound at `slot`. */
  Mark,
  /** `%1`: the capture whose bounds start at `slot`. */
  Repeat,
  /** `%b` and the two bytes of `text`. */
  Balanced,
  /** `%f` and `set`. */
  Frontier,
  /** `$` */
  End,
  /** Raises `text`. */
  Fault,
  Accept,
}

export const enum Capture {
  Unfinished,
  Text,
  Position,
}

export class Step {
  /** If known, the only bytes at which the steps after this one can match. They may match at the end too. */
  follower: ByteSet | undefined = undefined;

  constructor(
    public op: Op,
    readonly set: ByteSet = NO_BYTES,
    readonly text = '',
    readonly slot = 0,
  ) {}
}

export interface Pattern {
  readonly steps: readonly Step[];
  readonly captures: readonly Capture[];
  readonly isAnchored: boolean;
  /** What every match starts with, which may be empty. */
  readonly prefix: string;
  /** If known, the only bytes at which a match can start. One may start at the end too. */
  readonly leader: ByteSet | undefined;
}

const QUANTIFIERS = new Map([
  ['*', Op.Longest],
  ['+', Op.Longest],
  ['-', Op.Shortest],
  ['?', Op.Optional],
]);

function literalStep(text: string): Step {
  return new Step(Op.Literal, setOfByte(text.charCodeAt(0)), text);
}

class PatternReader {
  readonly steps: Step[] = [];
  readonly captures: Capture[] = [];

  constructor(
    private readonly text: string,
    private at: number,
  ) {}

  read(): void {
    while (this.at < this.text.length) {
      const fault = this.steps.length < MAX_STEPS ? this.#readItem() : 'pattern too complex';
      if (fault !== undefined) return this.#add(Op.Fault, undefined, fault);
    }
    this.#add(Op.Accept);
  }

  #add(op: Op, set?: ByteSet, text?: string, slot?: number): undefined {
    this.steps.push(new Step(op, set, text, slot));
  }

  /** Like every reader here, returns the message of the fault that it finds, if any. */
  #readItem(): string | undefined {
    const { text, at } = this;
    if (text[at] === '(') return this.#readOpening();
    if (text[at] === ')') return this.#readClosing();
    if (text[at] === '$' && ++this.at === text.length) return this.#add(Op.End);
    this.at = at;
    const escaped = text[at] === '%' ? text.charAt(at + 1) : '';
    if (escaped === 'b') return this.#readBalanced();
    if (escaped === 'f') return this.#readFrontier();
    return escaped >= '0' && escaped <= '9' ? this.#readRepeat(Number(escaped)) : this.#readSingle();
  }

  #readOpening(): string | undefined {
    if (this.captures.length === MAX_CAPTURES) return 'too many captures';
    const isPosition = this.text[++this.at] === ')';
    if (isPosition) this.at++;
    this.#add(Op.Mark, undefined, '', this.captures.length * 2);
    this.captures.push(isPosition ? Capture.Position : Capture.Unfinished);
  }

  #readClosing(): string | undefined {
    const index = this.captures.lastIndexOf(Capture.Unfinished);
    if (index < 0) return 'invalid pattern capture';
    this.at++;
    this.captures[index] = Capture.Text;
    this.#add(Op.Mark, undefined, '', index * 2 + 1);
  }

  #readBalanced(): string | undefined {
    const pair = this.text.slice(this.at + 2, (this.at += 4));
    if (pair.length < 2) return "malformed pattern (missing arguments to '%b')";
    this.#add(Op.Balanced, setOfByte(pair.charCodeAt(0)), pair);
  }

  #readFrontier(): string | undefined {
    if (this.text[(this.at += 2)] !== '[') return "missing '[' after '%f' in pattern";
    const brackets = this.#takeClass();
    if (brackets === undefined) return "malformed pattern (missing ']')";
    this.#add(Op.Frontier, byteSets.get(brackets));
  }

  #readRepeat(number: number): string | undefined {
    const capture = this.captures[number - 1] ?? Capture.Unfinished;
    if (capture === Capture.Unfinished) return `invalid capture index %${number}`;
    this.at += 2;
    // A position equals no text, and the empty set matches nothing.
    if (capture === Capture.Position) this.#add(Op.One, NO_BYTES);
    else this.#add(Op.Repeat, undefined, '', (number - 1) * 2);
  }

  /** class (`*` | `+` | `-` | `?`)? */
  #readSingle(): string | undefined {
    const { text, at } = this;
    const single = this.#takeClass();
    if (single === undefined)
      return `malformed pattern (${text[at] === '%' ? "ends with '%'" : "missing ']'"})`;
    const quantified = QUANTIFIERS.get(text[this.at]);
    if (quantified !== undefined) {
      const set = byteSets.get(single);
      if (text[this.at++] === '+') this.#add(Op.One, set);
      this.#add(quantified, set);
    } else if (single.length === 1 && single !== '.') {
      while (this.at < text.length && isPlainAt(text, this.at)) this.at++;
      this.steps.push(literalStep(text.slice(at, this.at)));
    } else if (single[0] === '%' && !isClassLetter(single[1])) {
      this.steps.push(literalStep(single[1]));
    } else {
      this.#add(Op.One, byteSets.get(single));
    }
  }

  /** The text of the class that comes next, unless the pattern ends inside it. */
  #takeClass(): string | undefined {
    const { text, at } = this;
    let last = text[at] === '%' ? at + 1 : at;
    if (text[at] === '[') {
      last += text[at + 1] === '^' ? 2 : 1;
      do last += text[last] === '%' ? 2 : 1;
      while (last < text.length && text[last] !== ']');
    }
    return last < text.length ? text.slice(at, (this.at = last + 1)) : undefined;
  }
}

/** Whether the byte at `at` stands for itself, once. */
function isPlainAt(text: string, at: number): boolean {
  return !'()%[.$'.includes(text[at]) && !QUANTIFIERS.has(text[at + 1]);
}

/** The `follower` of the step before this one. */
function leaderOf({ op, set, follower }: Step): ByteSet | undefined {
  if (op === Op.Repeat || op === Op.Fault || op === Op.Accept) return undefined;
  const mayTakeNothing = op === Op.Run || op === Op.Longest || op === Op.Shortest || op === Op.Optional;
  return mayTakeNothing ? follower && unionOf(set, follower) : set;
}

/** Works out what can follow each step, which saves the matcher most of its backtracking. */
function link(steps: Step[], captures: Capture[], isAnchored: boolean): Pattern {
  let leader: ByteSet | undefined;
  let prefix = '';
  for (let index = steps.length - 1; index >= 0; index--) {
    const step = steps[index];
    if (step.op === Op.Mark) continue;
    step.follower = leader;
    if (step.op === Op.Longest && leader !== undefined && areDisjoint(step.set, leader)) step.op = Op.Run;
    leader = leaderOf(step);
    prefix = step.op === Op.Literal ? step.text.slice(0, MAX_SOUGHT_LENGTH) : '';
  }
  return { steps, captures, isAnchored, prefix, leader };
}

function compilePattern(text: string): Pattern {
  const isAnchored = text[0] === '^';
  const reader = new PatternReader(text, isAnchored ? 1 : 0);
  reader.read();
  spend(text.length + reader.steps.length * 20);
  return link(reader.steps, reader.captures, isAnchored);
}

export const patterns = new Cache(compilePattern);

/** The pattern that matches `text` itself, which is not empty. */
export function literalPattern(text: string): Pattern {
  return link([literalStep(text), new Step(Op.Accept)], [], false);
}
