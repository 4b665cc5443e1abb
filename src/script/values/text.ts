// Converts between JavaScript's text and a script's strings, which hold one byte per code unit.
// Invariant: ASCII is the same in both, and is returned without a copy.

/** A loop beats a regular expression up to about this length. */
const SHORT = 24;
/** How many arguments `String.fromCharCode` is given at once. */
const BLOCK = 8192;
const NOT_ASCII = /[\u0080-\uffff]/;

let encoder: TextEncoder | undefined;
let strictDecoder: TextDecoder | undefined;
let lenientDecoder: TextDecoder | undefined;

function isAscii(text: string): boolean {
  if (text.length > SHORT) return !NOT_ASCII.test(text);
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > 0x7f) return false;
  return true;
}

export function fromByteArray(array: Uint8Array): string {
  let bytes = '';
  for (let start = 0; start < array.length; start += BLOCK) {
    bytes += String.fromCharCode.apply(null, array.subarray(start, start + BLOCK) as unknown as number[]);
  }
  return bytes;
}

export function toByteArray(bytes: string): Uint8Array {
  const array = new Uint8Array(bytes.length);
  for (let i = 0; i < bytes.length; i++) array[i] = bytes.charCodeAt(i);
  return array;
}

/** The UTF-8 of `text`. Half a surrogate pair becomes U+FFFD. */
export function encodeText(text: string): string {
  return isAscii(text) ? text : fromByteArray((encoder ??= new TextEncoder()).encode(text));
}

/** For messages: bytes that are not UTF-8 become U+FFFD. */
export function decodeText(bytes: string): string {
  if (isAscii(bytes)) return bytes;
  return (lenientDecoder ??= new TextDecoder('utf-8', { ignoreBOM: true })).decode(toByteArray(bytes));
}

/** For values: nothing is lost, since what is not UTF-8 stays bytes. */
export function decodeExactly(bytes: string): string | Uint8Array {
  if (isAscii(bytes)) return bytes;
  const array = toByteArray(bytes);
  try {
    return (strictDecoder ??= new TextDecoder('utf-8', { ignoreBOM: true, fatal: true })).decode(array);
  } catch {
    return array;
  }
}
