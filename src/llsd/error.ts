// The one error that parsing and formatting throw.
// Invariant: code that knows only the cause throws without a place; the parser or formatter adds it.

export class LlsdError extends Error {
  override readonly name = 'LlsdError';
  /** What is wrong, without the place. */
  readonly reason: string;
  /** When parsing: the number of bytes before the fault. */
  readonly offset: number | undefined;
  /** When formatting: the way to the value at fault, such as `value.items[2]`. */
  readonly path: string | undefined;

  constructor(reason: string, { offset, path }: { offset?: number; path?: string } = {}) {
    const place = offset === undefined ? path : `byte ${offset}`;
    super(place === undefined ? reason : `${reason}, at ${place}`);
    this.reason = reason;
    this.offset = offset;
    this.path = path;
  }
}

/** Quotes input for a message, cut short so that huge input cannot make a huge message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}

/** Names a byte of input for a message; `undefined` is what reading past the end gives. */
export function describeByte(byte: number | undefined): string {
  if (byte === undefined) return 'the end of the input';
  const isVisible = byte > 0x20 && byte < 0x7f;
  return isVisible ? `'${String.fromCharCode(byte)}'` : `0x${byte.toString(16).padStart(2, '0')}`;
}

export function tooDeep(limit: number): string {
  return `nesting is deeper than ${limit} levels`;
}
