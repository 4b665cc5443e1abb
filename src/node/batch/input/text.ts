// Turns the bytes of an input, as someone saved it, into text.
// Invariant: every line ends in `\n` alone, and no byte is replaced or dropped in silence.
import { findUtf16 } from '../../../script/modules/source.js';
import { countNewlines, InputProblem } from './problem.js';

const MARK_BYTES = 4;

function chooseEncoding(start: Buffer, asked = 'utf-8'): string {
  const mark = start.toString('hex', 0, MARK_BYTES);
  if (mark === 'fffe0000' || mark === '0000feff')
    throw new InputProblem(1, 'it is in UTF-32; save it as UTF-8');
  if (mark === '504b0304' || mark === 'd0cf11e0')
    throw new InputProblem(1, 'it is a workbook or an archive; save it as CSV');
  return mark.startsWith('efbbbf') ? 'utf-8' : (findUtf16(start) ?? asked);
}

/** The first block is long enough to hold a mark, unless the input is not. */
async function* withLongStart(blocks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let start: Buffer | undefined = Buffer.alloc(0);
  for await (const block of blocks) {
    if (start === undefined) yield block;
    else if ((start = Buffer.concat([start, block])).length >= MARK_BYTES) {
      yield start;
      start = undefined;
    }
  }
  if (start !== undefined) yield start;
}

function unifyLineEnds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

/** The text before the first fault in a block, which may start with the rest of a character. */
function goodStartOf(block: Buffer | undefined, encoding: string): string {
  return new TextDecoder(encoding)
    .decode(block)
    .replace(/^\ufffd+/, '')
    .split('\ufffd', 1)[0];
}

export async function* decodeBlocks(blocks: AsyncIterable<Buffer>, asked?: string): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let line = 1;
  let endedInReturn = false;
  const decode = (block?: Buffer): string => {
    const { encoding } = decoder!;
    let raw: string;
    try {
      raw = decoder!.decode(block, { stream: block !== undefined });
    } catch {
      throw new InputProblem(
        line + countNewlines(unifyLineEnds(goodStartOf(block, encoding))),
        `it is not valid ${encoding.toUpperCase()}; name its encoding, as in --encoding windows-1252`,
      );
    }
    const text = unifyLineEnds(endedInReturn ? raw.replace(/^\n/, '') : raw);
    if (raw !== '') endedInReturn = raw.endsWith('\r');
    const zero = text.indexOf('\0');
    if (zero >= 0)
      throw new InputProblem(
        line + countNewlines(text.slice(0, zero)),
        'it has a zero byte, so it is not text',
      );
    line += countNewlines(text);
    return text;
  };
  for await (const block of withLongStart(blocks)) {
    decoder ??= new TextDecoder(chooseEncoding(block, asked), { fatal: true });
    yield decode(block);
  }
  yield decode();
}
