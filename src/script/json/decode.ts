// Reads JSON (RFC 8259) straight into a script's values.
// Invariant: every refusal gives the line and the column, and a time slice can end after any value or escape.
import type { Work } from '../../stdlib/resumable.js';
import { TextBuilder } from '../../stdlib/text.js';
import { isSliceOver } from '../../vm/budget.js';
import { LuauError } from '../../vm/errors.js';
import { Table } from '../../vm/table.js';
import type { Value } from '../../vm/value.js';
import { markedArrays } from '../values/library.js';
import { decodeText, encodeText, toByteArray } from '../values/text.js';
import { MAX_DEPTH } from '../values/walk.js';

const VALUE_COST = 8;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?/iy;
const PLAIN_TEXT = /[ !#-[\]-\xff]*/y;
const ESCAPES = /(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})){1,1000}/y;
const LOW_SURROGATE = /\\ud[c-f][\da-f]{2}/iy;
const WORD = /true|false|null/y;

function withoutMark(text: string): string {
  const encoding = text.startsWith('\xff\xfe') ? 'utf-16le' : text.startsWith('\xfe\xff') && 'utf-16be';
  if (encoding) return encodeText(new TextDecoder(encoding).decode(toByteArray(text)));
  return text.startsWith('\xef\xbb\xbf') ? text.slice(3) : text;
}

export class Decoder {
  readonly #text: string;
  #at = 0;

  constructor(
    text: string,
    private readonly nullValue: Value,
  ) {
    this.#text = withoutMark(text);
  }

  *decode(): Work<Value> {
    let value = this.#scalar();
    if (value === null) value = yield* this.#compound(1);
    if (this.#peek() !== '') throw this.#expected('the end');
    return value;
  }

  // container: '[' [value {',' value}] ']' | '{' [string ':' value {',' string ':' value}] '}'
  *#container(depth: number): Work<Table> {
    if (depth > MAX_DEPTH) throw this.#failure(`it is nested more than ${MAX_DEPTH} levels deep`);
    const items: Value[] | undefined = this.#text[this.#at++] === '[' ? [undefined] : undefined;
    const record = items ? undefined : new Table();
    const closer = items ? ']' : '}';
    if (!this.#accept(closer)) {
      do {
        if (record && this.#peek() !== '"') throw this.#expected('a key in double quotes');
        const key = record && (this.#plainString() ?? (yield* this.#string()));
        if (record && !this.#accept(':')) throw this.#expected("':'");
        let value = this.#scalar();
        if (value === null) value = yield* this.#compound(depth + 1);
        if (record) record.setString(key!, value);
        else items!.push(value);
        if (isSliceOver(VALUE_COST)) yield;
      } while (this.#accept(','));
      if (!this.#accept(closer)) throw this.#expected(`',' or '${closer}'`);
    }
    if (record) return record;
    const list = Table.fromArray(items!);
    if (items![1] === undefined) markedArrays.add(list);
    return list;
  }

  #compound(depth: number): Work<Value> {
    return this.#peek() === '"' ? this.#string() : this.#container(depth);
  }

  /** `null`, having read nothing, for what may take long: a container, or a string with an escape. */
  #scalar(): Value | null {
    const first = this.#peek();
    if (first === '"') return this.#plainString();
    if (first === '[' || first === '{') return null;
    const digits = this.#match(NUMBER);
    if (digits !== '') {
      const number = Number(digits);
      if (Number.isFinite(number)) return number;
      throw this.#failure('the number is too large', this.#at - digits.length);
    }
    const word = this.#match(WORD);
    if (word === '') throw this.#expected('a value');
    return word === 'null' ? this.nullValue : word === 'true';
  }

  #plainString(): string | null {
    const start = this.#at++;
    const plain = this.#match(PLAIN_TEXT);
    if (this.#text[this.#at++] === '"') return plain;
    this.#at = start;
    return null;
  }

  *#string(): Work<string> {
    const start = this.#at++;
    for (const before = new TextBuilder(); ;) {
      const plain = this.#match(PLAIN_TEXT);
      const next = this.#text[this.#at];
      if (next === '"') return (this.#at++, before.finish() + plain);
      if (next === undefined) throw this.#failure('a string is not closed; it starts', start);
      if (next !== '\\')
        throw this.#failure('a string has a line break or control character without an escape');
      const escapes = this.#match(ESCAPES);
      if (escapes === '') throw this.#failure('a string has a bad escape');
      // A run that is cut at its limit must not part a surrogate pair.
      before.add(plain + encodeText(JSON.parse(`"${escapes}${this.#match(LOW_SURROGATE)}"`)));
      if (isSliceOver(VALUE_COST + escapes.length + (plain.length >> 4))) yield;
    }
  }

  /** The next byte that is not blank, or '' at the end. */
  #peek(): string {
    for (; ; this.#at++) {
      const next = this.#text.charAt(this.#at);
      if (next !== ' ' && next !== '\n' && next !== '\r' && next !== '\t') return next;
    }
  }

  #accept(mark: string): boolean {
    const isThere = this.#peek() === mark;
    if (isThere) this.#at++;
    return isThere;
  }

  #match(pattern: RegExp): string {
    const start = (pattern.lastIndex = this.#at);
    if (pattern.test(this.#text)) this.#at = pattern.lastIndex;
    return this.#text.slice(start, this.#at);
  }

  #expected(what: string): LuauError {
    const [found] = /^\w+|^[^]/u.exec(decodeText(this.#text.slice(this.#at, this.#at + 20))) ?? [];
    const shown = found === undefined ? 'the end' : `'${encodeText(found.replace(/\p{Cc}/u, '?'))}'`;
    return this.#failure(`expected ${what}, found ${shown}`);
  }

  #failure(problem: string, at = this.#at): LuauError {
    let [line, column] = [1, 1];
    for (let index = 0; index < at; index++) {
      const byte = this.#text.charCodeAt(index);
      if (byte === 0x0a) [line, column] = [line + 1, 1];
      // Columns count characters, so not the bytes that continue one.
      else if (byte >> 6 !== 2) column++;
    }
    return new LuauError(`json.decode: ${problem} at line ${line}, column ${column}`);
  }
}
