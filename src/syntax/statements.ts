// Parses blocks, assignments and control flow, opening and closing scopes as it goes.

import type * as ast from './ast.js';
import { DeclarationParser } from './declarations.js';
import type { Position } from './error.js';
import { MAX_LIST_LENGTH } from './limits.js';
import { COMPOUND_OPERATORS } from './operators.js';
import { fitted, type Opener } from './reader.js';
import type { Loop } from './scopes.js';

export class StatementParser extends DeclarationParser {
  // chunk = block EOF
  parseChunk(): ast.FunctionNode {
    this.scopes.function.isVararg = true;
    this.advance();
    const body = this.#parseBlock();
    if (this.token !== '<eof>') this.failExpecting('<eof>');
    if (this.scopes.lateError) throw this.scopes.lateError;
    return { kind: 'function', name: '', line: 1, parameters: [], isVararg: true, upvalues: [], body };
  }

  #parseBlock(): ast.Block {
    const outerVariables = this.scopes.variables.length;
    const block = this.parseStatements();
    this.scopes.keep(outerVariables);
    return block;
  }

  // block = {statement [';']} [('return' [expressionList] | 'break' | 'continue') [';']]
  protected override parseStatements(afterEach?: () => void): ast.Block {
    this.nest('block');
    const block: ast.Block = [];
    while (!this.#seesBlockEnd()) {
      // Each statement starts its own count of depth, or a long block would look like a deep one.
      const { deepest } = this;
      this.deepest = this.nesting;
      const statement = this.#parseStatement();
      if (deepest > this.deepest) this.deepest = deepest;
      this.accept(';');
      afterEach?.();
      if (statement === undefined) continue;
      block.push(statement);
      if (statement.kind === 'return' || statement.kind === 'break' || statement.kind === 'continue') break;
    }
    this.nesting--;
    return fitted(block);
  }

  #seesBlockEnd(): boolean {
    const { token } = this;
    return (
      token === 'end' || token === 'else' || token === 'elseif' || token === 'until' || token === '<eof>'
    );
  }

  /** A statement about types gives nothing. */
  #parseStatement(): ast.Statement | undefined {
    const start = this.mark();
    switch (start.token) {
      case 'local':
        this.advance();
        return this.parseLocal(start, { isReadOnly: false });
      case 'if':
        return this.#parseIf();
      case 'return':
        return this.#parseReturn();
      case 'function':
        return this.parseFunctionStatement(start);
      case 'for':
        return this.#parseFor();
      case 'while':
        return this.#parseWhile();
      case 'repeat':
        return this.#parseRepeat();
      case 'do': {
        this.advance();
        const body = this.#parseBlock();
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
        return this.#parseExpressionStatement(start);
    }
  }

  // statement = call | assignment | compoundAssignment | 'continue' | 'const' ... | ['export'] 'type' ...
  /** The last three start with an ordinary name, which is a keyword only if nothing else fits. */
  #parseExpressionStatement(start: Opener): ast.Statement | undefined {
    const word = this.text;
    const first = this.parseSuffixed();
    if (first.kind === 'call' || first.kind === 'method') return first;
    if (this.token === '=' || this.token === ',') return this.#parseAssignment(first, start);
    const operator = COMPOUND_OPERATORS.get(this.token);
    if (operator) return this.#parseCompoundAssignment(operator, this.toTarget(first, start), start);
    if (first.kind === 'global' || first.kind === 'local') {
      if (word === 'continue') return this.#parseContinue(start);
      if (word === 'const') return this.parseLocal(start, { isReadOnly: true });
      const isExported = word === 'export' && this.seesWord('type');
      if (isExported) this.advance();
      if (isExported || word === 'type') {
        if (this.token === 'function') this.skipTypeFunction();
        else this.skipAlias();
        return undefined;
      }
      if (word === 'export' && (this.sees('local') || this.sees('function') || this.seesWord('const'))) {
        this.fail('Only types can be exported; return a table of the values instead', start);
      }
    }
    this.fail('Incomplete statement: expected assignment or a function call', start);
  }

  // assignment = suffixed {',' suffixed} '=' expressionList
  #parseAssignment(first: ast.Expression, start: Position): ast.Assignment {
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
  #parseCompoundAssignment(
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

  #parseReturn(): ast.Statement {
    const keyword = this.open();
    const values = this.#seesBlockEnd() || this.token === ';' ? [] : this.parseExpressionList();
    if (values.length >= MAX_LIST_LENGTH) {
      this.scopes.failLater('Exceeded return count limit; simplify the code to compile', keyword);
    }
    return { kind: 'return', values };
  }

  #parseContinue(keyword: Position): ast.Statement {
    const loop = this.scopes.function.loop ?? this.fail('continue statement must be inside a loop', keyword);
    loop.continueLine ||= keyword.line;
    return { kind: 'continue' };
  }

  // if = 'if' expression 'then' block {'elseif' expression 'then' block} ['else' block] 'end'
  #parseIf(): ast.If {
    const branches = [];
    let opener: Opener;
    let otherwise: ast.Block | undefined;
    do {
      this.advance();
      const condition = this.parseExpression();
      opener = this.expectOpener('then', 'if statement');
      branches.push({ condition, body: this.#parseBlock() });
    } while (this.token === 'elseif');
    if (this.token === 'else') {
      opener = this.open();
      otherwise = this.#parseBlock();
    }
    this.closeBlock('end', opener);
    return { kind: 'if', branches: fitted(branches), otherwise };
  }

  // while = 'while' expression loopBody
  #parseWhile(): ast.While {
    const { line } = this.open();
    const condition = this.parseExpression();
    return { kind: 'while', condition, body: this.#parseLoopBody('while loop'), line };
  }

  // for = 'for' binding '=' expression ',' expression [',' expression] loopBody
  //     | 'for' binding {',' binding} 'in' expressionList loopBody
  #parseFor(): ast.Statement {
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
        body: this.#parseLoopBody('for loop'),
        line,
      };
    } else {
      this.expect('in', 'for loop');
      const values = this.parseExpressionList();
      const line = this.lastLine;
      const locals = bindings.map((binding) => scopes.declare(binding).local);
      statement = { kind: 'genericFor', locals, values, body: this.#parseLoopBody('for loop'), line };
    }
    scopes.keep(outerVariables);
    return statement;
  }

  // loopBody = 'do' block 'end'
  #parseLoopBody(context: string): ast.Block {
    const opener = this.expectOpener('do', context);
    const owner = this.scopes.function;
    const outerLoop = owner.loop;
    owner.loop = { continueLine: 0 };
    const body = this.#parseBlock();
    owner.loop = outerLoop;
    this.closeBlock('end', opener);
    return body;
  }

  // repeat = 'repeat' block 'until' expression
  #parseRepeat(): ast.Repeat {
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
