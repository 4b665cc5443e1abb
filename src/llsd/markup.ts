// The fixed text of the XML form, packed so that it can be compared and written four bytes at a time.

/** ASCII text of 4 to 12 characters, as three little-endian words that overlap where it is shorter than 12. */
export class Markup {
  readonly length: number;
  private readonly first: number;
  private readonly middle: number;
  private readonly last: number;

  constructor(text: string) {
    const wordAt = (index: number): number =>
      [3, 2, 1, 0].reduce((word, place) => (word << 8) | text.charCodeAt(index + place), 0);
    this.length = text.length;
    this.first = wordAt(0);
    this.middle = wordAt((text.length - 4) >> 1);
    this.last = wordAt(text.length - 4);
  }

  isAt(view: DataView, offset: number): boolean {
    const rest = this.length - 4;
    return (
      view.getInt32(offset, true) === this.first &&
      view.getInt32(offset + (rest >> 1), true) === this.middle &&
      view.getInt32(offset + rest, true) === this.last
    );
  }

  writeAt(view: DataView, offset: number): void {
    const rest = this.length - 4;
    view.setInt32(offset, this.first, true);
    view.setInt32(offset + (rest >> 1), this.middle, true);
    view.setInt32(offset + rest, this.last, true);
  }
}

export interface Tags {
  /** The start tag as far as the end of the name. */
  opening: Markup;
  start: Markup;
  end: Markup;
}

function tags(name: string): Tags {
  return { opening: new Markup(`<${name}`), start: new Markup(`<${name}>`), end: new Markup(`</${name}>`) };
}

export const LLSD = tags('llsd');
export const UNDEF = tags('undef');
export const BOOLEAN = tags('boolean');
export const INTEGER = tags('integer');
export const REAL = tags('real');
export const STRING = tags('string');
export const UUID = tags('uuid');
export const DATE = tags('date');
export const URI = tags('uri');
export const BINARY = tags('binary');
export const ARRAY = tags('array');
export const MAP = tags('map');
export const KEY = tags('key');

export const TRUE = new Markup('true');
export const FALSE = new Markup('false');
