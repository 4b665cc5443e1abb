// Checks what the host passes in. Every refusal names the place, the option and the value.
import { isPlainObject, show } from './values.js';

export function check(
  isValid: boolean,
  place: string,
  option: string,
  expected: string,
  value: unknown,
): asserts isValid {
  if (!isValid) throw new TypeError(`${place}: ${option} must be ${expected}, got ${show(value)}`);
}

export function checkName(place: string, option: string, value: unknown): void {
  check(typeof value === 'string' && value !== '', place, option, 'a non-empty string', value);
}

export function checkFunction(place: string, option: string, value: unknown): void {
  check(typeof value === 'function', place, option, 'a function', value);
}

export function checkOptional(place: string, option: string, type: string, value: unknown): void {
  check(value === undefined || typeof value === type, place, option, `a ${type}`, value);
}

/** Refuses unknown keys too: a misspelt option would otherwise be ignored in silence. */
export function checkOptions(place: string, what: string, options: unknown, known: readonly string[]): void {
  check(isPlainObject(options), place, what, 'a plain object', options);
  for (const [key, value] of Object.entries(options)) {
    if (known.includes(key)) continue;
    throw new TypeError(
      `${place}: unknown option '${key}' (set to ${show(value)}) in ${what}; it takes ${known.join(', ')}`,
    );
  }
}

export function isNameList(value: unknown): value is readonly string[] {
  return Array.isArray(value) && Array.from(value).every((item) => typeof item === 'string');
}
