// Parses locals and functions, and holds each use of a variable to the rules of its declaration.

import type * as ast from './ast.js';
import type { Position } from './error.js';
import { ExpressionParser } from './expressions.js';
import type { Opener } from './reader.js';
import { type Binding, FunctionScope, type Variable } from './scopes.js';

function hasManyResults(expression: ast.Expression | undefined): boolean {
  return expression?.kind === 'call' || expression?.kind === 'method' || expression?.kind === 'vararg';
}

export abstract class DeclarationParser extends ExpressionParser {
  /** How many `typeof` types are open. What is in them never runs, so it captures nothing. */
  #openTypeofs = 0;
  /** Inside a type function, the oldest local that it may use is the one after this. */
  #lastHiddenLocal = -1;
  /** Where the `until` condition that is being parsed starts. */
  protected untilCondition: Position | undefined = undefined;

  /** Parses a block, and leaves its locals in scope. */
  protected abstract parseStatements(): ast.Block;

  protected override use(variable: Variable): void {
    const { name, id } = variable.local;
    if (id <= this.#lastHiddenLocal) this.fail(`Type function cannot reference outer local '${name}'`);
    if (this.#openTypeofs > 0) return;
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
    this.#openTypeofs++;
    this.parseExpression();
    this.#openTypeofs--;
  }

  /** Makes the expression just parsed the target of an assignment. */
  protected toTarget(expression: ast.Expression, position: Position): ast.Target {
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
  protected parseLocal(keyword: Position, { isReadOnly }: { isReadOnly: boolean }): ast.Statement {
    if (this.token === 'function') return this.#parseLocalFunction(keyword, this.line, isReadOnly);
    const bindings = this.parseBindings();
    const values = this.accept('=') ? this.parseExpressionList() : [];
    const isOpenEnded = hasManyResults(values.at(-1));
    if (isReadOnly && !isOpenEnded && values.length !== bindings.length) {
      this.fail('Missing initializer in const declaration', keyword);
    }
    // All are judged before any is declared, since a new name may hide one that a value uses.
    const folded = bindings.map((_, index) =>
      index < values.length ? this.scopes.isFoldable(values[index]) : !isOpenEnded,
    );
    if (folded.includes(false)) this.checkListLength(bindings.length, keyword);
    const locals = bindings.map((binding, index) => {
      const variable = this.scopes.declare(binding, folded[index]);
      variable.isReadOnly = isReadOnly;
      return variable.local;
    });
    return { kind: 'declare', locals, values };
  }

  protected parseBindings(): Binding[] {
    const bindings = [this.#parseBinding()];
    while (this.accept(',')) bindings.push(this.#parseBinding());
    return bindings;
  }

  // binding = NAME [':' type]
  #parseBinding(): Binding {
    const binding = this.#parseBindingName();
    if (this.accept(':')) {
      if (this.seesWord('vector')) binding.isVector = true;
      this.skipType();
    }
    return binding;
  }

  #parseBindingName(): Binding {
    return { line: this.line, column: this.column, name: this.expectName('variable name') };
  }

  // localFunction = 'function' NAME functionBody
  #parseLocalFunction(keyword: Position, line: number, isReadOnly: boolean): ast.LocalFunction {
    const opener = this.open();
    const variable = this.scopes.declare(this.#parseBindingName());
    variable.isReadOnly = isReadOnly;
    const { local } = variable;
    // Its `end` lines up with `local`, not with `function`.
    const aligned = keyword.line === opener.line ? { ...opener, column: keyword.column } : opener;
    return { kind: 'localFunction', local, value: this.parseFunctionBody(aligned, line, local.name) };
  }

  // functionStatement = 'function' NAME {'.' NAME} [':' NAME] functionBody
  protected parseFunctionStatement(start: Position): ast.Assignment {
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
  protected parseAttributedFunction(start: Position): ast.Statement {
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
    return this.#parseLocalFunction(start, start.line, isReadOnly);
  }

  // typeFunction = 'type' 'function' NAME functionBody
  protected skipTypeFunction(): void {
    const opener = this.open();
    const name = this.expectName('type function name');
    const lastHiddenLocal = this.#lastHiddenLocal;
    this.#lastHiddenLocal = this.scopes.variables.at(-1)?.local.id ?? -1;
    this.parseFunctionBody(opener, opener.line, name);
    this.#lastHiddenLocal = lastHiddenLocal;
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
        else bindings.push(this.#parseBinding());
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
}
