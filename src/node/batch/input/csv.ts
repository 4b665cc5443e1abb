// Reads records from CSV with a header: each is a table from the names of the columns to strings.
// Invariant: no field is dropped, and the delimiter is never a guess between two that would both fit.
import { parse, type CsvError, type Options } from 'csv-parse';
import { countNewlines, InputProblem, MAX_RECORD_LENGTH, TOO_LARGE } from './problem.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** How Excel lets a file name its delimiter. */
const DECLARATION = /^sep=(.)\n/i;
const QUOTE_ADVICE = 'put the field in quotes, and double each quote inside it';
const PROBLEMS: Record<string, string> = {
  CSV_QUOTE_NOT_CLOSED: 'a quote is never closed',
  CSV_INVALID_CLOSING_QUOTE: `text follows a closing quote; ${QUOTE_ADVICE}`,
  CSV_NON_TRIMABLE_CHAR_AFTER_CLOSING_QUOTE: `text follows a closing quote; ${QUOTE_ADVICE}`,
  INVALID_OPENING_QUOTE: `a field has a quote in it; ${QUOTE_ADVICE}`,
  CSV_MAX_RECORD_SIZE: `${TOO_LARGE}, or a quote is never closed`,
};

function show(delimiter: string): string {
  return delimiter === '\t' ? 'tab' : `'${delimiter}'`;
}

/** The first whole rows that are not blank, with each quoted field as one letter. */
function outline(head: string): { line: number; rows: string[] } {
  const rows = head.replace(/"[^"]*(?:"|$)/g, 'x').split('\n');
  if (rows.length > 1) rows.pop();
  const first = rows.findIndex((row) => row.trim() !== '');
  return { line: first + 1, rows: rows.filter((row) => row.trim() !== '') };
}

/** Returns nothing for a file of one column. */
function findDelimiter(head: string): string | undefined {
  const { line, rows } = outline(head);
  const [header = ''] = rows;
  const candidates = DELIMITERS.filter((delimiter) => header.includes(delimiter));
  if (candidates.length === 0) {
    const below = DELIMITERS.find((delimiter) => rows[1]?.includes(delimiter));
    if (below === undefined) return undefined;
    const advice = 'remove the line if it is a title, or else give --delimiter';
    throw new InputProblem(
      line,
      `the header has one column, but the next row has a ${show(below)}; ${advice}`,
    );
  }
  const fitting = candidates.filter((delimiter) =>
    rows.every((row) => row.split(delimiter).length === header.split(delimiter).length),
  );
  if (candidates.length === 1 || fitting.length === 1) return fitting[0] ?? candidates[0];
  const choices = candidates.map(show).join(' or ');
  throw new InputProblem(line, `the delimiter may be ${choices}; choose one with --delimiter`);
}

function chooseDialect(head: string, asked: string | undefined): Options {
  const declared = DECLARATION.exec(head)?.[1];
  const delimiter = asked ?? declared ?? findDelimiter(head) ?? ',';
  const header = outline(head.replace(DECLARATION, '')).rows[0] ?? '';
  // Spaces belong to a field, unless the header shows that the file is typed with them: `name, size`.
  const [, ...laterNames] = header.split(delimiter);
  const isPadded = laterNames.length > 0 && laterNames.every((name) => name.startsWith(' '));
  return { delimiter, trim: isPadded, from_line: declared === undefined ? 1 : 2 };
}

export function isOneColumn(head: string): boolean {
  return !DECLARATION.test(head) && findDelimiter(head) === undefined;
}

function toColumns(fields: string[], line: number): string[] {
  const columns = fields.map((field) => field.trim());
  const repeated = columns.find((name, index) => name !== '' && columns.indexOf(name) < index);
  if (repeated !== undefined) throw new InputProblem(line, `two columns are named '${repeated}'`);
  return columns;
}

function toRecord(columns: string[], fields: string[], line: number): Record<string, string> {
  const named = columns.findLastIndex((name) => name !== '') + 1;
  const isSurplus = (field: string, index: number): boolean => !columns[index] && field.trim() !== '';
  const surplus = fields.findIndex(isSurplus);
  const advice = named === 1 ? '; if the file starts with a title, remove the lines above its header' : '';
  if (fields.length < named || surplus >= columns.length) {
    const count = fields.length === 1 ? '1 field' : `${fields.length} fields`;
    throw new InputProblem(line, `the row has ${count}, but the header has ${named}${advice}`);
  }
  if (surplus >= 0)
    throw new InputProblem(line, `column ${surplus + 1} has a value, but no name in the header${advice}`);
  return Object.fromEntries(columns.flatMap((name, index) => (name === '' ? [] : [[name, fields[index]]])));
}

/** `head` is the start of what `texts` will give. */
export async function* readCsv(
  texts: AsyncIterable<string>,
  head: string,
  delimiter: string | undefined,
): AsyncGenerator<unknown> {
  const dialect = chooseDialect(head, delimiter);
  const rows: string[][] = [];
  const parser = parse({
    ...dialect,
    record_delimiter: '\n',
    relax_column_count: true,
    max_record_size: MAX_RECORD_LENGTH,
    // Taken here, since a stream that fails drops the rows that it has not handed on.
    on_record: (fields) => void rows.push(fields),
  }).on('error', () => {});
  let columns: string[] | undefined;
  let line = Number(dialect.from_line);
  async function* feed(send: (done: (error?: unknown) => void) => void): AsyncGenerator<unknown> {
    const error = (await new Promise(send)) as CsvError | undefined;
    for (const fields of rows.splice(0)) {
      const isBlank = fields.every((field) => field.trim() === '');
      if (!isBlank && columns !== undefined) yield toRecord(columns, fields, line);
      else if (!isBlank) columns = toColumns(fields, line);
      line += fields.reduce((lines, field) => lines + countNewlines(field), 1);
    }
    if (error) throw new InputProblem(line, PROBLEMS[error.code] ?? error.message);
  }
  for await (const text of texts) yield* feed((done) => parser.write(text, done));
  yield* feed((done) => parser.end(done));
}
