// Reads any document in the XML form: saxes checks that it is well formed, and this file builds the value.
// Invariant: nesting and entity declarations are refused as they are met, and no tree of nodes is built.

import { SaxesParser, type SaxesTagPlain } from 'saxes';
import { base16FromText, base64FromText } from './encodings.js';
import { LlsdError, quote, tooDeep } from './error.js';
import { realFromText } from './reals.js';
import { decodeUtf8, findInvalidUtf8 } from './utf8.js';
import { LlsdDate, MAX_DEPTH, setEntry, Uri, Uuid, type LlsdMap, type LlsdValue } from './values.js';

type ReadText = (text: string) => LlsdValue;

const readString: ReadText = (text) => text;
const readBoolean: ReadText = (text) => /^(?:true|1|1\.0)$/i.test(text.trim());
const readReal = (text: string): number => realFromText(text.trim() || '0');
const readUuid: ReadText = (text) => new Uuid(text.trim() || undefined);
const readDate: ReadText = (text) => new LlsdDate(text.trim());
const readUri: ReadText = (text) => new Uri(text);

function readUndef(text: string): null {
  if (text.trim() !== '') throw new LlsdError(`<undef> cannot hold the text ${quote(text)}`);
  return null;
}

function readInteger(text: string): number {
  const value = readReal(text);
  if (!Number.isFinite(value)) throw new LlsdError(`${quote(text)} is not an integer`);
  // Adding 0 turns -0 into 0.
  return Math.trunc(value) + 0;
}

/** How to read an element's text, or `undefined` if the element is no scalar. */
function scalarReader({ name, attributes }: SaxesTagPlain): ReadText | undefined {
  switch (name) {
    case 'string':
      return readString;
    case 'integer':
      return readInteger;
    case 'real':
      return readReal;
    case 'uuid':
      return readUuid;
    case 'boolean':
      return readBoolean;
    case 'date':
      return readDate;
    case 'uri':
      return readUri;
    case 'undef':
      return readUndef;
    case 'binary': {
      const { encoding = 'base64' } = attributes;
      if (encoding === 'base64') return base64FromText;
      if (encoding === 'base16') return base16FromText;
      throw new LlsdError(`binary must be in base64 or base16, not ${quote(encoding)}`);
    }
  }
}

/** Builds a value from the events of a well-formed document. */
class Builder {
  /** Stands for `<llsd>`, which is read as an array that may hold one value. */
  readonly root: LlsdValue[] = [];
  private container: LlsdValue[] | LlsdMap | undefined;
  private readonly parents: (LlsdValue[] | LlsdMap)[] = [];
  /** In a map, the key that waits for its value. */
  private key: string | undefined;
  private isInKey = false;
  /** Inside a scalar, how its text is to be read. */
  private readText: ReadText | undefined;
  private text = '';
  /** How deep we are inside an unknown element, which is read as undef whatever it holds. */
  private unknownDepth = 0;

  open(tag: SaxesTagPlain): void {
    const { name } = tag;
    const { container } = this;
    if (this.unknownDepth > 0) return this.checkDepth(++this.unknownDepth);
    if (this.isInKey || this.readText) throw new LlsdError(`expected text but found element ${quote(name)}`);
    if (!container) {
      if (name !== 'llsd') throw new LlsdError(`expected <llsd> but found element ${quote(name)}`);
      this.container = this.root;
    } else if (this.key === undefined && !Array.isArray(container)) {
      if (name !== 'key') throw new LlsdError(`expected <key> but found element ${quote(name)}`);
      this.isInKey = true;
    } else {
      this.openValue(tag, container);
    }
  }

  private openValue(tag: SaxesTagPlain, container: LlsdValue[] | LlsdMap): void {
    const { name } = tag;
    if (container === this.root && this.root.length > 0) throw new LlsdError('<llsd> holds a second value');
    if ((this.readText = scalarReader(tag))) return;
    if (name === 'key') throw new LlsdError('expected a value but found <key>');
    if (name === 'map' || name === 'array') {
      this.checkDepth(1);
      const child = name === 'map' ? {} : [];
      this.add(child);
      this.parents.push(container);
      this.container = child;
    } else {
      this.add(null);
      this.unknownDepth = 1;
    }
  }

  addText(text: string): void {
    if (this.isInKey || this.readText) this.text += text;
    else if (this.unknownDepth === 0 && /[^ \t\r\n]/.test(text)) {
      throw new LlsdError(`expected an element but found the text ${quote(text.trim())}`);
    }
  }

  close(): void {
    if (this.isInKey) {
      this.key = this.text;
      this.isInKey = false;
    } else if (this.readText) {
      this.add(this.readText(this.text));
      this.readText = undefined;
    } else if (this.unknownDepth > 0) {
      this.unknownDepth--;
    } else {
      if (this.key !== undefined) throw new LlsdError(`the key ${quote(this.key)} has no value`);
      this.container = this.parents.pop();
    }
    this.text = '';
  }

  private add(value: LlsdValue): void {
    if (this.key === undefined) (this.container as LlsdValue[]).push(value);
    else setEntry(this.container as LlsdMap, this.key, value);
    this.key = undefined;
  }

  private checkDepth(levelsBelowContainer: number): void {
    if (this.parents.length + levelsBelowContainer > MAX_DEPTH) throw new LlsdError(tooDeep(MAX_DEPTH));
  }
}

function makeParser(builder: Builder): SaxesParser {
  const parser = new SaxesParser({
    xmlns: false,
    position: false,
    defaultXMLVersion: '1.0',
    forceXMLVersion: true,
  });
  parser.on('opentag', (tag) => builder.open(tag));
  parser.on('closetag', () => builder.close());
  parser.on('text', (text) => builder.addText(text));
  parser.on('cdata', (text) => builder.addText(text));
  parser.on('doctype', (text) => {
    if (text.includes('<!ENTITY')) throw new LlsdError('a DOCTYPE that declares entities is refused');
  });
  parser.on('error', (error) => {
    throw new LlsdError(`malformed XML: ${error.message.slice(0, 100).replace(/\.$/, '')}`);
  });
  return parser;
}

/** Decoding in pieces is several times faster than all at once, and stops at the first fault. */
const PIECE_BYTES = 32 * 1024;

/** Where the piece from `start` ends: never inside a character, whose later bytes are 10xxxxxx. */
function endOfPiece(bytes: Uint8Array, start: number): number {
  let end = start + PIECE_BYTES;
  for (let extra = 0; extra < 3 && (bytes[end] & 0xc0) === 0x80; extra++) end++;
  return Math.min(end, bytes.length);
}

export function readXml(bytes: Uint8Array, start: number): LlsdValue {
  const builder = new Builder();
  const parser = makeParser(builder);
  let offset = start;
  let piece = '';
  let charactersBefore = 0;
  try {
    while (offset < bytes.length) {
      const end = endOfPiece(bytes, offset);
      const text = decodeUtf8(bytes, offset, end);
      if (text === undefined) {
        offset += findInvalidUtf8(bytes.subarray(offset, end));
        throw new LlsdError('XML must be UTF-8');
      }
      parser.write((piece = text));
      charactersBefore += piece.length;
      piece = '';
      offset = end;
    }
    parser.close();
  } catch (error) {
    // A RangeError is for text longer than a JavaScript string can be.
    if (!(error instanceof LlsdError || error instanceof RangeError)) throw error;
    const read = piece.slice(0, Math.max(parser.position - charactersBefore, 0));
    throw new LlsdError(error.message, { offset: offset + new TextEncoder().encode(read).length });
  }
  return builder.root[0] ?? null;
}
