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
/** `\` or `\z`, with which a quoted string goes on in the next line. */
const ESCAPED_LINE_END = /(?<!\\)(\\\\)*\\(z\s*)?$/;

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
  const isInQuotes = /malformed (interpolated )?string/i.test(message) && ESCAPED_LINE_END.test(text);
  return isInLongString || isInQuotes || /got (<eof>|unfinished comment)/.test(message);
}

/** The tree has no columns. The `return` that ends a block is the one before which a statement adds to it. */
function insertBeforeReturn(code: string, body: Block, statement: string): string {
  return [...code.matchAll(/\breturn\b/g)]
    .map(({ index }) => `${code.slice(0, index)} ${statement} ${code.slice(index)}`)
    .findLast((changed) => {
      const parsed = tryParse(changed);
      return Array.isArray(parsed) && parsed.length > body.length;
    })!;
}

/** Shows what the code returns. Its top-level locals become globals, or the next entry could not see them. */
function wrap(code: string, body: Block): string {
  const locals = body.flatMap((statement) => {
    if (statement.kind === 'localFunction') return [statement.local];
    return statement.kind === 'declare' ? statement.locals : [];
  });
  const names = [...new Set(locals.map(({ name }) => name))].join();
  const endsInReturn = body.at(-1)?.kind === 'return';
  const call = (inner: string): string => {
    const values = `(function(...) ${inner}\nend)()`;
    return endsInReturn ? `(...)(${values})` : values;
  };
  if (names === '') return call(code);
  // Defined before the locals are, so to it the names mean the globals.
  let keep = 'keep';
  while (code.includes(keep)) keep += '_';
  const copy = `${keep}(${names})`;
  const copying = endsInReturn ? insertBeforeReturn(code, body, copy) : `${code}\n${copy}`;
  return `local function ${keep}(...) ${names} = ... end; ${call(copying)}`;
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
