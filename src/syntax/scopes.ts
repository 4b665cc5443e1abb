// Knows which locals are in scope, and which of them each function captures.
// Invariant: finding a name costs the same however many are in scope.

import type { Expression, Local } from './ast.js';
import { LuauSyntaxError, type Position } from './error.js';
import { MAX_LOCALS, MAX_UPVALUES } from './limits.js';

/** A name as it is written in a declaration. */
export interface Binding extends Position {
  readonly name: string;
  isVector?: boolean;
}

export interface Variable {
  readonly local: Local;
  readonly binding: Binding;
  readonly owner: FunctionScope;
  readonly shadowed: Variable | undefined;
  /** Declared with `const`. */
  isReadOnly: boolean;
  /** Its value is known before the program runs. Luau gives it no register, so no limit counts it. */
  isFolded: boolean;
  /** The line of a `continue` that skips its declaration, while an `until` condition is parsed; else 0. */
  skippedAt: number;
}

export interface Loop {
  /** The line of its first `continue`, or 0. */
  continueLine: number;
}

export class FunctionScope {
  readonly upvalues = new Set<Local>();
  isVararg = false;
  /** The innermost loop that is open. */
  loop: Loop | undefined = undefined;
  /** These two count what the limits count. */
  localCount = 0;
  upvalueCount = 0;

  constructor(readonly parent: FunctionScope | undefined) {}
}

export class Scopes {
  function = new FunctionScope(undefined);
  /** Luau finds these errors after parsing, so any error of grammar comes before them. */
  lateError: LuauSyntaxError | undefined = undefined;
  /** The variables in scope, oldest first. */
  readonly variables: Variable[] = [];
  readonly #byName = new Map<string, Variable | undefined>();
  #nextId = 0;

  failLater(message: string, position: Position): void {
    this.lateError ??= new LuauSyntaxError(message, position);
  }

  find(name: string): Variable | undefined {
    return this.#byName.get(name);
  }

  declare(binding: Binding, isFolded = false): Variable {
    const { name, isVector } = binding;
    const variable: Variable = {
      local: { name, id: this.#nextId++, isAssigned: false, isCaptured: false, isVector },
      binding,
      owner: this.function,
      shadowed: this.#byName.get(name),
      isReadOnly: false,
      isFolded,
      skippedAt: 0,
    };
    this.#byName.set(name, variable);
    this.variables.push(variable);
    if (!isFolded) this.#countLocal(variable);
    return variable;
  }

  /** Ends the scope of all but the oldest `count` variables. */
  keep(count: number): void {
    while (this.variables.length > count) {
      const variable = this.variables.pop()!;
      this.#byName.set(variable.local.name, variable.shadowed);
      if (!variable.isFolded) variable.owner.localCount--;
    }
  }

  /** Makes a variable of an enclosing function an upvalue of each function from there to here. */
  capture(variable: Variable): void {
    const { local } = variable;
    local.isCaptured = true;
    for (
      let user = this.function;
      user !== variable.owner && !user.upvalues.has(local);
      user = user.parent!
    ) {
      user.upvalues.add(local);
      if (!variable.isFolded && ++user.upvalueCount > MAX_UPVALUES) {
        this.#failOutOfRegisters('upvalue', variable, MAX_UPVALUES);
      }
    }
  }

  assign(variable: Variable): void {
    variable.local.isAssigned = true;
    if (!variable.isFolded) return;
    variable.isFolded = false;
    this.#countLocal(variable);
  }

  /** Whether Luau might work out the value before the program runs. In doubt it might: limits stay lenient. */
  isFoldable(expression: Expression): boolean {
    switch (expression.kind) {
      case 'constant':
        return true;
      case 'local':
        return this.find(expression.local.name)!.isFolded;
      case 'group':
        return this.isFoldable(expression.inner);
      case 'unary':
        return this.isFoldable(expression.operand);
      case 'binary':
        return this.isFoldable(expression.left) && this.isFoldable(expression.right);
      case 'ifExpression':
        return this.isFoldable(expression.condition);
      case 'interpolation':
        return expression.values.every((value) => this.isFoldable(value));
      default:
        return false;
    }
  }

  #countLocal(variable: Variable): void {
    if (++variable.owner.localCount > MAX_LOCALS) this.#failOutOfRegisters('local', variable, MAX_LOCALS);
  }

  #failOutOfRegisters(kind: string, { binding }: Variable, limit: number): void {
    const message = `Out of ${kind} registers when trying to allocate ${binding.name}: exceeded limit ${limit}`;
    this.failLater(message, binding);
  }
}
