// Cuts source into tokens, one at a time. The current token lives in fields, so none is allocated.
// Invariant: it never throws. What is malformed becomes a token, which no grammar rule accepts.

import { KEYWORDS, SYMBOLS, type Token } from './tokens.js';

const enum Char {
  /** A zero byte, and what `at` gives past the end of the source. */
  None = 0,
  Tab = 9,
  Newline = 10,
  Return = 13,
  Space = 32,
  DoubleQuote = 34,
  Quote = 39,
  Minus = 45,
  Dot = 46,
  Zero = 48,
  Nine = 57,
  Equals = 61,
  At = 64,
  UpperA = 65,
  UpperZ = 90,
  OpenBracket = 91,
  Backslash = 92,
  Underscore = 95,
  Backtick = 96,
  LowerA = 97,
  LowerU = 117,
  LowerZ = 122,
  OpenBrace = 123,
  CloseBrace = 125,
}

const KEYWORD_TOKENS = new Map<string, Token>(KEYWORDS.map((keyword) => [keyword, keyword]));

/** For each character, the symbols that start with it, longest first. */
const SYMBOLS_BY_START: (Token[] | undefined)[] = new Array(128);
for (const symbol of SYMBOLS.toSorted((a, b) => b.length - a.length)) {
  (SYMBOLS_BY_START[symbol.charCodeAt(0)] ??= []).push(symbol);
}

const WORD = /\w*/y;
const NUMBER = /[\d._]*(?:[eE][+-]?)?\w*/y;
const REST_OF_LINE = /[^\0\r\n]*/y;
const EQUALS_SIGNS = /=*/y;
const ONE_CHARACTER = /[\xc0-\xdf][^]|[\xe0-\xef][^]{2}|[\xf0-\xf7][^]{3}|[^]/y;
const PADDING = /\0*/y;

function isDigit(char: number): boolean {
  return char >= Char.Zero && char <= Char.Nine;
}

function isSpace(char: number): boolean {
  return char === Char.Space || (char >= Char.Tab && char <= Char.Return);
}

function startsName(char: number): boolean {
  return (
    (char >= Char.LowerA && char <= Char.LowerZ) ||
    (char >= Char.UpperA && char <= Char.UpperZ) ||
    char === Char.Underscore
  );
}

export class Lexer {
  token: Token = '<eof>';
  /** A name, number or attribute as written; for a string, what is between its delimiters. */
  text = '';
  line = 1;
  column = 1;
  /** Where the token before this one ended. */
  previousLine = 1;
  previousColumn = 1;

  private offset = 0;
  private offsetLine = 1;
  private lineStart = 0;
  /** For each `{` that is open, whether its `}` goes back into an interpolated string. */
  private readonly braces: boolean[] = [];

  constructor(private readonly source: string) {}

  advance(): void {
    this.previousLine = this.offsetLine;
    this.previousColumn = this.offset - this.lineStart + 1;
    const char = this.skipBlanks();
    this.line = this.offsetLine;
    this.column = this.offset - this.lineStart + 1;
    this.token = startsName(char) ? this.readWord() : this.readOther(char);
  }

  /** The token after this one, if it is a symbol. The grammar never looks ahead for anything else. */
  peekSymbol(): Token | undefined {
    const { offset, offsetLine, lineStart } = this;
    const symbol = this.matchSymbol(this.skipBlanks());
    this.offset = offset;
    this.offsetLine = offsetLine;
    this.lineStart = lineStart;
    return symbol;
  }

  /** Whether `text` follows this token with nothing in between. */
  touches(text: string): boolean {
    return this.source.startsWith(text, this.offset);
  }

  private at(offset: number): Char {
    return offset < this.source.length ? this.source.charCodeAt(offset) : Char.None;
  }

  /** Where a sticky pattern that cannot fail ends. Unlike a loop, it is fast before V8 has warmed up. */
  private endOf(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    pattern.test(this.source);
    return pattern.lastIndex;
  }

  private take(pattern: RegExp): string {
    const start = this.offset;
    this.offset = this.endOf(pattern, start);
    return this.source.slice(start, this.offset);
  }

  /** Moves to `end`, counting the lines on the way. */
  private moveTo(end: number): void {
    for (let offset = this.offset; offset < end; offset++) {
      if (this.source.charCodeAt(offset) === Char.Newline) this.startLine(offset + 1);
    }
    this.offset = end;
  }

  private startLine(offset: number): void {
    this.offsetLine++;
    this.lineStart = offset;
  }

  /** Skips spaces and whole comments, and gives the character after them. */
  private skipBlanks(): Char {
    const { source } = this;
    for (let offset = this.offset; offset < source.length; offset++) {
      const char: Char = source.charCodeAt(offset);
      if (char === Char.Space) continue;
      if (char === Char.Newline) {
        this.startLine(offset + 1);
      } else if (char > Char.Return || char < Char.Tab) {
        this.offset = offset;
        if (char !== Char.Minus || this.at(offset + 1) !== Char.Minus || !this.skipComment()) return char;
        offset = this.offset - 1;
      }
    }
    this.offset = source.length;
    return Char.None;
  }

  /** Stays in place and gives false if the comment has no end. */
  private skipComment(): boolean {
    const start = this.offset + 2;
    const width = this.longBracketWidth(start);
    if (width > 0) return this.skipLongBrackets(start, width);
    this.offset = this.endOf(REST_OF_LINE, start);
    return true;
  }

  /** The length of the `[[` or `[==[` at `start`, or 0 if there is none. */
  private longBracketWidth(start: number): number {
    if (this.at(start) !== Char.OpenBracket) return 0;
    const last = this.endOf(EQUALS_SIGNS, start + 1);
    return this.at(last) === Char.OpenBracket ? last + 1 - start : 0;
  }

  private skipLongBrackets(start: number, width: number): boolean {
    const close = this.source.indexOf(`]${'='.repeat(width - 2)}]`, start + width);
    if (close < 0 || this.source.slice(start, close).includes('\0')) return false;
    this.moveTo(close + width);
    return true;
  }

  /** Whether the rest of the line has a typographic quote, in UTF-8. */
  protected get seesSmartQuote(): boolean {
    return /^.*\xe2\x80[\x98-\x9f]/.test(this.source.slice(this.offset));
  }

  private readWord(): Token {
    this.text = this.take(WORD);
    return KEYWORD_TOKENS.get(this.text) ?? '<name>';
  }

  private readOther(char: Char): Token {
    const next = this.at(this.offset + 1);
    switch (char) {
      case Char.Quote:
      case Char.DoubleQuote:
        return this.readText(char) === char ? '<string>' : '<unfinished string>';
      case Char.Backtick:
        return this.readTemplate('<template>', '<template head>');
      case Char.OpenBrace:
        this.braces.push(false);
        break;
      case Char.CloseBrace:
        if (this.braces.pop()) return this.readTemplate('<template tail>', '<template middle>');
        break;
      case Char.OpenBracket:
        if (next === Char.OpenBracket || next === Char.Equals) return this.readLongString();
        break;
      case Char.Minus:
        if (next === Char.Minus) return '<unfinished comment>';
        break;
      case Char.At:
        if (next === Char.OpenBracket) break;
        this.offset++;
        this.text = startsName(next) ? this.take(WORD) : '';
        return '<attribute>';
      case Char.None:
        // Luau stops at any zero byte. Here that is only if nothing would be dropped in silence.
        if (this.endOf(PADDING, this.offset) === this.source.length) return '<eof>';
        break;
      default:
        if (isDigit(char) || (char === Char.Dot && isDigit(next))) {
          this.text = this.take(NUMBER);
          return '<number>';
        }
    }
    const symbol = this.matchSymbol(char);
    if (symbol === undefined) {
      this.text = this.take(ONE_CHARACTER);
      return '<stray character>';
    }
    this.offset += symbol.length;
    return symbol;
  }

  private matchSymbol(first: Char): Token | undefined {
    const symbols = SYMBOLS_BY_START[first];
    if (symbols === undefined) return undefined;
    for (let index = 0; index < symbols.length; index++) {
      if (symbols[index].length === 1 || this.touches(symbols[index])) return symbols[index];
    }
    return undefined;
  }

  private readLongString(): Token {
    const start = this.offset;
    const width = this.longBracketWidth(start);
    if (width === 0 || !this.skipLongBrackets(start, width)) return '<unfinished string>';
    this.text = this.source.slice(start + width, this.offset - width);
    return '<long string>';
  }

  private readTemplate(ifClosed: Token, ifContinued: Token): Token {
    const last = this.readText(Char.Backtick);
    if (last === Char.Backtick) return ifClosed;
    if (last !== Char.OpenBrace) return '<unfinished string>';
    this.braces.push(true);
    return this.touches('{') ? '<double brace>' : ifContinued;
  }

  /** Whether the innermost open brace is that of an interpolated string. */
  protected get isInInterpolation(): boolean {
    return this.braces.at(-1) === true;
  }

  /** Reads the text after an opening delimiter, and gives the character that ended it. */
  private readText(quote: Char): Char {
    const start = this.offset + 1;
    const otherEnd = quote === Char.Backtick ? Char.OpenBrace : quote;
    for (let offset = start; ;) {
      const char = this.at(offset);
      if (char === quote || char === otherEnd) {
        this.text = this.source.slice(start, offset);
        this.offset = offset + 1;
        return char;
      }
      if (char === Char.None || char === Char.Newline || char === Char.Return) return char;
      offset = char === Char.Backslash ? this.skipEscape(offset) : offset + 1;
    }
  }

  /** Skips as much of an escape as could be taken for the end of the string. */
  private skipEscape(backslash: number): number {
    const kind = this.at(backslash + 1);
    let end = kind === Char.None ? backslash + 1 : backslash + 2;
    if (kind === Char.LowerZ) while (isSpace(this.at(end))) end++;
    if (kind === Char.Return && this.at(end) === Char.Newline) end++;
    if (kind === Char.LowerU && this.at(end) === Char.OpenBrace) end++;
    this.offset = backslash;
    this.moveTo(end);
    return end;
  }
}
