// Ways to look at what the parser gives, for the tests beside this file.

import { type Expression, LuauSyntaxError, parse } from '../../src/syntax/index.js';

export function errorOf(source: string): LuauSyntaxError | undefined {
  try {
    parse(source);
    return undefined;
  } catch (error) {
    if (error instanceof LuauSyntaxError) return error;
    throw error;
  }
}

/** `line: message`, or `ok`. */
export function verdict(source: string): string {
  const error = errorOf(source);
  return error ? `${error.line}: ${error.message}` : 'ok';
}

/** The first value that the chunk returns. */
export function returned(source: string): Expression {
  const last = parse(source).body.at(-1);
  if (last?.kind !== 'return') throw new Error(`no return in: ${source}`);
  return last.values[0];
}

/** Every node that has a kind, parents first, each with its depth among such nodes. */
export function nodesOf(tree: unknown, depth = 0, found = []) {
  if (typeof tree !== 'object' || tree === null) return found;
  if ('kind' in tree) found.push({ node: tree, depth: depth++ });
  for (const child of Object.values(tree)) nodesOf(child, depth, found);
  return found;
}

export function bytesOf(text: string): string {
  return Buffer.from(text).toString('latin1');
}
