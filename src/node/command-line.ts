// Splits a command line into words, as the viewer does for `--leap`.
// Invariant: nothing is expanded; only blanks, quotes and the backslash mean anything.

/** Throws for a quote that is not closed. */
export function splitCommandLine(line: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (let at = 0; at < line.length; at++) {
    const character = line[at];
    if (character === '\\' && at + 1 < line.length) {
      word = (word ?? '') + line[++at];
    } else if (quote ? character === quote : character === '"' || character === "'") {
      quote = quote ? undefined : character;
      word ??= '';
    } else if (quote || !/[ \t\r\n]/.test(character)) {
      word = (word ?? '') + character;
    } else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  if (quote) throw new Error(`a ${quote} is not closed`);
  return word === undefined ? words : [...words, word];
}
