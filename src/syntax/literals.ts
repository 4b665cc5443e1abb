// Gives the value of a number or string literal from its text; `undefined` means it is malformed.

const DECIMAL = /^(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const HEXADECIMAL_OR_BINARY = /^0(?:x[\da-f]+|b[01]+)$/i;

export function numberValue(text: string): number | undefined {
  const digits = text.includes('_') ? text.replaceAll('_', '') : text;
  if (DECIMAL.test(digits)) return Number(digits);
  // Luau reads these as 64-bit integers, which stop at their largest value.
  return HEXADECIMAL_OR_BINARY.test(digits) ? Math.min(Number(digits), 2 ** 64) : undefined;
}

/** A line break right after the opening bracket is not part of a long string. */
export function longStringValue(text: string): string {
  const lines = text.replaceAll('\r\n', '\n');
  return lines.startsWith('\n') ? lines.slice(1) : lines;
}

const ESCAPE = /\\(?:\d{1,3}|x[\da-fA-F]{2}|u\{[\da-fA-F]{1,16}\}|z[ \t-\r]*|\r\n|.)/gs;
const CONTROLS: Record<string, string | undefined> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '\r': '\n',
};

/** Not `TextEncoder`, which would replace the surrogates that Luau lets a literal name. */
function encodeUtf8(point: number): string | undefined {
  const following = (shift: number) => 0x80 | ((point >> shift) & 0x3f);
  if (point < 0x80) return String.fromCharCode(point);
  if (point < 0x800) return String.fromCharCode(0xc0 | (point >> 6), following(0));
  if (point < 0x10000) return String.fromCharCode(0xe0 | (point >> 12), following(6), following(0));
  if (point > 0x10ffff) return undefined;
  return String.fromCharCode(0xf0 | (point >> 18), following(12), following(6), following(0));
}

function escapeValue(escape: string): string | undefined {
  const kind = escape[1];
  if (kind === 'z') return '';
  if (kind === 'x') return escape.length > 2 ? String.fromCharCode(parseInt(escape.slice(2), 16)) : undefined;
  if (kind === 'u') return escape.length > 2 ? encodeUtf8(parseInt(escape.slice(3), 16)) : undefined;
  if (kind < '0' || kind > '9') return CONTROLS[kind] ?? kind;
  const byte = Number(escape.slice(1));
  return byte < 256 ? String.fromCharCode(byte) : undefined;
}

export function quotedStringValue(text: string): string | undefined {
  if (!text.includes('\\')) return text;
  let isMalformed = false;
  const value = text.replace(ESCAPE, (escape) => {
    const bytes = escapeValue(escape);
    isMalformed ||= bytes === undefined;
    return bytes ?? '';
  });
  return isMalformed ? undefined : value;
}
