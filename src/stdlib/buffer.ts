// The `buffer` library. Numbers are little-endian. Each accessor is written out, so that the engine
// turns it into one load or store.
import { argumentError, checkInteger, checkNumber, checkString, typeError } from '../vm/arguments.js';
import { spend } from '../vm/budget.js';
import { returnNone, type OneResult, type Result } from '../vm/call.js';
import { LuauError } from '../vm/errors.js';
import { LuauBuffer, type Value } from '../vm/value.js';
import { checkBits, MAX_LUAU_STRING, optionalInteger, reserve } from './checks.js';
import type { Library } from './library.js';
import { inBatches } from './resumable.js';
import { newBytes, textInPieces } from './text.js';

/** Memory outside the heap is slow to get, so small buffers share blocks. One buffer keeps its block alive. */
const BLOCK_SIZE = 1024;
const MAX_SHARING_SIZE = 256;
/** Up to this many bytes are copied sooner one by one than by a call out of the engine. */
const MAX_SHORT_COPY = 64;

/** No byte of it is handed out twice, so a new buffer holds zeros. */
let block = new ArrayBuffer(0);
let blockRoom = 0;

function checkBuffer(value: Value, position: number, name: string, count: number): LuauBuffer {
  if (value instanceof LuauBuffer) return value;
  throw typeError(value, position, name, count, 'buffer');
}

/** Returns `offset`, if `size` bytes from there on lie within the buffer. */
function within(buffer: LuauBuffer, offset: number, size: number): number {
  if (offset < 0 || size < 0 || offset > buffer.length - size)
    throw new LuauError('buffer access out of bounds');
  return offset;
}

function checkRead(target: Value, position: Value, name: string, count: number, size: number): number {
  return within(checkBuffer(target, 1, name, count), checkInteger(position, 2, name, count), size);
}

function allocate(size: number): LuauBuffer {
  if (size > MAX_LUAU_STRING) throw new LuauError('memory allocation error: block too big', 0);
  reserve(size);
  if (size > MAX_SHARING_SIZE) return new LuauBuffer(new DataView(new ArrayBuffer(size)), size);
  if (size > blockRoom) block = new ArrayBuffer((blockRoom = BLOCK_SIZE));
  return new LuauBuffer(new DataView(block, (blockRoom -= size), size), size);
}

function readText({ view }: LuauBuffer, offset: number, size: number): OneResult {
  return textInPieces(view, size, (source, from, to) => {
    const codes = newBytes(to - from);
    for (let i = 0; i < codes.length; i++) codes[i] = source.getUint8(offset + from + i);
    return String.fromCharCode(...codes);
  });
}

function writeText(
  { view }: LuauBuffer,
  offset: number,
  text: string,
  size: number,
  finish: () => Result,
): Result {
  const write = (from: number, to: number): void => {
    for (let i = from; i < to; i++) view.setUint8(offset + i, text.charCodeAt(i));
  };
  return inBatches(size, write, finish);
}

function checkBitField(buffer: LuauBuffer, offset: number, width: number): void {
  const isPossible = offset >= 0 && offset < 2 ** 63;
  if (isPossible && (width < 0 || width > 32)) throw new LuauError('bit count is out of range of [0; 32]');
  within(buffer, isPossible ? offset / 8 : -1, width / 8);
}

export const bufferLibrary = {
  create(_call, sizeValue) {
    const size = checkInteger(sizeValue, 1, 'create', arguments.length - 1);
    if (size < 0) throw argumentError(1, 'create', 'size');
    return allocate(size);
  },

  fromstring(_call, value) {
    const text = checkString(value, 1, 'fromstring', arguments.length - 1);
    const buffer = allocate(text.length);
    return writeText(buffer, 0, text, text.length, () => buffer);
  },

  tostring(_call, target) {
    const buffer = checkBuffer(target, 1, 'tostring', arguments.length - 1);
    return readText(buffer, 0, buffer.length);
  },

  len(_call, target) {
    return checkBuffer(target, 1, 'len', arguments.length - 1).length;
  },

  readstring(_call, target, position, sizeValue) {
    const buffer = checkBuffer(target, 1, 'readstring', arguments.length - 1);
    const offset = checkInteger(position, 2, 'readstring', arguments.length - 1);
    const size = checkInteger(sizeValue, 3, 'readstring', arguments.length - 1);
    if (size < 0) throw argumentError(3, 'readstring', 'size');
    return readText(buffer, within(buffer, offset, size), size);
  },

  writestring(call, target, position, value, sizeValue) {
    const buffer = checkBuffer(target, 1, 'writestring', arguments.length - 1);
    const offset = checkInteger(position, 2, 'writestring', arguments.length - 1);
    const text = checkString(value, 3, 'writestring', arguments.length - 1);
    const size = optionalInteger(sizeValue, 4, 'writestring', text.length);
    if (size < 0) throw argumentError(4, 'writestring', 'count');
    if (size > text.length) throw new LuauError('string length overflow');
    return writeText(buffer, within(buffer, offset, size), text, size, () => returnNone(call));
  },

  copy(call, targetValue, position, sourceValue, sourcePosition, sizeValue) {
    const target = checkBuffer(targetValue, 1, 'copy', arguments.length - 1);
    const to = checkInteger(position, 2, 'copy', arguments.length - 1);
    const source = checkBuffer(sourceValue, 3, 'copy', arguments.length - 1);
    const from = optionalInteger(sourcePosition, 4, 'copy', 0);
    const size = optionalInteger(sizeValue, 5, 'copy', source.length - from);
    within(source, from, size);
    within(target, to, size);
    spend(size >> 6);
    if (source === target) target.bytes.copyWithin(to, from, from + size);
    else if (size > MAX_SHORT_COPY) target.bytes.set(source.bytes.subarray(from, from + size), to);
    else for (let i = 0; i < size; i++) target.view.setUint8(to + i, source.view.getUint8(from + i));
    return returnNone(call);
  },

  fill(call, target, position, value, sizeValue) {
    const buffer = checkBuffer(target, 1, 'fill', arguments.length - 1);
    const offset = checkInteger(position, 2, 'fill', arguments.length - 1);
    const byte = checkBits(value, 3, 'fill', arguments.length - 1);
    const size = optionalInteger(sizeValue, 4, 'fill', buffer.length - offset);
    buffer.bytes.fill(byte, within(buffer, offset, size), offset + size);
    spend(size >> 6);
    return returnNone(call);
  },

  readbits(_call, target, position, widthValue) {
    const buffer = checkBuffer(target, 1, 'readbits', arguments.length - 1);
    const offset = Math.trunc(checkNumber(position, 2, 'readbits', arguments.length - 1));
    const width = checkInteger(widthValue, 3, 'readbits', arguments.length - 1);
    checkBitField(buffer, offset, width);
    if (width === 0) return 0;
    // `done` counts the field's bits before each byte, so it starts below zero unless the field is aligned.
    let bits = 0;
    for (let index = Math.floor(offset / 8), done = 0 - (offset & 7); done < width; done += 8) {
      const byte = buffer.view.getUint8(index++);
      bits |= done < 0 ? byte >>> -done : byte << done;
    }
    return (bits & (-1 >>> (32 - width))) >>> 0;
  },

  writebits(call, target, position, widthValue, value) {
    const buffer = checkBuffer(target, 1, 'writebits', arguments.length - 1);
    const offset = Math.trunc(checkNumber(position, 2, 'writebits', arguments.length - 1));
    const width = checkInteger(widthValue, 3, 'writebits', arguments.length - 1);
    const bits = checkBits(value, 4, 'writebits', arguments.length - 1);
    checkBitField(buffer, offset, width);
    if (width === 0) return returnNone(call);
    const field = -1 >>> (32 - width);
    for (let index = Math.floor(offset / 8), done = 0 - (offset & 7); done < width; done += 8, index++) {
      const mask = done < 0 ? field << -done : field >>> done;
      const shifted = done < 0 ? bits << -done : bits >>> done;
      buffer.view.setUint8(index, (buffer.view.getUint8(index) & ~mask) | (shifted & mask));
    }
    return returnNone(call);
  },

  readi8(_call, target, position) {
    const offset = checkRead(target, position, 'readi8', arguments.length - 1, 1);
    return (target as LuauBuffer).view.getInt8(offset);
  },

  readu8(_call, target, position) {
    const offset = checkRead(target, position, 'readu8', arguments.length - 1, 1);
    return (target as LuauBuffer).view.getUint8(offset);
  },

  readi16(_call, target, position) {
    const offset = checkRead(target, position, 'readi16', arguments.length - 1, 2);
    return (target as LuauBuffer).view.getInt16(offset, true);
  },

  readu16(_call, target, position) {
    const offset = checkRead(target, position, 'readu16', arguments.length - 1, 2);
    return (target as LuauBuffer).view.getUint16(offset, true);
  },

  readi32(_call, target, position) {
    const offset = checkRead(target, position, 'readi32', arguments.length - 1, 4);
    return (target as LuauBuffer).view.getInt32(offset, true);
  },

  readu32(_call, target, position) {
    const offset = checkRead(target, position, 'readu32', arguments.length - 1, 4);
    return (target as LuauBuffer).view.getUint32(offset, true);
  },

  readf32(_call, target, position) {
    const offset = checkRead(target, position, 'readf32', arguments.length - 1, 4);
    return (target as LuauBuffer).view.getFloat32(offset, true);
  },

  readf64(_call, target, position) {
    const offset = checkRead(target, position, 'readf64', arguments.length - 1, 8);
    return (target as LuauBuffer).view.getFloat64(offset, true);
  },

  writei8(call, target, position, value) {
    const buffer = checkBuffer(target, 1, 'writei8', arguments.length - 1);
    const offset = checkInteger(position, 2, 'writei8', arguments.length - 1);
    const number = checkBits(value, 3, 'writei8', arguments.length - 1);
    buffer.view.setInt8(within(buffer, offset, 1), number);
    return returnNone(call);
  },

  writeu8(call, target, position, value) {
    const buffer = checkBuffer(target, 1, 'writeu8', arguments.length - 1);
    const offset = checkInteger(position, 2, 'writeu8', arguments.length - 1);
    const number = checkBits(value, 3, 'writeu8', arguments.length - 1);
    buffer.view.setUint8(within(buffer, offset, 1), number);
    return returnNone(call);
  },

  writei16(call, target, position, value) {
    const buffer = checkBuffer(target, 1, 'writei16', arguments.length - 1);
    const offset = checkInteger(position, 2, 'writei16', arguments.length - 1);
    const number = checkBits(value, 3, 'writei16', arguments.length - 1);
    buffer.view.setInt16(within(buffer, offset, 2), number, true);
    return returnNone(call);
  },

  writeu16(call, target, position, value) {
    const buffer = checkBuffer(target, 1, 'writeu16', arguments.length - 1);
    const offset = checkInteger(position, 2, 'writeu16', arguments.length - 1);
    const number = checkBits(value, 3, 'writeu16', arguments.length - 1);
    buffer.view.setUint16(within(buffer, offset, 2), number, true);
    return returnNone(call);
  },

  writei32(call, target, position, value) {
    const buffer = checkBuffer(target, 1, 'writei32', arguments.length - 1);
    const offset = checkInteger(position, 2, 'writei32', arguments.length - 1);
    const number = checkBits(value, 3, 'writei32', arguments.length - 1);
    buffer.view.setInt32(within(buffer, offset, 4), number, true);
    return returnNone(call);
  },

  writeu32(call, target, position, value) {
    const buffer = checkBuffer(target, 1, 'writeu32', arguments.length - 1);
    const offset = checkInteger(position, 2, 'writeu32', arguments.length - 1);
    const number = checkBits(value, 3, 'writeu32', arguments.length - 1);
    buffer.view.setUint32(within(buffer, offset, 4), number, true);
    return returnNone(call);
  },

  writef32(call, target, position, value) {
    const buffer = checkBuffer(target, 1, 'writef32', arguments.length - 1);
    const offset = checkInteger(position, 2, 'writef32', arguments.length - 1);
    const number = checkNumber(value, 3, 'writef32', arguments.length - 1);
    buffer.view.setFloat32(within(buffer, offset, 4), number, true);
    return returnNone(call);
  },

  writef64(call, target, position, value) {
    const buffer = checkBuffer(target, 1, 'writef64', arguments.length - 1);
    const offset = checkInteger(position, 2, 'writef64', arguments.length - 1);
    const number = checkNumber(value, 3, 'writef64', arguments.length - 1);
    buffer.view.setFloat64(within(buffer, offset, 8), number, true);
    return returnNone(call);
  },
} satisfies Library;
