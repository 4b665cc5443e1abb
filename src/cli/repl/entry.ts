// Makes a chunk of what has been typed at the prompt.
// Invariant: the typed lines keep their numbers, and the chunk's one argument is the function that shows values.
import { LuauSyntaxError, parse, type Block } from '../../syntax/index.js';

export interface Entry {
  /** Bytes. If the text is wrong, running this reports why. */
  readonly chunk: string;
  /** Whether more lines could make it right. */
  readonly isUnfinished: boolean;
}

const EXPRESSION = 'return ';

function tryParse(text: string): Block | LuauSyntaxError {
  try {
    return parse(text).body;
  } catch (error) {
    if (error instanceof LuauSyntaxError) return error;
    throw error;
  }
}

function endsTooSoon(text: string, { message, line, column }: LuauSyntaxError): boolean {
  const isInLongString =
    message.startsWith('Malformed string') && text.split('\n')[line - 1][column - 1] === '[';
  return isInLongString || /got (<eof>|unfinished comment)/.test(message);
}

/** Shows what the code returns. Its top-level locals become globals, or the next entry could not see them. */
function wrap(code: string, body: Block): string {
  if (body.at(-1)?.kind === 'return') return `(...)((function(...) ${code}\nend)())`;
  const locals = body.flatMap((statement) => {
    if (statement.kind === 'localFunction') return [statement.local];
    return statement.kind === 'declare' ? statement.locals : [];
  });
  const names = [...new Set(locals.map(({ name }) => name))].join();
  return `${names && `${names} = `}(function(...) ${code}\nreturn ${names} end)()`;
}

/** `text` is bytes. */
export function readEntry(text: string): Entry {
  const asExpression = tryParse(EXPRESSION + text);
  if (Array.isArray(asExpression))
    return { chunk: wrap(EXPRESSION + text, asExpression), isUnfinished: false };
  const asStatements = tryParse(text);
  if (Array.isArray(asStatements)) return { chunk: wrap(text, asStatements), isUnfinished: false };
  // The reading that got further has the error that the user means.
  const column = asExpression.column - (asExpression.line === 1 ? EXPRESSION.length : 0);
  const isExpression = (asExpression.line - asStatements.line || column - asStatements.column) > 0;
  return {
    chunk: isExpression ? EXPRESSION + text : text,
    isUnfinished: endsTooSoon(text, asStatements) || endsTooSoon(EXPRESSION + text, asExpression),
  };
}
