// Lowers a whole function, or the slow path of a fused expression as a function of its own.
import type { Expression, FunctionNode, Local } from '../../syntax/ast.js';
import type { LoweredFunction } from '../ir.js';
import { FunctionBuilder, type ChunkContext } from './builder.js';
import { lowerReturn } from './calls.js';
import { declare, lowerStatements } from './statements.js';

/** With this many outside any block, a function is about at V8's limit of 60 kB of bytecode, or far past it. */
const HUGE_STATEMENTS = 600;

export function lowerFunction(
  chunk: ChunkContext,
  node: FunctionNode,
  captured: Local[],
  itself: Local | undefined,
): LoweredFunction {
  const f = new FunctionBuilder(chunk, node.line, node.body.length > HUGE_STATEMENTS ? 'huge' : 'ordinary');
  const upvalues = captured.map((_local, i) => `u${i}`);
  captured.forEach((local, i) => f.bind(local, upvalues[i], true));
  if (itself !== undefined) f.bind(itself, 'self', true);
  for (const parameter of node.parameters) declare(f, parameter, f.allocate());
  lowerStatements(f, node.body);
  if (node.body.at(-1)?.kind !== 'return') lowerReturn(f, []);
  return f.finish(upvalues, node.parameters.length, node.isVararg);
}

/** `upvalues` are those of the variables that are upvalues where the expression stands. */
export function lowerOutlined(
  chunk: ChunkContext,
  expression: Expression,
  variables: Local[],
  upvalues: Set<Local>,
  line: number,
): LoweredFunction {
  const f = new FunctionBuilder(chunk, line, 'outlined');
  for (const local of variables) f.bind(local, f.allocate(), upvalues.has(local));
  lowerReturn(f, [expression]);
  return f.finish([], variables.length, false);
}
