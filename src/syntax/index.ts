// Turns Luau source into a syntax tree, or throws its first error.

import type { FunctionNode } from './ast.js';
import { LuauSyntaxError } from './error.js';
import { Lexer } from './lexer.js';
import { MAX_SOURCE_BYTES } from './limits.js';
import { StatementParser } from './statements.js';

export type * from './ast.js';
export * from './limits.js';
export { LuauSyntaxError };

/** How many tokens `parse` would read, at most: none of a source that is too long, nor any past a bad one. */
export function countTokens(source: string): number {
  if (source.length > MAX_SOURCE_BYTES) return 0;
  const lexer = new Lexer(source);
  let count = 0;
  for (lexer.advance(); lexer.token !== '<eof>'; lexer.advance()) count++;
  return count;
}

/** Parses `source`, which holds one byte per code unit, into the main chunk: a vararg function. */
export function parse(source: string): FunctionNode {
  if (source.length > MAX_SOURCE_BYTES) {
    const message = `Source of ${source.length} bytes exceeded limit ${MAX_SOURCE_BYTES}; split it into modules`;
    throw new LuauSyntaxError(message, { line: 1, column: 1 });
  }
  return new StatementParser(source).parseChunk();
}
