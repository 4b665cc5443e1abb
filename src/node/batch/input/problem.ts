// What is wrong with an input, and where.

export const MAX_RECORD_LENGTH = 16 * 1024 * 1024;
export const TOO_LARGE = 'the record is larger than 16 MB';

export class InputProblem extends Error {
  override name = 'InputProblem';

  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

export function countNewlines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}
