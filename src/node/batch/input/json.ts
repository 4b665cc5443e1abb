// Reads records from JSON Lines, and from a JSON array of any length.
// Invariant: a whole number is read exactly, or refused. It is often an ID, which rounding would corrupt.
import { Tokenizer, TokenParser } from '@streamparser/json';
import { messageOf } from '../../../events/errors.js';
import { InputProblem, MAX_RECORD_LENGTH, TOO_LARGE } from './problem.js';

const LONG_DIGITS = /\d{16}/;
const MORE_FOLLOWS = 'more follows the array; for JSON Lines add --format jsonl';

/** Parts of lines: each ends at a newline, or where the text was cut. */
function splitAfterNewlines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

class ExactTokenizer extends Tokenizer {
  protected override parseNumber(text: string): number {
    const number = Number(text);
    const isLongInteger = /^-?\d{16,}$/.test(text);
    if (isLongInteger && !(Number.isFinite(number) && BigInt(number) === BigInt(text)))
      throw new RangeError(`a number cannot hold ${text} exactly; put it in quotes`);
    return number;
  }
}

function parseLine(text: string, line: number): unknown {
  try {
    const record = JSON.parse(text);
    if (LONG_DIGITS.test(text)) {
      const tokenizer = new ExactTokenizer();
      tokenizer.onToken = () => {};
      tokenizer.write(`${text}\n`);
    }
    return record;
  } catch (error) {
    const problem = messageOf(error);
    const advice = 'the line is not one JSON value; give a record to a line, or one array of them';
    throw new InputProblem(line, error instanceof RangeError ? problem : `${advice} (${problem})`);
  }
}

export async function* readJsonLines(texts: AsyncIterable<string>): AsyncGenerator<unknown> {
  let [line, pending] = [1, ''];
  for await (const text of texts) {
    for (const part of splitAfterNewlines(text)) {
      if ((pending += part).length > MAX_RECORD_LENGTH) throw new InputProblem(line, TOO_LARGE);
      if (!part.endsWith('\n')) continue;
      // Trimming also takes the mark of a file that was appended to another.
      if ((pending = pending.trim()) !== '') yield parseLine(pending, line);
      [line, pending] = [line + 1, ''];
    }
  }
  if (pending.trim() !== '') yield parseLine(pending.trim(), line);
}

/** The parser's messages name its own states, which mean nothing to a user. */
function describe(error: unknown): string {
  const [, found] = /^Unexpected (?:[A-Z_]+ \()?(.*?)\)? (?:at chunk|in state)/s.exec(messageOf(error)) ?? [];
  if (found === undefined) return messageOf(error);
  return `the JSON is not valid: unexpected ${found === '"\n"' ? 'end of line' : found.slice(0, 40)}`;
}

export async function* readJsonArray(texts: AsyncIterable<string>): AsyncGenerator<unknown> {
  const records: unknown[] = [];
  const tokenizer = new ExactTokenizer();
  const parser = new TokenParser({ paths: ['$.*'], keepStack: false });
  let [line, recordLength, hasBegun] = [1, 0, false];
  parser.onValue = ({ value }) => {
    records.push(value);
    recordLength = 0;
  };
  tokenizer.onToken = (token) => {
    if (!hasBegun && token.value !== '[') throw new Error('it is not a JSON array');
    hasBegun = true;
    parser.write(token);
  };
  let lastUsedLine = 1;
  for await (const text of texts) {
    for (const part of splitAfterNewlines(text)) {
      if ((recordLength += part.length) > MAX_RECORD_LENGTH) throw new InputProblem(line, TOO_LARGE);
      try {
        tokenizer.write(part);
      } catch (error) {
        throw new InputProblem(line, parser.isEnded ? MORE_FOLLOWS : describe(error));
      }
      yield* records.splice(0);
      lastUsedLine = line;
      if (part.endsWith('\n')) line++;
    }
  }
  if (!parser.isEnded) throw new InputProblem(lastUsedLine, 'the input ends before the array does');
  try {
    tokenizer.end();
  } catch {
    throw new InputProblem(lastUsedLine, MORE_FOLLOWS);
  }
}
