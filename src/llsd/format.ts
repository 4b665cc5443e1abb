// Walks a JavaScript value, decides the LLSD type of each part, and has a form's writer spell it.
// Invariant: a value is written whole, or the error gives the path to the part that cannot be.

import { isCalendarDate } from './dates.js';
import { LlsdError, quote, tooDeep } from './error.js';
import { Output } from './output.js';
import { checkForm, isBytes, LlsdDate, MAX_DEPTH, Uri, Uuid, type Form } from './values.js';
import { BinaryWriter } from './write-binary.js';
import { NotationWriter } from './write-notation.js';
import { XmlWriter } from './write-xml.js';
import type { Writer } from './writer.js';
import { WrittenKeys } from './written-keys.js';

/** What the reader at the other end can take. */
export interface Dialect {
  form: Form;
  maxDepth: number;
  maxBytes: number;
  /** Whether NaN and the infinities may be written. */
  hasNonFiniteReals: boolean;
  /** Whether -0 is a real. If not, it is the integer 0. */
  hasNegativeZero: boolean;
  /** Whether a date may lie outside the years 1 to 9999. */
  hasAnyDate: boolean;
  /** Whether an array or a plain object stands for a userdata, whose contents nobody may see. */
  isOpaque?(container: object): boolean;
}

const LONG_ARRAY = 256;
const WRITERS = { notation: NotationWriter, binary: BinaryWriter, xml: XmlWriter };
const writtenKeys: Partial<Record<Form, WrittenKeys>> = {};

/** Writes one LLSD value. What the form cannot carry throws an `LlsdError` with the path to it. */
export function format(value: unknown, form: Form): Uint8Array {
  checkForm(form);
  return formatIn(value, {
    form,
    maxDepth: MAX_DEPTH,
    // The most that a length in the binary form can say.
    maxBytes: 2 ** 31 - 1,
    hasNonFiniteReals: true,
    hasNegativeZero: true,
    hasAnyDate: form === 'binary',
  });
}

export function formatIn(value: unknown, dialect: Dialect): Uint8Array {
  const output = new Output(dialect.maxBytes);
  new Formatter(output, dialect).document(value);
  return output.finish();
}

/** An error on its way out of the walk. Each level adds its step, so a walk that succeeds tracks no path. */
class Failure {
  /** Outermost first. */
  readonly steps: { container: object; key: string | number }[] = [];

  constructor(readonly reason: string) {}
}

function failedAt(error: unknown, container: object, key: string | number): unknown {
  const failure = error instanceof LlsdError ? new Failure(error.reason) : error;
  if (failure instanceof Failure) failure.steps.unshift({ container, key });
  return failure;
}

function explain({ reason, steps }: Failure): LlsdError {
  // A cycle shows as too much nesting or output. The path stops where it first closes.
  const seen = new Set<object>();
  let path = 'value';
  for (const { container, key } of steps) {
    if (seen.has(container)) return new LlsdError('the value contains itself', { path });
    seen.add(container);
    if (typeof key === 'number') path += `[${key}]`;
    else path += /^[a-z_]\w{0,39}$/i.test(key) ? `.${key}` : `[${quote(key)}]`;
  }
  return new LlsdError(reason, { path });
}

class Formatter {
  private readonly writer: Writer;
  private readonly keys: WrittenKeys;

  constructor(
    private readonly output: Output,
    private readonly dialect: Dialect,
  ) {
    this.writer = new WRITERS[dialect.form](output);
    this.keys = writtenKeys[dialect.form] ??= new WrittenKeys();
  }

  document(value: unknown): void {
    try {
      this.writer.begin();
      this.value(value, 0);
      this.writer.end();
    } catch (error) {
      if (error instanceof LlsdError) throw explain(new Failure(error.reason));
      throw error instanceof Failure ? explain(error) : error;
    }
  }

  /** Writes a value that lies inside `depth` arrays and maps. */
  private value(value: unknown, depth: number): void {
    if (typeof value === 'string') this.writer.string(value);
    else if (typeof value === 'number') this.number(value);
    else if (typeof value === 'boolean') this.writer.boolean(value);
    else if (value === null || value === undefined) this.writer.undef();
    else if (typeof value === 'object') this.object(value, depth);
    else if (typeof value === 'bigint') this.bigint(value);
    else throw new LlsdError(`LLSD has no type for a ${typeof value}`);
  }

  private number(value: number): void {
    const { dialect } = this;
    if ((value | 0) === value && !(Object.is(value, -0) && dialect.hasNegativeZero)) {
      this.writer.integer(value | 0);
    } else if (Number.isFinite(value) || dialect.hasNonFiniteReals) {
      this.writer.real(value);
    } else {
      throw new LlsdError(`the receiver cannot read ${value}`);
    }
  }

  private bigint(value: bigint): void {
    const number = Number(value);
    if (!Number.isFinite(number) || BigInt(number) !== value) {
      throw new LlsdError('a real cannot hold this BigInt exactly');
    }
    this.number(number);
  }

  private object(value: object, depth: number): void {
    if (Array.isArray(value)) this.array(value, depth + 1);
    else if (value instanceof Uuid) this.writer.uuid(value);
    else if (value instanceof LlsdDate) this.date(value);
    else if (isBytes(value)) this.writer.binary(value);
    else if (isPlainObject(value)) this.map(value, depth + 1);
    else if (value instanceof Uri || value instanceof URL) this.writer.uri(value.toString());
    else this.object(toOwnClass(value), depth);
  }

  private date(value: LlsdDate): void {
    if (!this.dialect.hasAnyDate && !isCalendarDate(value.seconds)) {
      throw new LlsdError(`the date ${value} is not in the years 1 to 9999`);
    }
    this.writer.date(value);
  }

  private array(array: unknown[], depth: number): void {
    const { writer } = this;
    const { length } = array;
    this.checkContainer(array, depth);
    writer.beginArray(length);
    const start = this.output.length;
    // The first sixteenth of a long array tells about how much room the rest needs, which saves growing in steps.
    const sampled = length < LONG_ARRAY ? -1 : length >>> 4;
    for (let index = 0; index < length; index++) {
      try {
        if (index > 0) writer.separate();
        this.value(array[index], depth);
        if (index === sampled) this.output.reserve((this.output.length - start) * 16);
      } catch (error) {
        throw failedAt(error, array, index);
      }
    }
    writer.endArray();
  }

  private map(map: Record<string, unknown>, depth: number): void {
    const { writer } = this;
    this.checkContainer(map, depth);
    const start = this.output.length;
    writer.beginMap();
    let count = 0;
    // Not `Object.keys`: in this loop the engine makes no array, and finds each value without a look-up.
    for (const key in map) {
      if (!Object.prototype.hasOwnProperty.call(map, key)) continue;
      try {
        if (count++ > 0) writer.separate();
        this.keys.write(key, writer, this.output);
        this.value(map[key], depth);
      } catch (error) {
        throw failedAt(error, map, key);
      }
    }
    writer.endMap(start, count);
  }

  private checkContainer(container: object, depth: number): void {
    if (this.dialect.isOpaque?.(container)) throw new LlsdError('LLSD has no type for a userdata');
    if (depth > this.dialect.maxDepth) throw new LlsdError(tooDeep(this.dialect.maxDepth));
  }
}

/** Also true of an object made in another realm. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Takes a `Date`, or a value of our classes from another copy of this package. */
function toOwnClass(value: object): Uuid | LlsdDate | Uri {
  if (Object.prototype.toString.call(value) === '[object Date]') {
    const date = new LlsdDate(value as Date);
    if (Number.isNaN(date.seconds)) throw new LlsdError('the Date is invalid');
    return date;
  }
  const { llsdType, seconds } = value as { llsdType?: unknown; seconds?: unknown };
  if (llsdType === 'uuid') return new Uuid(String(value));
  if (llsdType === 'date') return new LlsdDate(typeof seconds === 'number' ? seconds : String(value));
  if (llsdType === 'uri') return new Uri(String(value));
  throw new LlsdError(`LLSD has no type for an instance of ${value.constructor?.name || 'a class'}`);
}
