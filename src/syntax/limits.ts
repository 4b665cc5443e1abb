// How large a program may be. Past any of these, parsing ends in a syntax error.

/** Bytes in one chunk. */
export const MAX_SOURCE_BYTES = 16 * 1024 * 1024;

/** Blocks, expressions and types inside one another. It bounds the parser's own recursion. */
export const MAX_NESTING = 256;

/**
 * Levels of the tree, where each link of a flat chain such as `a + b + c` or `a.b.c` is a level too.
 * It bounds the recursion of whatever walks the tree.
 */
export const MAX_TREE_DEPTH = 1000;

/** Locals of one function that are in scope at once. As in Luau, constants do not count. */
export const MAX_LOCALS = 200;

/** Locals of enclosing functions that one function uses. As in Luau, constants do not count. */
export const MAX_UPVALUES = 200;

/** Items in one list of variables or assignment targets. A list of arguments or results takes one fewer. */
export const MAX_LIST_LENGTH = 255;
