// Chooses when each function becomes JavaScript.
//
// A short script calls nearly all of its functions. So they are compiled before it starts, where V8 need not
// parse them twice, and where that counts towards none of its limits. A module often serves for a few.
//
// A large chunk defines many functions as it starts, and a run calls few of them. Deferring one puts a
// stub before it for good, so it is done only for a function that is too long for that to be felt, or
// where there are so many that compiling them all would be felt more.
//
// A library's functions are all deferred. A script that makes a request calls under half of those in the
// built-in modules that it loads.
import type { FunctionNode, Statement } from '../syntax/ast.js';
import { walk } from './walk.js';

export type Timing = 'atOnce' | 'firstClosure' | 'firstCall';
/** A whole script, or a module that all scripts share and of which each calls little. */
export type Use = 'script' | 'library';

const MAX_SHORT_SCRIPT_BYTES = 32 * 1024;
const MIN_CHUNK_BYTES = 64 * 1024;
/** About ten lines, which is also more than V8 would inline. */
const MIN_NODES = 60;
const MAX_COMPILED_AT_ONCE = 500;

function definedBy(statement: Statement): FunctionNode[] {
  if (statement.kind === 'localFunction') return [statement.value];
  if (statement.kind !== 'assign' && statement.kind !== 'declare') return [];
  return statement.values.filter((value) => value.kind === 'function');
}

function isLong({ body }: FunctionNode): boolean {
  let nodes = 0;
  return body.some((statement) => {
    walk([statement], () => nodes++);
    return nodes >= MIN_NODES;
  });
}

function chooseDeferred(main: FunctionNode, sourceBytes: number, use: Use | undefined): FunctionNode[] {
  if (use !== 'library' && sourceBytes < MIN_CHUNK_BYTES) return [];
  const functions = main.body.flatMap(definedBy);
  return use === 'library' || functions.length > MAX_COMPILED_AT_ONCE ? functions : functions.filter(isLong);
}

export function chooseTiming(
  main: FunctionNode,
  sourceBytes: number,
  use: Use | undefined,
): (node: FunctionNode) => Timing {
  if (use === 'script' && sourceBytes <= MAX_SHORT_SCRIPT_BYTES) return () => 'atOnce';
  const deferred = new Set(chooseDeferred(main, sourceBytes, use));
  return (node) => (deferred.has(node) ? 'firstCall' : 'firstClosure');
}
