// What every grammar rule needs: demanding a token, pairing brackets, and staying within the depth limits.
// The parser is one object, built in steps: Lexer, Reader, types, expressions, declarations, statements.

import { LuauSyntaxError, type Position } from './error.js';
import { Lexer } from './lexer.js';
import { MAX_NESTING, MAX_TREE_DEPTH } from './limits.js';
import { longStringValue, quotedStringValue } from './literals.js';
import { describeToken, type Token } from './tokens.js';

/** A bracket or keyword that has yet to be closed. */
export interface Opener extends Position {
  readonly token: Token;
}

type Construct = 'block' | 'expression' | 'type annotation';

/** A copy with no room to grow. V8 gives a pushed list 17 places, and the tree lasts as long as its chunk. */
export function fitted<T>(list: T[]): T[] {
  return list.slice();
}

export class Reader extends Lexer {
  /** How many blocks, expressions and types are open. */
  protected nesting = 0;
  /** An upper bound on the depth in the tree of all that the current expression holds so far. */
  protected deepest = 0;
  /** The latest block whose `end` was not in line with its start: the likely place of a missing `end`. */
  private misaligned: Opener | undefined = undefined;

  protected fail(message: string, position: Position = this): never {
    throw new LuauSyntaxError(message, position);
  }

  /** The current token, as an error names it. */
  protected get found(): string {
    return describeToken(this.token, this.text);
  }

  protected failExpecting(expected: string, context?: string): never {
    this.fail(`Expected ${expected}${context ? ` when parsing ${context}` : ''}, got ${this.found}`);
  }

  protected failInString(): never {
    const hint = this.seesSmartQuote ? ' A smart quote does not end a string.' : '';
    this.fail(`Malformed string; did you forget to finish it?${hint}`);
  }

  protected mark(): Opener {
    return { token: this.token, line: this.line, column: this.column };
  }

  /** Where the token before this one ended: the place of something that is missing. */
  protected get previousEnd(): Position {
    return { line: this.previousLine, column: this.previousColumn };
  }

  /** A comparison that TypeScript does not remember, since the token changes under it. */
  protected sees(token: Token): boolean {
    return this.token === token;
  }

  /** Whether the token is a word that is a keyword only in some places, such as `type`. */
  protected seesWord(word: string): boolean {
    return this.token === '<name>' && this.text === word;
  }

  protected seesString(): boolean {
    return this.token === '<string>' || this.token === '<long string>';
  }

  protected accept(token: Token): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  protected expect(token: Token, context: string): void {
    if (this.token !== token) this.failExpecting(`'${token}'`, context);
    this.advance();
  }

  protected expectName(context?: string): string {
    if (this.token !== '<name>') this.failExpecting('identifier', context);
    const name = this.text;
    this.advance();
    return name;
  }

  /** Takes the current token, which is a string or a piece of one, and gives its value. */
  protected takeString(ifMalformed = 'String literal contains malformed escape sequence'): string {
    const value = this.token === '<long string>' ? longStringValue(this.text) : quotedStringValue(this.text);
    if (value === undefined) this.fail(ifMalformed);
    this.advance();
    return value;
  }

  /** Takes the current token as the start of a pair. */
  protected open(): Opener {
    const opener = this.mark();
    this.advance();
    return opener;
  }

  protected expectOpener(token: Token, context: string): Opener {
    const opener = this.mark();
    this.expect(token, context);
    return opener;
  }

  protected close(token: Token, opener: Opener, hint = ''): void {
    if (this.token !== token) {
      const place = opener.line === this.line ? `column ${opener.column}` : `line ${opener.line}`;
      this.fail(`Expected '${token}' (to close '${opener.token}' at ${place}), got ${this.found}${hint}`);
    }
    this.advance();
  }

  protected closeBlock(token: 'end' | 'until', opener: Opener): void {
    const suspect = this.misaligned;
    const suspectLine = suspect?.line ?? 0;
    if (this.token !== token && suspect && suspectLine > opener.line) {
      this.close(token, opener, `; did you forget to close '${suspect.token}' at line ${suspectLine}?`);
    }
    if (this.line !== opener.line && this.column !== opener.column && suspectLine < opener.line) {
      this.misaligned = opener;
    }
    this.close(token, opener);
  }

  /** Starts a construct inside the current one. The caller lowers `nesting` again at its end. */
  protected nest(construct: Construct): void {
    if (++this.nesting > MAX_NESTING) this.failTooDeep(construct);
    if (this.nesting > this.deepest) this.deepest = this.nesting;
  }

  /** Notes that a new node takes what the current expression holds so far as its child. */
  protected deepen(): void {
    if (++this.deepest > MAX_TREE_DEPTH) this.failTooDeep('expression');
  }

  private failTooDeep(construct: Construct): never {
    this.fail(`Exceeded allowed recursion depth; simplify your ${construct} to make the code compile`);
  }
}
