// Parses expressions, and gives each operation the line that Luau reports when it fails.
// For a call or a field that is the line of its name. For an operator it is the line of whatever was
// evaluated last, which is why `lastLine` follows the parser through each operand.

import type * as ast from './ast.js';
import { findAttributeFault } from './attributes.js';
import type { Position } from './error.js';
import { MAX_LIST_LENGTH } from './limits.js';
import { numberValue } from './literals.js';
import { BINARY_PRECEDENCE, LOWEST_ARITHMETIC_PRECEDENCE, UNARY_PRECEDENCE } from './operators.js';
import { fitted, type Opener } from './reader.js';
import { Scopes, type Variable } from './scopes.js';
import { TypeParser } from './types.js';

const DOUBLE_BRACE = "Double braces are not permitted within interpolated strings; did you mean '\\{'?";

function constant(value: ast.Constant['value']): ast.Constant {
  return { kind: 'constant', value };
}

export abstract class ExpressionParser extends TypeParser {
  protected readonly scopes = new Scopes();
  /** The line of the last step in evaluating what has been parsed. */
  protected lastLine = 1;
  /** The line that Luau reports if a store into the latest index expression fails. */
  protected storeLine = 1;

  /** Parses a function from its generics on. */
  protected abstract parseFunctionBody(opener: Opener, line: number, name: string): ast.FunctionNode;
  /** Notes a use of a variable at the current token. */
  protected abstract use(variable: Variable): void;

  // expressionList = expression {',' expression}
  protected parseExpressionList(): ast.Expression[] {
    const list = [this.parseExpression()];
    while (this.accept(',')) {
      if (this.token === ')') this.fail("Expected expression after ',' but got ')' instead");
      list.push(this.parseExpression());
    }
    return list.length > 1 ? fitted(list) : list;
  }

  protected checkListLength(length: number, position: Position): void {
    if (length <= MAX_LIST_LENGTH) return;
    const message = `Out of registers when trying to allocate ${length} registers: exceeded limit ${MAX_LIST_LENGTH}`;
    this.scopes.failLater(message, position);
  }

  // expression = operand {binaryOperator expression}
  /** Takes only the operators that bind tighter than `floor`. */
  protected parseExpression(floor = 0): ast.Expression {
    const { line, deepest } = this;
    this.deepest = 0;
    this.nest('expression');
    let left = this.#parseOperand();
    for (;;) {
      const precedence = BINARY_PRECEDENCE.get(this.token);
      if (precedence === undefined) this.#rejectForeignOperator();
      if (precedence === undefined || precedence <= floor) break;
      left =
        this.token === '..'
          ? this.#parseConcatenation(left, precedence)
          : this.#parseBinary(left, precedence, line);
    }
    this.nesting--;
    if (deepest > this.deepest) this.deepest = deepest;
    return left;
  }

  #rejectForeignOperator(): void {
    const { token } = this;
    if (token === '!' && this.touches('=')) this.fail("Unexpected '!='; did you mean '~='?");
    if (token === '&' && this.touches('&')) this.fail("Unexpected '&&'; did you mean 'and'?");
    if (token === '|' && this.touches('|')) this.fail("Unexpected '||'; did you mean 'or'?");
  }

  #parseBinary(left: ast.Expression, precedence: number, startLine: number): ast.Binary {
    const operator = this.token as ast.BinaryOperator;
    const lineAfterLeft = this.#lineAfter(left, startLine);
    this.advance();
    const right = this.parseExpression(operator === '^' ? precedence - 1 : precedence);
    this.lastLine =
      precedence >= LOWEST_ARITHMETIC_PRECEDENCE
        ? this.lineOfArithmetic(right, lineAfterLeft)
        : this.#lineAfter(right, lineAfterLeft);
    this.deepen();
    return { kind: 'binary', operator, left, right, line: this.lastLine };
  }

  /** A loop, although `..` groups to the right, so that a long run does not count as nesting. */
  #parseConcatenation(first: ast.Expression, precedence: number): ast.Expression {
    const operands = [first];
    while (this.accept('..')) operands.push(this.parseExpression(precedence));
    return operands.reduceRight((right, left) => {
      this.deepen();
      return { kind: 'binary', operator: '..', left, right, line: this.lastLine };
    });
  }

  /** The current line once the operand just parsed has been evaluated. Reading a local is no step. */
  #lineAfter(operand: ast.Expression, lineBefore: number): number {
    while (operand.kind === 'group') operand = operand.inner;
    if (operand.kind !== 'local') return this.lastLine;
    const variable = this.scopes.find(operand.local.name)!;
    return variable.owner === this.scopes.function ? lineBefore : this.lastLine;
  }

  /** A number on the right is part of the operation, and no step either. */
  protected lineOfArithmetic(right: ast.Expression, lineBefore: number): number {
    const isNumber = right.kind === 'constant' && typeof right.value === 'number';
    return isNumber ? lineBefore : this.#lineAfter(right, lineBefore);
  }

  // operand = ('-' | 'not' | '#') expression | simpleExpression ['::' type]
  #parseOperand(): ast.Expression {
    const { token, line } = this;
    if (token === '-' || token === 'not' || token === '#') {
      this.advance();
      const operand = this.parseExpression(UNARY_PRECEDENCE);
      this.lastLine = this.#lineAfter(operand, line);
      return { kind: 'unary', operator: token, operand, line: this.lastLine };
    }
    const inner = token === '<name>' ? this.parseSuffixed() : this.#parseSimpleExpression();
    if (this.token !== '::') return inner;
    this.advance();
    const { lastLine } = this;
    this.skipType();
    this.lastLine = lastLine;
    this.deepen();
    return { kind: 'group', inner };
  }

  // simpleExpression = NUMBER | STRING | 'nil' | 'true' | 'false' | '...' | table | ifExpression
  //                  | interpolation | {attribute} 'function' functionBody | suffixed
  #parseSimpleExpression(): ast.Expression {
    const { token } = this;
    this.lastLine = this.line;
    switch (token) {
      case '<number>': {
        const value = numberValue(this.text) ?? this.fail('Malformed number');
        this.advance();
        return constant(value);
      }
      case '<string>':
      case '<long string>':
      case '<template>':
        return constant(this.takeString());
      case '{':
        return this.#parseTable();
      case 'nil':
      case 'true':
      case 'false':
        this.advance();
        return constant(token === 'nil' ? undefined : token === 'true');
      case 'function':
      case '<attribute>':
      case '@[':
        return this.#parseFunctionExpression();
      case '...':
        if (!this.scopes.function.isVararg) this.fail("Cannot use '...' outside of a vararg function");
        this.advance();
        return { kind: 'vararg' };
      case 'if':
        return this.#parseIfExpression();
      case '<template head>':
        return this.#parseInterpolation();
      case '<unfinished string>':
        return this.failInString();
      case '<double brace>':
        return this.fail(DOUBLE_BRACE);
      case '!':
        return this.fail("Unexpected '!'; did you mean 'not'?");
      default:
        return this.parseSuffixed();
    }
  }

  #parseFunctionExpression(): ast.FunctionNode {
    const start = this.mark();
    this.skipAttributes();
    if (!this.sees('function')) {
      this.fail(`Expected 'function' declaration after attribute, but got ${this.found} instead`, start);
    }
    return this.parseFunctionBody(this.open(), start.line, '');
  }

  // attribute = '@' NAME | '@[' NAME [arguments] {',' NAME [arguments]} ']'
  protected skipAttributes(): void {
    const names: string[] = [];
    const add = (position: Position, name: string, args: ast.Expression[]) => {
      const fault = findAttributeFault(name, args, names);
      if (fault) this.fail(fault, position);
      names.push(name);
    };
    while (this.sees('<attribute>') || this.sees('@[')) {
      const { text } = this;
      const opener = this.open();
      if (opener.token === '<attribute>') {
        add(opener, text, []);
        continue;
      }
      if (this.sees(']')) this.fail('Attribute list cannot be empty', opener);
      do {
        add(
          this.mark(),
          this.expectName('attribute name'),
          this.#seesArguments() ? this.#parseArguments() : [],
        );
      } while (this.accept(','));
      this.close(']', opener);
    }
  }

  // ifExpression = 'if' expression 'then' expression {'elseif' expression 'then' expression} 'else' expression
  #parseIfExpression(): ast.Expression {
    const branches = [];
    do {
      this.advance();
      const condition = this.parseExpression();
      this.expect('then', 'if then else expression');
      branches.push({ condition, then: this.parseExpression() });
    } while (this.token === 'elseif');
    this.expect('else', 'if then else expression');
    return branches.reduceRight<ast.Expression>((otherwise, { condition, then }) => {
      this.deepen();
      return { kind: 'ifExpression', condition, then, otherwise };
    }, this.parseExpression());
  }

  // interpolation = HEAD expression {MIDDLE expression} TAIL
  #parseInterpolation(): ast.Interpolation {
    const start = this.mark();
    const strings: string[] = [];
    const values: ast.Expression[] = [];
    for (;;) {
      const piece = this.mark();
      strings.push(this.takeString('Interpolated string literal contains malformed escape sequence'));
      if (piece.token === '<template tail>') break;
      if (this.#seesTemplatePiece()) {
        this.fail("Malformed interpolated string, expected expression inside '{}'", piece);
      }
      if (this.sees('<unfinished string>')) {
        this.fail("Malformed interpolated string; did you forget to add a '`'?", piece);
      }
      values.push(this.parseExpression());
      if (!this.#seesTemplatePiece()) this.#failAfterInterpolatedValue(piece);
    }
    this.checkListLength(values.filter((value) => !this.scopes.isFoldable(value)).length, start);
    return { kind: 'interpolation', strings, values, line: this.lastLine };
  }

  #seesTemplatePiece(): boolean {
    return this.token === '<template middle>' || this.token === '<template tail>';
  }

  #failAfterInterpolatedValue(piece: Position): never {
    if (this.sees('<double brace>')) this.fail(DOUBLE_BRACE, piece);
    if (!this.sees('<unfinished string>') && !this.sees('<eof>')) {
      this.fail(`Malformed interpolated string, got ${this.found}`, piece);
    }
    const missing = this.isInInterpolation ? '}' : '`';
    this.fail(`Malformed interpolated string; did you forget to add a '${missing}'?`, this.previousEnd);
  }

  // table = '{' [item {(',' | ';') item} [',' | ';']] '}'
  // item = '[' expression ']' '=' expression | NAME '=' expression | expression
  #parseTable(): ast.TableConstructor {
    const opener = this.open();
    const items: ast.TableItem[] = [];
    // Only a computed key can fail, by being nil or NaN, so the first of them gives the line.
    let line: number | undefined;
    this.lastLine = opener.line;
    while (this.token !== '}') {
      if (this.token === '[') {
        const key = this.#parseBracketedKey();
        this.expect('=', 'table field');
        const lineAfterKey = this.lastLine;
        const value = this.parseExpression();
        items.push({ key, value });
        if (key.kind !== 'constant' || key.value === undefined) line ??= this.#lineAfter(value, lineAfterKey);
      } else if (this.token === '<name>' && this.peekSymbol() === '=') {
        const name = this.expectName();
        this.advance();
        const value = this.parseExpression();
        if (value.kind === 'function') value.name = name;
        items.push({ key: constant(name), value });
      } else {
        items.push({ key: undefined, value: this.parseExpression() });
      }
      if (this.accept(',') || this.accept(';')) continue;
      if (this.sees('[') || this.sees('<name>')) this.fail("Expected ',' after table constructor element");
      break;
    }
    this.close('}', opener);
    return { kind: 'table', items: fitted(items), line: line ?? opener.line };
  }

  #parseBracketedKey(): ast.Expression {
    const opener = this.open();
    const { line } = this;
    const key = this.parseExpression();
    this.close(']', opener);
    this.storeLine = line;
    return key;
  }

  // suffixed = (NAME | '(' expression ')') {suffix}
  // suffix = '.' NAME | '[' expression ']' | [':' NAME] [instantiation] arguments | instantiation
  protected parseSuffixed(): ast.Expression {
    const { line, column } = this;
    let object: ast.Expression = this.token === '(' ? this.#parseGroup() : this.parseVariable('expression');
    for (;;) {
      if (this.token === '.') {
        this.advance();
        object = this.parseField(object, line);
      } else if (this.token === '[') {
        const lineAfterObject = this.#lineAfter(object, line);
        const key = this.#parseBracketedKey();
        this.lastLine = this.#lineAfter(key, lineAfterObject);
        object = { kind: 'index', object, key, line: this.lastLine };
      } else if (this.token === ':') {
        object = this.#parseMethodCall(object, { line, column });
      } else if (this.#seesArguments()) {
        const calleeLine = this.previousLine;
        object = {
          kind: 'call',
          callee: object,
          args: this.#parseCallArguments(calleeLine),
          line: calleeLine,
        };
      } else if (this.acceptInstantiation()) {
        if (!this.#seesArguments()) object = { kind: 'group', inner: object };
      } else {
        return object;
      }
      this.deepen();
    }
  }

  #parseGroup(): ast.Group {
    const opener = this.open();
    const inner = this.parseExpression();
    this.close(')', opener, this.token === '=' ? "; did you mean to use '{' when defining a table?" : '');
    return { kind: 'group', inner };
  }

  protected parseVariable(context: string): ast.Target {
    if (this.token !== '<name>') this.failExpecting('identifier', context);
    const { text: name, line } = this;
    const variable = this.scopes.find(name);
    if (variable) this.use(variable);
    this.lastLine = line;
    this.advance();
    return variable ? { kind: 'local', local: variable.local } : { kind: 'global', name, line };
  }

  protected parseField(object: ast.Expression, startLine: number, context?: string): ast.Index {
    const { line } = this;
    this.lastLine = line;
    this.storeLine = startLine;
    return { kind: 'index', object, key: constant(this.expectName(context)), line };
  }

  #parseMethodCall(object: ast.Expression, start: Position): ast.MethodCall {
    this.advance();
    const { line } = this;
    const name = this.expectName('method name');
    this.acceptInstantiation();
    if (!this.#seesArguments()) {
      if (this.line !== line) this.fail("Expected function call arguments after '('", start);
      this.fail(`Expected '(', '{' or <string> when parsing function call, got ${this.found}`, start);
    }
    return { kind: 'method', object, name, args: this.#parseCallArguments(line), line };
  }

  #seesArguments(): boolean {
    const { token } = this;
    return token === '(' || token === '{' || token === '<string>' || token === '<long string>';
  }

  #parseCallArguments(calleeLine: number): ast.Expression[] {
    if (this.token === '(' && this.line !== calleeLine) {
      this.fail(
        'Ambiguous syntax: this looks like an argument list for a function call, but could also be a start ' +
          "of new statement; use ';' to separate statements",
      );
    }
    const args = this.#parseArguments();
    this.lastLine = calleeLine;
    return args;
  }

  // arguments = '(' [expressionList] ')' | table | STRING
  #parseArguments(): ast.Expression[] {
    if (this.seesString()) return [constant(this.takeString())];
    if (this.token === '{') {
      this.nest('expression');
      const table = this.#parseTable();
      this.nesting--;
      return [table];
    }
    const opener = this.open();
    const args = this.sees(')') ? [] : this.parseExpressionList();
    this.close(')', opener);
    // Luau counts the function along with its arguments.
    this.checkListLength(args.length + 1, opener);
    return args;
  }
}
