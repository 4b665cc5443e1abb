// The one error that the parser throws.

/** Both count from 1; a column counts bytes. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** `message` is Luau's text without its `chunk:line:` prefix, one byte per code unit. */
export class LuauSyntaxError extends Error implements Position {
  override readonly name = 'LuauSyntaxError';
  readonly line: number;
  readonly column: number;

  constructor(message: string, position: Position) {
    super(message);
    this.line = position.line;
    this.column = position.column;
  }
}
