// What LLSD values are in JavaScript, with classes for the three types that JavaScript lacks.
// Invariant: `llsdType` lives on the prototype, so a map with a key of that name is still a map.

import { dateFromText, dateToText } from './dates.js';
import { quote } from './error.js';
import { checkedUuid } from './uuids.js';

export const FORMS = ['binary', 'notation', 'xml'] as const;
export type Form = (typeof FORMS)[number];

export function checkForm(form: Form): void {
  if (FORMS.includes(form)) return;
  throw new TypeError(`the form must be 'notation', 'binary' or 'xml', not ${quote(String(form))}`);
}

export type LlsdMap = { [key: string]: LlsdValue };
export type LlsdValue =
  null | boolean | number | string | Uint8Array | Uuid | LlsdDate | Uri | LlsdValue[] | LlsdMap;

/** How many arrays and maps may lie inside one another. */
export const MAX_DEPTH = 256;

const ZERO_UUID = '00000000-0000-0000-0000-000000000000';

export class Uuid {
  /** The 36 characters, in lower case. */
  readonly text: string;

  /** Takes 8-4-4-4-12 hex digits in either case. The default is all zeros. */
  constructor(text = ZERO_UUID) {
    this.text = text === ZERO_UUID ? text : checkedUuid(text);
  }

  get llsdType(): 'uuid' {
    return 'uuid';
  }

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}

/** For text that is known to be right. It goes past the constructor's check, which costs as much as reading it. */
export function uuidOf(text: string): Uuid {
  const uuid: { text: string } = new Uuid();
  uuid.text = text;
  return uuid as Uuid;
}

/** Not a `Date`, which would drop what is finer than a millisecond. */
export class LlsdDate {
  /** Since the start of 1970, UTC. */
  readonly seconds: number;

  /** Takes seconds since 1970, a `Date`, or text such as `2006-02-01T14:29:53Z`. The default is 1970. */
  constructor(time: number | string | Date = 0) {
    if (typeof time === 'number') this.seconds = time;
    else this.seconds = typeof time === 'string' ? dateFromText(time) : time.getTime() / 1000;
  }

  get llsdType(): 'date' {
    return 'date';
  }

  toDate(): Date {
    return new Date(Math.round(this.seconds * 1000));
  }

  toString(): string {
    return dateToText(this.seconds);
  }

  toJSON(): string {
    return this.toString();
  }
}

/** Not a `URL`, which would refuse a relative reference and rewrite the others. */
export class Uri {
  readonly text: string;

  constructor(text: string | URL = '') {
    this.text = String(text);
  }

  get llsdType(): 'uri' {
    return 'uri';
  }

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}

/** An array that grows takes room for more than this many items at once. */
export const SMALL_ARRAY = 16;

/** The array, or a copy that takes less memory. Most of the time that parsing takes is the collector's. */
export function compact(array: LlsdValue[]): LlsdValue[] {
  const { length } = array;
  let count = 0;
  while (count < length && typeof array[count] === 'number') count++;
  if (count < length) return length < SMALL_ARRAY ? array.slice() : array;
  // Arrays that are made here only ever hold numbers, so the engine keeps them unboxed.
  const numbers = new Array<number>(length);
  for (let index = 0; index < length; index++) numbers[index] = array[index] as number;
  return numbers;
}

export function setEntry(map: LlsdMap, key: string, value: LlsdValue): void {
  // Assigning to this one key would replace the map's prototype.
  if (key === '__proto__') {
    Object.defineProperty(map, key, { value, writable: true, enumerable: true, configurable: true });
  } else {
    map[key] = value;
  }
}

/** Not `instanceof`, which is false for bytes made in another realm, such as a test runner's sandbox. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}
