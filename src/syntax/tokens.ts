// The kinds of token, and how an error message names one.
// Invariant: a keyword or symbol is its own text; every other kind is in angle brackets.

// prettier-ignore
export const KEYWORDS = [
  'and', 'break', 'do', 'else', 'elseif', 'end', 'false', 'for', 'function', 'if', 'in', 'local', 'nil',
  'not', 'or', 'repeat', 'return', 'then', 'true', 'until', 'while',
] as const;

// prettier-ignore
export const SYMBOLS = [
  '+', '-', '*', '/', '//', '%', '^', '..', '+=', '-=', '*=', '/=', '//=', '%=', '^=', '..=', '=', '==', '~=',
  '<', '<=', '>', '>=', '#', '(', ')', '[', ']', '{', '}', ',', ';', ':', '::', '.', '...', '->', '|', '&', '?',
  '!', '@[',
] as const;

export type Token =
  | (typeof KEYWORDS)[number]
  | (typeof SYMBOLS)[number]
  | '<name>'
  | '<number>'
  | '<string>'
  | '<long string>'
  | '<attribute>'
  // The text of an interpolated string: `whole`, or `head{ }middle{ }tail`.
  | '<template>'
  | '<template head>'
  | '<template middle>'
  | '<template tail>'
  // What follows is never valid, but the wording of the error depends on where it is met.
  | '<unfinished string>'
  | '<unfinished comment>'
  | '<double brace>'
  | '<stray character>'
  | '<eof>';

// What word processors, web pages and other keyboard layouts put in place of ASCII.
const LOOK_ALIKES: [ascii: string, others: string][] = [
  ['"', '\u201c\u201d\u201e\u201f\xab\xbb\u2033\uff02'],
  ["'", '\u00b4\u2018\u2019\u201a\u201b\u2032\uff07'],
  [' ', '\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000'],
  ['-', '\u2010\u2011\u2012\u2013\u2014\u2212'],
  ['...', '\u2026'],
  ['~=', '\u2260'],
  ['<=', '\u2264'],
  ['>=', '\u2265'],
  ['(', '\uff08'],
  [')', '\uff09'],
  [',', '\uff0c'],
  [':', '\uff1a'],
  [';', '\u037e\uff1b'],
  ['a', '\u0430'],
  ['c', '\u0441'],
  ['e', '\u0435'],
  ['o', '\u03bf\u043e'],
  ['p', '\u0440'],
  ['x', '\u00d7\u0445'],
];

/** A stray long string could otherwise put a whole file in the message. */
const MAX_QUOTED_BYTES = 500;

function describeCharacter(bytes: string): string {
  if (bytes === '\0') return 'a zero byte';
  if (bytes < '\x80') return `'${bytes}'`;
  let character: string;
  try {
    const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
    character = decoder.decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
  } catch {
    return `invalid UTF-8 sequence${/[\x91-\x94]/.test(bytes[0]) ? ' (a smart quote in Windows-1252?)' : ''}`;
  }
  const meant = LOOK_ALIKES.find(([, others]) => others.includes(character));
  const isInvisible = /[\u200b-\u200f\u2028-\u202e\u2060\ufeff\xad]/.test(character);
  const hint = meant ? ` (did you mean '${meant[0]}'?)` : isInvisible ? ' (which is invisible)' : '';
  return `Unicode character U+${character.codePointAt(0)!.toString(16)}${hint}`;
}

/** `text` is the token as written, without its quotes if it is a string. */
export function describeToken(token: Token, text: string): string {
  if (text.length > MAX_QUOTED_BYTES) text = `${text.slice(0, MAX_QUOTED_BYTES)}...`;
  switch (token) {
    case '<eof>':
      return token;
    case '<name>':
    case '<number>':
    case '<attribute>':
      return `'${text}'`;
    case '<string>':
    case '<long string>':
      return `"${text}"`;
    case '<template>':
      return `\`${text}\``;
    case '<template head>':
      return `\`${text}{`;
    case '<template middle>':
      return `}${text}{`;
    case '<template tail>':
      return `}${text}\``;
    case '<unfinished string>':
      return 'malformed string';
    case '<unfinished comment>':
      return 'unfinished comment';
    case '<double brace>':
      return "'{{', which is invalid (did you mean '\\{'?)";
    case '<stray character>':
      return describeCharacter(text);
    default:
      return `'${token}'`;
  }
}
