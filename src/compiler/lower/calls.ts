// Calls, and the lists of values that calls, returns and assignments take.
import type { Call, Expression, MethodCall } from '../../syntax/ast.js';
import { isMultiValued } from '../facts.js';
import { lowerCallee } from './access.js';
import type { FunctionBuilder } from './builder.js';
import { lower, lowerStable, push } from './expressions.js';
import { tryFuse } from './fusion.js';
import { emitInlined, findInlined } from './inlined-builtins.js';
import { literal, NIL, receiver, type Operand } from './operand.js';
import { mayBeKind, Region } from './region.js';

/** Which results the caller wants. `tail` is whichever its own caller wants. */
export type Wanted = 'none' | 'one' | 'all' | 'tail';

const TOKENS: Record<Wanted, string> = {
  none: 'next',
  one: 'next',
  all: 'next | 1',
  tail: 'next | call & 1',
};

export function callToken(wanted: Wanted): string {
  return TOKENS[wanted];
}

/** Values that are at hand, and then perhaps `...` or the results of a call that has just returned. */
export interface ValueList {
  readonly fixed: Operand[];
  readonly tail: 'varargs' | Operand | undefined;
}

export function lowerList(f: FunctionBuilder, expressions: readonly Expression[]): ValueList {
  const last = expressions.at(-1);
  const hasTail = isMultiValued(last);
  const fixed = expressions.slice(0, hasTail ? -1 : undefined).map((value) => lowerStable(f, value));
  return { fixed, tail: hasTail ? lowerTail(f, last as Expression) : undefined };
}

export function lowerTail(f: FunctionBuilder, expression: Expression): 'varargs' | Operand {
  return expression.kind === 'vararg' ? 'varargs' : lowerCall(f, expression as Call | MethodCall, 'all');
}

/** The tail as a JavaScript array, which must not be changed. */
export function tailArray(f: FunctionBuilder, tail: 'varargs' | Operand): string {
  return tail === 'varargs' ? tail : `${f.helper('resultList')}(${tail.code})`;
}

/** Evaluates all the expressions, and leaves exactly `count` values, each in a slot of its own. */
export function pushAdjusted(
  f: FunctionBuilder,
  expressions: readonly Expression[],
  count: number,
): Operand[] {
  const base = f.top;
  const last = expressions.at(-1);
  const spreads = isMultiValued(last) && expressions.length < count;
  const values = expressions.slice(0, spreads ? -1 : undefined).map((value) => push(f, value));
  const missing = count - values.length;
  if (!spreads) {
    for (let i = 0; i < missing; i++) values.push(f.hold(f.top, NIL.code, 'nil'));
  } else if (last?.kind === 'vararg') {
    for (let i = 0; i < missing; i++)
      values.push(f.hold(f.top, `varargs.length > ${i} ? varargs[${i}] : undefined`, 'any'));
  } else {
    const first = lowerTail(f, last as Expression) as Operand;
    const names = [first.code, ...Array.from({ length: missing - 1 }, () => f.allocate())];
    const unpack = names.map((name, i) => `${name} = ${f.helper('resultAt')}(${i});`).join(' ');
    f.emit(
      `if (typeof ${first.code} === 'symbol') { ${unpack} } else ${names.slice(1).join(' = ')} = undefined;`,
    );
    values.push(...names.map((code): Operand => ({ code, type: 'any' })));
  }
  f.top = base + count;
  return values.slice(0, count);
}

/** With `all` and `tail`, the operand may be MULTI. With `none`, it is of no use. */
export function lowerCall(
  f: FunctionBuilder,
  node: Call | MethodCall,
  wanted: Wanted,
  target?: string,
): Operand {
  const fused = wanted === 'all' || wanted === 'tail' ? tryFuse(f, node, undefined, wanted) : undefined;
  if (fused !== undefined) return fused;
  const base = f.top;
  const { callee, args } = node.kind === 'call' ? lowerFunctionCall(f, node) : lowerMethodCall(f, node);
  const inlined = inlineCall(f, node, callee.code, args, wanted);
  if (inlined === undefined) f.longOperations++;
  const slow = callCode(f, callee, args, wanted);
  const step = {
    line: node.line,
    guard: inlined?.guard,
    fast: inlined?.fast,
    slow,
    takesAll: wanted !== 'one',
  };
  if (wanted !== 'none') return f.compute(base, step, target);
  f.top = base;
  f.perform(step);
  return NIL;
}

function callCode(
  f: FunctionBuilder,
  { code, type }: Operand,
  { fixed, tail }: ValueList,
  wanted: Wanted,
): string {
  const callee =
    type === 'function'
      ? code
      : `(typeof ${code} === 'function' ? ${code} : ${f.helper('toFunction')}(${code}))`;
  const start = `${callee}(${[callToken(wanted), ...fixed.map((arg) => arg.code)].join(', ')}`;
  if (tail === undefined) return `${start})`;
  const spread = `${start}, ...${tailArray(f, tail)})`;
  return tail === 'varargs'
    ? spread
    : `typeof ${tail.code} === 'symbol' ? ${spread} : ${start}, ${tail.code})`;
}

/** The fast path for a call of a built-in whose arguments are at hand, if it has one. */
function inlineCall(
  f: FunctionBuilder,
  node: Call | MethodCall,
  callee: string,
  { fixed, tail }: ValueList,
  wanted: Wanted,
): { guard: string; fast: string } | undefined {
  const inlined = f.canFuse && tail !== 'varargs' ? findInlined(f, node) : undefined;
  if (inlined === undefined || (inlined.recipe.result === undefined && wanted !== 'none')) return undefined;
  const args = typeof tail === 'object' ? [...fixed, tail] : fixed;
  if (!args.every((arg, i) => mayBeKind(arg, inlined.parameters[i]))) return undefined;
  const region = new Region(f);
  if (typeof tail === 'object') region.require(`typeof ${tail.code} !== 'symbol'`);
  const fast = emitInlined(region, inlined, callee, (i, kind) => region.take(args[i], kind)).code;
  return { guard: region.guard, fast };
}

function lowerFunctionCall(f: FunctionBuilder, node: Call): { callee: Operand; args: ValueList } {
  let callee = lowerCallee(f, node.callee);
  if (callee.isVolatile) callee = f.hold(f.top, callee.code, callee.type);
  return { callee, args: lowerList(f, node.args) };
}

/** As in Luau, the method is looked up after the arguments are evaluated. */
function lowerMethodCall(
  f: FunctionBuilder,
  { object, name, args, line }: MethodCall,
): { callee: Operand; args: ValueList } {
  const subject = lower(f, object);
  const { fixed, tail } = lowerList(f, args);
  const key = f.hasFastPaths ? f.chunk.keyOf(name) : undefined;
  const found = f.scratch(0);
  const slow = `${f.helper('getMethod')}(next, ${subject.code}, ${key ? f.importKey(key) : literal(name)}, ${found}, ${typeof tail === 'object' ? tail.code : 'undefined'})`;
  const guard = key && `typeof (${found} = ${methodLookup(f, subject, name, key.property)}) === 'function'`;
  const callee = f.compute(f.top, { line, guard, fast: key && found, slow, type: 'function' });
  return { callee, args: { fixed: [subject, ...fixed], tail } };
}

function methodLookup(f: FunctionBuilder, subject: Operand, name: string, property: string): string {
  const object = receiver(subject);
  const ofTable = `${object}?.fields?.${property} ?? ${object}?.meta?.inherited?.${property}`;
  if (f.chunk.findBuiltin(`string.${name}`) === undefined) return ofTable;
  return `typeof ${object} === 'string' ? ${f.helper('running')}.strings.inherited?.${property} : ${ofTable}`;
}

export function lowerReturn(f: FunctionBuilder, values: readonly Expression[]): void {
  const base = f.top;
  f.emit(`return ${returnCode(f, values)};`);
  f.top = base;
}

function returnCode(f: FunctionBuilder, values: readonly Expression[]): string {
  if (values.length === 0) return `call & 1 ? ${f.helper('returnNone')}(call) : undefined`;
  const [only] = values;
  if (values.length === 1 && only.kind !== 'vararg') {
    return (only.kind === 'call' || only.kind === 'method' ? lowerCall(f, only, 'tail') : lower(f, only))
      .code;
  }
  const { fixed, tail } = lowerList(f, values);
  const codes = fixed.map(({ code }) => code);
  if (tail === undefined && codes.length <= 3) {
    return `${f.helper(codes.length === 2 ? 'returnTwo' : 'returnThree')}(call, ${codes.join(', ')})`;
  }
  if (typeof tail === 'object' && codes.length === 1)
    return `${f.helper('returnPrefixed')}(call, ${codes[0]}, ${tail.code})`;
  if (codes.length === 0) return `${f.helper('returnList')}(call, varargs)`;
  if (tail !== undefined) codes.push(`...${tailArray(f, tail)}`);
  return `${f.helper('returnValues')}(call, ${codes.join(', ')})`;
}
