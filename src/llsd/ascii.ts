// Names for the bytes that the three forms give a meaning to.

// A `const enum`, so that the bundler turns each use into a literal and a `switch` into a jump table.
export const enum Byte {
  Tab = 0x09,
  LineFeed = 0x0a,
  CarriageReturn = 0x0d,
  Space = 0x20,
  Bang = 0x21,
  DoubleQuote = 0x22,
  Ampersand = 0x26,
  SingleQuote = 0x27,
  OpenParenthesis = 0x28,
  CloseParenthesis = 0x29,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Slash = 0x2f,
  Zero = 0x30,
  One = 0x31,
  Nine = 0x39,
  Colon = 0x3a,
  LessThan = 0x3c,
  Equals = 0x3d,
  GreaterThan = 0x3e,
  UpperF = 0x46,
  UpperT = 0x54,
  UpperZ = 0x5a,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  A = 0x61,
  B = 0x62,
  D = 0x64,
  E = 0x65,
  F = 0x66,
  I = 0x69,
  K = 0x6b,
  L = 0x6c,
  M = 0x6d,
  R = 0x72,
  S = 0x73,
  T = 0x74,
  U = 0x75,
  X = 0x78,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
}

export function isWhitespace(byte: number): boolean {
  return byte === Byte.Space || (byte >= Byte.Tab && byte <= Byte.CarriageReturn);
}

export function isDigit(byte: number): boolean {
  return byte >= Byte.Zero && byte <= Byte.Nine;
}

export function isQuote(byte: number): boolean {
  return byte === Byte.SingleQuote || byte === Byte.DoubleQuote;
}

/** The value of a hex digit in either case, or -1. */
export function hexValue(byte: number): number {
  if (isDigit(byte)) return byte - Byte.Zero;
  const lowerCase = byte | 0x20;
  return lowerCase >= 0x61 && lowerCase <= 0x66 ? lowerCase - 0x57 : -1;
}
