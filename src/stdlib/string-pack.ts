// `string.pack`, `string.packsize` and `string.unpack`, with the sizes of the reference on a 64-bit machine.
import { argumentError, checkNumber, checkString } from '../vm/arguments.js';
import { spend } from '../vm/budget.js';
import { returnList } from '../vm/call.js';
import { LuauError } from '../vm/errors.js';
import type { Value } from '../vm/value.js';
import { MAX_LUAU_STRING, MAX_STACK_VALUES, optionalInteger, reserveString, toInt64 } from './checks.js';
import type { Library } from './library.js';
import { absolutePosition, returnText, TextBuilder } from './text.js';

const MAX_INTEGER_SIZE = 16;
const NATIVE_ALIGNMENT = 8;
/** A format also ends at a zero byte. */
const END = '\0';

const enum Kind {
  Signed,
  Unsigned,
  Float,
  /** `c`: a string of a fixed size. */
  Fixed,
  /** `s`: a string after its length. */
  Counted,
  /** `z`: a string before a zero byte. */
  Terminated,
  /** `x`, `X`, and the options that only change a setting. None has a value. */
  Filler,
}

const scratch = new DataView(new ArrayBuffer(8));

/** Goes through the options of a format. */
class Options {
  kind = Kind.Filler;
  size = 0;
  /** The zero bytes that must go before the option. */
  padding = 0;
  isLittleEndian = true;
  #maxAlignment = 1;
  #at = 0;
  readonly #format: string;

  constructor(
    format: string,
    private readonly name: string,
  ) {
    this.#format = format;
    spend(format.length);
  }

  /** Moves to the next option, which is to start at `offset`. Returns false at the end. */
  next(offset: number): boolean {
    const letter = this.#readOption();
    if (letter === END) return false;
    if (letter === 'X') {
      this.#readOption();
      if (this.kind === Kind.Fixed || this.size === 0) {
        throw argumentError(1, this.name, "invalid next option for option 'X'");
      }
    }
    const alignment = this.kind === Kind.Fixed ? 1 : Math.max(1, Math.min(this.size, this.#maxAlignment));
    if ((alignment & (alignment - 1)) !== 0) {
      throw argumentError(1, this.name, 'format asks for alignment not power of 2');
    }
    this.padding = -offset & (alignment - 1);
    if (letter === 'X') this.#set(Kind.Filler, 0);
    return true;
  }

  #set(kind: Kind, size: number): void {
    this.kind = kind;
    this.size = size;
  }

  #readOption(): string {
    const letter = this.#at < this.#format.length ? this.#format[this.#at++] : END;
    if (letter !== END) this.#interpret(letter);
    return letter;
  }

  #interpret(letter: string): void {
    const integerKind = letter.charCodeAt(0) < 0x61 ? Kind.Unsigned : Kind.Signed;
    switch (letter) {
      case 'b':
      case 'B':
        return this.#set(integerKind, 1);
      case 'h':
      case 'H':
        return this.#set(integerKind, 2);
      case 'j':
      case 'J':
      case 'T':
        return this.#set(integerKind, 4);
      case 'l':
      case 'L':
        return this.#set(integerKind, 8);
      case 'i':
      case 'I':
        return this.#set(integerKind, this.#readIntegerSize(4));
      case 'f':
        return this.#set(Kind.Float, 4);
      case 'd':
      case 'n':
        return this.#set(Kind.Float, 8);
      case 's':
        return this.#set(Kind.Counted, this.#readIntegerSize(4));
      case 'z':
        return this.#set(Kind.Terminated, 0);
      case 'c':
        this.#set(Kind.Fixed, this.#readSize(-1));
        if (this.size < 0) throw new LuauError("missing size for format option 'c'");
        return;
      case 'x':
        return this.#set(Kind.Filler, 1);
    }
    this.#set(Kind.Filler, 0);
    if (letter === '!') this.#maxAlignment = this.#readIntegerSize(NATIVE_ALIGNMENT);
    else if (letter === '<' || letter === '=' || letter === '>') this.isLittleEndian = letter !== '>';
    else if (letter !== ' ' && letter !== 'X') throw new LuauError(`invalid format option '${letter}'`);
  }

  #readSize(fallback: number): number {
    const format = this.#format;
    const at = this.#at;
    let size = 0;
    for (; this.#at < format.length; this.#at++) {
      const digit = format.charCodeAt(this.#at) - 0x30;
      if (digit < 0 || digit > 9) break;
      size = size * 10 + digit;
      if (size > MAX_LUAU_STRING) throw new LuauError('size specifier is too large');
    }
    return this.#at === at ? fallback : size;
  }

  #readIntegerSize(fallback: number): number {
    const size = this.#readSize(fallback);
    if (size >= 1 && size <= MAX_INTEGER_SIZE) return size;
    throw new LuauError(`integral size (${size}) out of limits [1,${MAX_INTEGER_SIZE}]`);
  }
}

/** The bytes in `scratch`, least significant first, and `filler` past its end. */
function scratchText({ size, isLittleEndian }: Options, filler: number): string {
  let text = '';
  for (let i = 0; i < size; i++) {
    const index = isLittleEndian ? i : size - 1 - i;
    text += String.fromCharCode(index < 8 ? scratch.getUint8(index) : filler);
  }
  return text;
}

function packInteger(options: Options, integer: number): string {
  scratch.setUint32(0, integer, true);
  scratch.setUint32(4, Math.floor(integer / 2 ** 32), true);
  return scratchText(options, integer < 0 && options.kind === Kind.Signed ? 0xff : 0);
}

function packNumber(options: Options, number: number, position: number): string {
  const { kind, size } = options;
  if (kind === Kind.Float) {
    if (size === 4) scratch.setFloat32(0, number, true);
    else scratch.setFloat64(0, number, true);
    return scratchText(options, 0);
  }
  const integer = Number(toInt64(number));
  const isSigned = kind === Kind.Signed;
  const range = rangeOf(size);
  const lowest = isSigned ? -range / 2 : 0;
  if (size < 8 && (integer < lowest || integer >= lowest + range)) {
    throw argumentError(position, 'pack', `${isSigned ? 'integer' : 'unsigned'} overflow`);
  }
  return packInteger(options, integer);
}

/** How many integers `size` bytes can hold. */
function rangeOf(size: number): number {
  let range = 1;
  for (let i = 0; i < size; i++) range *= 256;
  return range;
}

function packString(options: Options, text: string, position: number): string {
  const { kind, size } = options;
  if (kind === Kind.Fixed) {
    if (text.length > size) throw argumentError(position, 'pack', 'string longer than given size');
    reserveString(size);
    return text.padEnd(size, '\0');
  }
  if (kind === Kind.Terminated) {
    if (text.includes('\0')) throw argumentError(position, 'pack', 'string contains zeros');
    return `${text}\0`;
  }
  if (text.length >= rangeOf(size)) {
    throw argumentError(position, 'pack', 'string length does not fit in given size');
  }
  return packInteger(options, text.length) + text;
}

/** The byte of the option at `offset` whose weight is `256 ^ index`. */
function byteAt({ size, isLittleEndian }: Options, data: string, offset: number, index: number): number {
  return data.charCodeAt(offset + (isLittleEndian ? index : size - 1 - index));
}

function unpackNumber(options: Options, data: string, offset: number): number {
  const { kind, size } = options;
  const isSigned = kind === Kind.Signed;
  const filler = isSigned && byteAt(options, data, offset, Math.min(size, 8) - 1) >= 0x80 ? 0xff : 0;
  if (kind !== Kind.Float && size <= 6) {
    // Fast path: every step is exact.
    let integer = filler === 0 ? 0 : -1;
    for (let i = size - 1; i >= 0; i--) integer = integer * 256 + byteAt(options, data, offset, i);
    return integer;
  }
  for (let i = 0; i < 8; i++) scratch.setUint8(i, i < size ? byteAt(options, data, offset, i) : filler);
  if (kind === Kind.Float) return size === 4 ? scratch.getFloat32(0, true) : scratch.getFloat64(0, true);
  for (let i = 8; i < size; i++) {
    if (byteAt(options, data, offset, i) !== filler) {
      throw new LuauError(`${size}-byte integer does not fit into Lua Integer`);
    }
  }
  const high = isSigned ? scratch.getInt32(4, true) : scratch.getUint32(4, true);
  return high * 2 ** 32 + scratch.getUint32(0, true);
}

function checkRoom(data: string, end: number): void {
  if (end > data.length) throw argumentError(2, 'unpack', 'data string too short');
}

/** Adds the value of the option at `offset`, if it has one, and returns where the option ends. */
function unpackOption(options: Options, data: string, offset: number, values: Value[]): number {
  let end = offset + options.size;
  if (options.kind <= Kind.Float) {
    values.push(unpackNumber(options, data, offset));
  } else if (options.kind === Kind.Fixed) {
    values.push(data.slice(offset, end));
  } else if (options.kind === Kind.Counted) {
    const length = unpackNumber(options, data, offset);
    checkRoom(data, end + length);
    values.push(data.slice(end, (end += length)));
  } else if (options.kind === Kind.Terminated) {
    end = data.indexOf('\0', offset) + 1;
    if (end === 0) throw argumentError(2, 'unpack', "unfinished string for format 'z'");
    spend((end - offset) >> 6);
    values.push(data.slice(offset, end - 1));
  }
  return end;
}

export const stringPack = {
  pack(_call, format, ...values) {
    const options = new Options(checkString(format, 1, 'pack', arguments.length - 1), 'pack');
    const output = new TextBuilder();
    for (let position = 2; options.next(output.length);) {
      if (options.padding > 0) output.add('\0'.repeat(options.padding));
      if (options.kind === Kind.Filler) {
        if (options.size > 0) output.add('\0');
        continue;
      }
      // The reference calls the first missing argument nil.
      const value = values[position - 2];
      output.add(
        options.kind <= Kind.Float
          ? packNumber(options, checkNumber(value, position, 'pack', position), position)
          : packString(options, checkString(value, position, 'pack', position), position),
      );
      position++;
    }
    return returnText(output.finish());
  },

  packsize(_call, format) {
    const options = new Options(checkString(format, 1, 'packsize', arguments.length - 1), 'packsize');
    let total = 0;
    while (options.next(total)) {
      if (options.kind === Kind.Counted || options.kind === Kind.Terminated) {
        throw argumentError(1, 'packsize', 'variable-length format');
      }
      total += options.padding + options.size;
      if (total > MAX_LUAU_STRING) throw argumentError(1, 'packsize', 'format result too large');
    }
    return total;
  },

  unpack(call, format, text, init) {
    const count = arguments.length - 1;
    const options = new Options(checkString(format, 1, 'unpack', count), 'unpack');
    const data = checkString(text, 2, 'unpack', count);
    let offset = Math.max(0, absolutePosition(optionalInteger(init, 3, 'unpack', 1), data.length) - 1);
    if (offset > data.length) throw argumentError(3, 'unpack', 'initial position out of string');
    const values: Value[] = [];
    while (options.next(offset)) {
      checkRoom(data, offset + options.padding + options.size);
      if (count + values.length + 2 > MAX_STACK_VALUES)
        throw new LuauError('stack overflow (too many results)');
      offset = unpackOption(options, data, offset + options.padding, values);
    }
    values.push(offset + 1);
    return returnList(call, values);
  },
} satisfies Library;
