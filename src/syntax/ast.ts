// The tree that the parser hands to the compiler.
// Invariants: types are gone, names are resolved to their declarations, and every string holds one
// byte per code unit. A node's `line` is the line that Luau reports when that operation fails.

/** A local variable or parameter. Every use refers to this one object. */
export interface Local {
  readonly name: string;
  /** Numbers the locals of one chunk from 0, in order of declaration. */
  readonly id: number;
  /** Whether any statement assigns to it after its declaration. */
  isAssigned: boolean;
  /** Whether a nested function uses it. */
  isCaptured: boolean;
  /** Whether it is annotated as a `vector`, which is all that is kept of types. */
  readonly isVector?: boolean;
}

export interface FunctionNode {
  readonly kind: 'function';
  /** The name that `debug.info` and tracebacks give it; empty if it has none. */
  name: string;
  readonly line: number;
  /** For a method, `self` comes first. */
  readonly parameters: Local[];
  readonly isVararg: boolean;
  /** The locals of enclosing functions that this function, or one nested in it, uses. */
  readonly upvalues: Local[];
  readonly body: Block;
}

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '//' | '%' | '^';
export type ComparisonOperator = '==' | '~=' | '<' | '<=' | '>' | '>=';
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | '..' | 'and' | 'or';

export interface Constant {
  readonly kind: 'constant';
  readonly value: undefined | boolean | number | string;
}

export interface Vararg {
  readonly kind: 'vararg';
}

export interface LocalUse {
  readonly kind: 'local';
  readonly local: Local;
}

export interface Global {
  readonly kind: 'global';
  readonly name: string;
  readonly line: number;
}

/** `object[key]`; `object.name` has a constant for its key. */
export interface Index {
  readonly kind: 'index';
  readonly object: Expression;
  readonly key: Expression;
  readonly line: number;
}

export interface Call {
  readonly kind: 'call';
  readonly callee: Expression;
  readonly args: Expression[];
  readonly line: number;
}

export interface MethodCall {
  readonly kind: 'method';
  readonly object: Expression;
  readonly name: string;
  readonly args: Expression[];
  readonly line: number;
}

export interface Unary {
  readonly kind: 'unary';
  readonly operator: '-' | 'not' | '#';
  readonly operand: Expression;
  readonly line: number;
}

export interface Binary {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
  readonly line: number;
}

/** Parentheses or a cast: cuts a call or `...` to one value, and ends a run of `..`. */
export interface Group {
  readonly kind: 'group';
  readonly inner: Expression;
}

/** `elseif` is another of these in `otherwise`. */
export interface IfExpression {
  readonly kind: 'ifExpression';
  readonly condition: Expression;
  readonly then: Expression;
  readonly otherwise: Expression;
}

/** There is one more of `strings` than of `values`. */
export interface Interpolation {
  readonly kind: 'interpolation';
  readonly strings: string[];
  readonly values: Expression[];
  readonly line: number;
}

/** An item of the list has no key; `name = value` has a constant for its key. */
export interface TableItem {
  readonly key: Expression | undefined;
  readonly value: Expression;
}

export interface TableConstructor {
  readonly kind: 'table';
  readonly items: TableItem[];
  readonly line: number;
}

export type Target = LocalUse | Global | Index;

export type Expression =
  | Target
  | Constant
  | Vararg
  | FunctionNode
  | Call
  | MethodCall
  | Unary
  | Binary
  | Group
  | IfExpression
  | Interpolation
  | TableConstructor;

export type Block = Statement[];

/** `local` and `const`. */
export interface Declaration {
  readonly kind: 'declare';
  readonly locals: Local[];
  readonly values: Expression[];
}

export interface LocalFunction {
  readonly kind: 'localFunction';
  readonly local: Local;
  readonly value: FunctionNode;
}

/** Also `function a.b:c() end`. */
export interface Assignment {
  readonly kind: 'assign';
  readonly targets: Target[];
  readonly values: Expression[];
}

export interface CompoundAssignment {
  readonly kind: 'compound';
  readonly operator: ArithmeticOperator | '..';
  readonly target: Target;
  readonly value: Expression;
  readonly line: number;
}

export interface If {
  readonly kind: 'if';
  /** The `if` and each `elseif`. */
  readonly branches: { readonly condition: Expression; readonly body: Block }[];
  readonly otherwise: Block | undefined;
}

export interface While {
  readonly kind: 'while';
  readonly condition: Expression;
  readonly body: Block;
  readonly line: number;
}

/** The condition sees the locals of the body. */
export interface Repeat {
  readonly kind: 'repeat';
  readonly body: Block;
  readonly condition: Expression;
  readonly line: number;
}

export interface NumericFor {
  readonly kind: 'numericFor';
  readonly local: Local;
  readonly start: Expression;
  readonly limit: Expression;
  readonly step: Expression | undefined;
  readonly body: Block;
  readonly line: number;
}

export interface GenericFor {
  readonly kind: 'genericFor';
  readonly locals: Local[];
  readonly values: Expression[];
  readonly body: Block;
  readonly line: number;
}

export type Statement =
  | Declaration
  | LocalFunction
  | Assignment
  | CompoundAssignment
  | Call
  | MethodCall
  | If
  | While
  | Repeat
  | NumericFor
  | GenericFor
  | { readonly kind: 'do'; readonly body: Block }
  | { readonly kind: 'return'; readonly values: Expression[] }
  | { readonly kind: 'break' }
  | { readonly kind: 'continue' };
