// Cuts a stream of bytes into lines, however it was saved: with a BOM, as UTF-16, with CRLF.
// Invariant: a line holds one byte per code unit, and unless a BOM says UTF-16 its bytes are unchanged.

const MARK_BYTES = 3;

export class LineSplitter {
  /** The first bytes, for as long as they could still become a BOM. */
  private start: string | undefined = '';
  private decoder: TextDecoder | undefined;
  private pending = '';

  /** How long the unfinished line is. */
  get pendingLength(): number {
    return this.pending.length;
  }

  /** The lines that `chunk` completes. */
  push(chunk: Buffer): string[] {
    const lines = this.decode(chunk).split('\n');
    lines[0] = this.pending + lines[0];
    this.pending = lines.pop()!;
    return lines.map((line) => (line.endsWith('\r') ? line.slice(0, -1) : line));
  }

  /** The unfinished line, if there is one. */
  flush(): string[] {
    const rest = (this.start ?? '') + this.pending + toBytes(this.decoder?.decode() ?? '');
    this.start = undefined;
    this.pending = '';
    return rest === '' ? [] : [rest];
  }

  private decode(chunk: Buffer): string {
    if (this.decoder) return toBytes(this.decoder.decode(chunk, { stream: true }));
    if (this.start === undefined) return chunk.toString('latin1');
    const bytes = (this.start += chunk.toString('latin1'));
    if (bytes.length < MARK_BYTES && /^(\xff|\xfe|\xef\xbb?)?$/.test(bytes)) return '';
    this.start = undefined;
    if (!/^(\xff\xfe|\xfe\xff)/.test(bytes)) return bytes.replace(/^\xef\xbb\xbf/, '');
    this.decoder = new TextDecoder(bytes.startsWith('\xff') ? 'utf-16le' : 'utf-16be');
    return this.decode(Buffer.from(bytes, 'latin1'));
  }
}

function toBytes(text: string): string {
  return Buffer.from(text).toString('latin1');
}
