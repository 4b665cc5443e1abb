// Parses statements, blocks and function bodies, opening and closing scopes as it goes.

import type * as ast from './ast.js';
import type { Position } from './error.js';
import { ExpressionParser } from './expressions.js';
import { MAX_LIST_LENGTH } from './limits.js';
import { COMPOUND_OPERATORS } from './operators.js';
import type { Opener } from './reader.js';
import { type Binding, FunctionScope, type Loop, type Variable } from './scopes.js';

function hasManyResults(expression: ast.Expression | undefined): boolean {
  return expression?.kind === 'call' || expression?.kind === 'method' || expression?.kind === 'vararg';
}

export class StatementParser extends ExpressionParser {
  /** How many `typeof` types are open. What is in them never runs, so it captures nothing. */
  private openTypeofs = 0;
  /** Inside a type function, the oldest local that it may use is the one after this. */
  private lastHiddenLocal = -1;
  /** Where the `until` condition that is being parsed starts. */
  private untilCondition: Position | undefined = undefined;

  // chunk = block EOF
  parseChunk(): ast.FunctionNode {
    this.scopes.function.isVararg = true;
    this.advance();
    const body = this.parseBlock();
    if (this.token !== '<eof>') this.failExpecting('<eof>');
    if (this.scopes.lateError) throw this.scopes.lateError;
    return { kind: 'function', name: '', line: 1, parameters: [], isVararg: true, upvalues: [], body };
  }

  protected override use(variable: Variable): void {
    const { name, id } = variable.local;
    if (id <= this.lastHiddenLocal) this.fail(`Type function cannot reference outer local '${name}'`);
    if (this.openTypeofs > 0) return;
    const isUpvalue = variable.owner !== this.scopes.function;
    if (isUpvalue) this.scopes.capture(variable);
    if (variable.skippedAt > 0 && !(isUpvalue && variable.isFolded)) {
      this.scopes.failLater(
        `Local ${name} used in the repeat..until condition is undefined because continue statement on line ` +
          `${variable.skippedAt} jumps over it`,
        this.untilCondition!,
      );
    }
  }

  protected override skipExpression(): void {
    this.openTypeofs++;
    this.parseExpression();
    this.openTypeofs--;
  }

  private parseBlock(): ast.Block {
    const outerVariables = this.scopes.variables.length;
    const block = this.parseStatements();
    this.scopes.keep(outerVariables);
    return block;
  }

  // block = {statement [';']} [('return' [expressionList] | 'break' | 'continue') [';']]
  private parseStatements(afterEach?: () => void): ast.Block {
    this.nest('block');
    const block: ast.Block = [];
    while (!this.seesBlockEnd()) {
      // Each statement starts its own count of depth, or a long block would look like a deep one.
      const { deepest } = this;
      this.deepest = this.nesting;
      const statement = this.parseStatement();
      if (deepest > this.deepest) this.deepest = deepest;
      this.accept(';');
      afterEach?.();
      if (statement === undefined) continue;
      block.push(statement);
      if (statement.kind === 'return' || statement.kind === 'break' || statement.kind === 'continue') break;
    }
    this.nesting--;
    return block;
  }

  private seesBlockEnd(): boolean {
    const { token } = this;
    return (
      token === 'end' || token === 'else' || token === 'elseif' || token === 'until' || token === '<eof>'
    );
  }

  /** A statement about types gives nothing. */
  private parseStatement(): ast.Statement | undefined {
    const start = this.mark();
    switch (start.token) {
      case 'local':
        this.advance();
        return this.parseLocal(start, { isReadOnly: false });
      case 'if':
        return this.parseIf();
      case 'return':
        return this.parseReturn();
      case 'function':
        return this.parseFunctionStatement(start);
      case 'for':
        return this.parseFor();
      case 'while':
        return this.parseWhile();
      case 'repeat':
        return this.parseRepeat();
      case 'do': {
        this.advance();
        const body = this.parseBlock();
        this.closeBlock('end', start);
        return { kind: 'do', body };
      }
      case 'break':
        if (!this.scopes.function.loop) this.fail('break statement must be inside a loop');
        this.advance();
        return { kind: 'break' };
      case '<attribute>':
      case '@[':
        return this.parseAttributedFunction(start);
      default:
        return this.parseExpressionStatement(start);
    }
  }

  // statement = call | assignment | compoundAssignment | 'continue' | 'const' ... | ['export'] 'type' ...
  /** The last three start with an ordinary name, which is a keyword only if nothing else fits. */
  private parseExpressionStatement(start: Opener): ast.Statement | undefined {
    const word = this.text;
    const first = this.parseSuffixed();
    if (first.kind === 'call' || first.kind === 'method') return first;
    if (this.token === '=' || this.token === ',') return this.parseAssignment(first, start);
    const operator = COMPOUND_OPERATORS.get(this.token);
    if (operator) return this.parseCompoundAssignment(operator, this.toTarget(first, start), start);
    if (first.kind === 'global' || first.kind === 'local') {
      if (word === 'continue') return this.parseContinue(start);
      if (word === 'const') return this.parseLocal(start, { isReadOnly: true });
      const isExported = word === 'export' && this.seesWord('type');
      if (isExported) this.advance();
      if (isExported || word === 'type') {
        if (this.token === 'function') this.skipTypeFunction();
        else this.skipAlias();
        return undefined;
      }
    }
    this.fail('Incomplete statement: expected assignment or a function call', start);
  }

  // assignment = suffixed {',' suffixed} '=' expressionList
  private parseAssignment(first: ast.Expression, start: Position): ast.Assignment {
    const targets = [this.toTarget(first, start)];
    while (this.accept(',')) {
      const { deepest } = this;
      const position = this.mark();
      this.deepest = this.nesting;
      targets.push(this.toTarget(this.parseSuffixed(), position));
      this.deepest = Math.max(deepest, this.deepest);
    }
    this.expect('=', 'assignment');
    this.checkListLength(targets.length, start);
    return { kind: 'assign', targets, values: this.parseExpressionList() };
  }

  // compoundAssignment = suffixed compoundOperator expression
  private parseCompoundAssignment(
    operator: ast.CompoundAssignment['operator'],
    target: ast.Target,
    start: Position,
  ): ast.CompoundAssignment {
    this.advance();
    const value = this.parseExpression();
    const targetLine = target.kind === 'local' ? start.line : target.line;
    const line = operator === '..' ? this.lastLine : this.lineOfArithmetic(value, targetLine);
    return { kind: 'compound', operator, target, value, line };
  }

  /** Makes the expression just parsed the target of an assignment. */
  private toTarget(expression: ast.Expression, position: Position): ast.Target {
    if (expression.kind === 'global') return expression;
    if (expression.kind === 'index') {
      return expression.line === this.storeLine ? expression : { ...expression, line: this.storeLine };
    }
    if (expression.kind !== 'local') this.fail('Assigned expression must be a variable or a field', position);
    const { name } = expression.local;
    const variable = this.scopes.find(name)!;
    if (variable.isReadOnly) this.fail(`Variable '${name}' is constant and may not be reassigned`, position);
    this.scopes.assign(variable);
    return expression;
  }

  // local = ('local' | 'const') (localFunction | binding {',' binding} ['=' expressionList])
  private parseLocal(keyword: Position, { isReadOnly }: { isReadOnly: boolean }): ast.Statement {
    if (this.token === 'function') return this.parseLocalFunction(keyword, this.line, isReadOnly);
    const bindings = this.parseBindings();
    const values = this.accept('=') ? this.parseExpressionList() : [];
    const isOpenEnded = hasManyResults(values.at(-1));
    if (isReadOnly && !isOpenEnded && values.length !== bindings.length) {
      this.fail('Missing initializer in const declaration', keyword);
    }
    const isFolded = isOpenEnded ? false : values.every((value) => this.scopes.isFoldable(value));
    if (!isFolded) this.checkListLength(bindings.length, keyword);
    const locals = bindings.map((binding) => {
      const variable = this.scopes.declare(binding, isFolded);
      variable.isReadOnly = isReadOnly;
      return variable.local;
    });
    return { kind: 'declare', locals, values };
  }

  private parseBindings(): Binding[] {
    const bindings = [this.parseBinding()];
    while (this.accept(',')) bindings.push(this.parseBinding());
    return bindings;
  }

  // binding = NAME annotation
  private parseBinding(): Binding {
    const binding = this.parseBindingName();
    this.skipAnnotation();
    return binding;
  }

  private parseBindingName(): Binding {
    return { line: this.line, column: this.column, name: this.expectName('variable name') };
  }

  // localFunction = 'function' NAME functionBody
  private parseLocalFunction(keyword: Position, line: number, isReadOnly: boolean): ast.LocalFunction {
    const opener = this.open();
    const variable = this.scopes.declare(this.parseBindingName());
    variable.isReadOnly = isReadOnly;
    const { local } = variable;
    // Its `end` lines up with `local`, not with `function`.
    const aligned = keyword.line === opener.line ? { ...opener, column: keyword.column } : opener;
    return { kind: 'localFunction', local, value: this.parseFunctionBody(aligned, line, local.name) };
  }

  // functionStatement = 'function' NAME {'.' NAME} [':' NAME] functionBody
  private parseFunctionStatement(start: Position): ast.Assignment {
    const opener = this.open();
    const position = this.mark();
    let name = this.text;
    let path: ast.Expression = this.parseVariable('function name');
    let isMethod = false;
    while (!isMethod && (this.sees('.') || this.sees(':'))) {
      isMethod = this.sees(':');
      this.advance();
      name = this.text;
      path = this.parseField(path, position.line, isMethod ? 'method name' : 'field name');
      this.deepen();
    }
    const targets = [this.toTarget(path, position)];
    return { kind: 'assign', targets, values: [this.parseFunctionBody(opener, start.line, name, isMethod)] };
  }

  // statement = attribute {attribute} (functionStatement | ('local' | 'const') localFunction)
  private parseAttributedFunction(start: Position): ast.Statement {
    this.skipAttributes();
    if (this.sees('function')) return this.parseFunctionStatement(start);
    const isReadOnly = this.seesWord('const');
    if (!isReadOnly && !this.sees('local')) {
      this.fail(
        "Expected 'function', 'local function', 'const function', 'declare function' or a function type " +
          `declaration after attribute, but got ${this.found} instead`,
      );
    }
    this.advance();
    if (!this.sees('function')) {
      this.fail(`Expected 'function' after local declaration with attribute, but got ${this.found} instead`);
    }
    return this.parseLocalFunction(start, start.line, isReadOnly);
  }

  // typeFunction = 'type' 'function' NAME functionBody
  private skipTypeFunction(): void {
    const opener = this.open();
    const name = this.expectName('type function name');
    const { lastHiddenLocal } = this;
    this.lastHiddenLocal = this.scopes.variables.at(-1)?.local.id ?? -1;
    this.parseFunctionBody(opener, opener.line, name);
    this.lastHiddenLocal = lastHiddenLocal;
  }

  // functionBody = [generics] '(' [parameters] ')' returnAnnotation block 'end'
  // parameters = {binding ','} (binding | '...' varargAnnotation)
  protected override parseFunctionBody(
    opener: Opener,
    line: number,
    name: string,
    isMethod = false,
  ): ast.FunctionNode {
    const { scopes } = this;
    const bindings: Binding[] = isMethod ? [{ line, column: opener.column, name: 'self' }] : [];
    let isVararg = false;
    this.skipGenerics();
    const parenthesis = this.expectOpener('(', 'function');
    if (this.token !== ')') {
      do {
        isVararg = this.accept('...');
        if (isVararg) this.skipVarargAnnotation();
        else bindings.push(this.parseBinding());
      } while (!isVararg && this.accept(','));
    }
    this.close(')', parenthesis);
    this.skipReturnAnnotation();
    this.checkListLength(bindings.length, opener);

    const outer = scopes.function;
    const outerVariables = scopes.variables.length;
    const inner = (scopes.function = new FunctionScope(outer));
    inner.isVararg = isVararg;
    const parameters = bindings.map((binding) => scopes.declare(binding).local);
    const body = this.parseStatements();
    scopes.keep(outerVariables);
    scopes.function = outer;
    this.closeBlock('end', opener);
    this.lastLine = line;
    return { kind: 'function', name, line, parameters, isVararg, upvalues: [...inner.upvalues], body };
  }

  private parseReturn(): ast.Statement {
    const keyword = this.open();
    const values = this.seesBlockEnd() || this.token === ';' ? [] : this.parseExpressionList();
    if (values.length >= MAX_LIST_LENGTH) {
      this.scopes.failLater('Exceeded return count limit; simplify the code to compile', keyword);
    }
    return { kind: 'return', values };
  }

  private parseContinue(keyword: Position): ast.Statement {
    const loop = this.scopes.function.loop ?? this.fail('continue statement must be inside a loop', keyword);
    loop.continueLine ||= keyword.line;
    return { kind: 'continue' };
  }

  // if = 'if' expression 'then' block {'elseif' expression 'then' block} ['else' block] 'end'
  private parseIf(): ast.If {
    const branches = [];
    let opener: Opener;
    let otherwise: ast.Block | undefined;
    do {
      this.advance();
      const condition = this.parseExpression();
      opener = this.expectOpener('then', 'if statement');
      branches.push({ condition, body: this.parseBlock() });
    } while (this.token === 'elseif');
    if (this.token === 'else') {
      opener = this.open();
      otherwise = this.parseBlock();
    }
    this.closeBlock('end', opener);
    return { kind: 'if', branches, otherwise };
  }

  // while = 'while' expression loopBody
  private parseWhile(): ast.While {
    const { line } = this.open();
    const condition = this.parseExpression();
    return { kind: 'while', condition, body: this.parseLoopBody('while loop'), line };
  }

  // for = 'for' binding '=' expression ',' expression [',' expression] loopBody
  //     | 'for' binding {',' binding} 'in' expressionList loopBody
  private parseFor(): ast.Statement {
    const { scopes } = this;
    const outerVariables = scopes.variables.length;
    let statement: ast.Statement;
    this.advance();
    const bindings = this.parseBindings();
    if (bindings.length === 1 && this.accept('=')) {
      const start = this.parseExpression();
      this.expect(',', 'index range');
      const limit = this.parseExpression();
      const step = this.accept(',') ? this.parseExpression() : undefined;
      const line = this.lastLine;
      const { local } = scopes.declare(bindings[0]);
      statement = {
        kind: 'numericFor',
        local,
        start,
        limit,
        step,
        body: this.parseLoopBody('for loop'),
        line,
      };
    } else {
      this.expect('in', 'for loop');
      const values = this.parseExpressionList();
      const line = this.lastLine;
      const locals = bindings.map((binding) => scopes.declare(binding).local);
      statement = { kind: 'genericFor', locals, values, body: this.parseLoopBody('for loop'), line };
    }
    scopes.keep(outerVariables);
    return statement;
  }

  // loopBody = 'do' block 'end'
  private parseLoopBody(context: string): ast.Block {
    const opener = this.expectOpener('do', context);
    const owner = this.scopes.function;
    const outerLoop = owner.loop;
    owner.loop = { continueLine: 0 };
    const body = this.parseBlock();
    owner.loop = outerLoop;
    this.closeBlock('end', opener);
    return body;
  }

  // repeat = 'repeat' block 'until' expression
  private parseRepeat(): ast.Repeat {
    const opener = this.open();
    const { variables, function: owner } = this.scopes;
    const outerVariables = variables.length;
    const outerLoop = owner.loop;
    const loop: Loop = (owner.loop = { continueLine: 0 });
    // The variables from here on are declared after a `continue`, so the condition must not use them.
    let firstSkipped = Infinity;
    const body = this.parseStatements(() => {
      if (loop.continueLine > 0) firstSkipped = Math.min(firstSkipped, variables.length);
    });
    owner.loop = outerLoop;
    this.closeBlock('until', opener);

    for (const variable of variables.slice(firstSkipped)) variable.skippedAt = loop.continueLine;
    const outerCondition = this.untilCondition;
    this.untilCondition = this.mark();
    const condition = this.parseExpression();
    this.untilCondition = outerCondition;
    this.scopes.keep(outerVariables);
    return { kind: 'repeat', body, condition, line: opener.line };
  }
}
