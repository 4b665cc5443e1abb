import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readRecords } from '../../../src/node/batch/input/records.js';
import { decodeBlocks } from '../../../src/node/batch/input/text.js';
import { jsonLines } from '../../support/batches.js';
import { makeFolder } from '../../support/processes.js';

async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

const read = (name, contents, options = {}) =>
  collect(readRecords(join(makeFolder({ [name]: contents }), name), options));
const utf16 = (text) => Buffer.from(text, 'utf16le');

const PEOPLE = [
  { name: 'Zoë', note: 'a, "b"\nc' },
  { name: 'Bo', note: '€5' },
];
const FILES = {
  'a.csv': 'name,note\nZoë,"a, ""b""\nc"\nBo,€5\n',
  'a.jsonl': jsonLines(PEOPLE),
  'a.json': `${JSON.stringify(PEOPLE, null, 2)}\n`,
};
const WAYS_TO_SAVE = {
  plainly: (text) => text,
  'with a byte-order mark': (text) => `\ufeff${text}`,
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'in UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'in UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'in UTF-16 without a mark': (text) => utf16(text),
  'with blank lines': (text) => `\n \n${text.replace('\n', '\n\n')}\n\t\n`,
  'without a last newline': (text) => text.trimEnd(),
};

describe.each(Object.entries(FILES))('%s', (name, text) => {
  test.each(Object.entries(WAYS_TO_SAVE))('saved %s', async (_way, save) => {
    expect(await read(name, save(text))).toEqual(PEOPLE);
    expect(await read('no-extension', save(text))).toEqual(PEOPLE);
  });

  test('has no records if it is empty', async () => {
    expect(await read(name, '')).toEqual([]);
  });
});

test.each([
  ['semicolons', 'a;b\n1,5;2\n', [{ a: '1,5', b: '2' }]],
  ['tabs', 'a\tb\n1\t\n', [{ a: '1', b: '' }]],
  ['a declared delimiter', 'sep=;\na,x;b\n1,y;2\n', [{ 'a,x': '1,y', b: '2' }]],
  ['a comma in a name', 'a;b, net\n1;2\n', [{ a: '1', 'b, net': '2' }]],
  ['a semicolon in a quoted name', '"a;x",b\n1,2\n', [{ 'a;x': '1', b: '2' }]],
  ['spaces after the commas', 'a, b\n1, "2, 3"\n', [{ a: '1', b: '2, 3' }]],
  ['spaces in a field', 'a,b\n1, 2\n', [{ a: '1', b: ' 2' }]],
  ['empty rows and columns', 'a,b,,\n,,,\n1,2,,\n', [{ a: '1', b: '2' }]],
  ['one column', 'a\n007\n', [{ a: '007' }]],
  ['a header alone', 'a,b', []],
  ['a column named __proto__', '__proto__\n1\n', [JSON.parse('{"__proto__":"1"}')]],
])('CSV with %s', async (_what, text, records) => {
  expect(await read('a.csv', text)).toEqual(records);
});

test('options settle what the file does not show', async () => {
  expect(await read('a.csv', 'a;b,c\n1;2,3\n', { delimiter: ';' })).toEqual([{ a: '1', 'b,c': '2,3' }]);
  const legacy = Buffer.from('a\n\x80\xe9\n', 'latin1');
  expect(await read('a.csv', legacy, { encoding: 'windows-1252' })).toEqual([{ a: '€é' }]);
  expect(await read('a.txt', 'url\nx\n', { format: 'csv' })).toEqual([{ url: 'x' }]);
});

test('lines that are arrays are records, and so are the items of one array', async () => {
  expect(await read('a.json', '[1,2]\n[3]\n')).toEqual([[1, 2], [3]]);
  expect(await read('a.json', '[1,null,[3]]\n')).toEqual([1, null, [3]]);
  expect(await read('a.jsonl', '[\n1,\n2\n]')).toEqual([1, 2]);
  expect(await read('a.jsonl', '[1,2]\n')).toEqual([[1, 2]]);
});

test.each([
  ['a.csv', 'a,b\n"1\n2",3\n\n4\n', 'a.csv:5: the row has 1 field, but the header has 2'],
  ['a.csv', 'a,b\n1,2,3\n', 'a.csv:2: the row has 3 fields'],
  ['a.csv', 'a,b\n1,2\n3,"4\n5,6\n', 'a.csv:3: a quote is never closed'],
  ['a.csv', 'a,b\n1,5" disk\n', 'a.csv:2: a field has a quote in it'],
  ['a.csv', 'a,b\n1,"2"x\n', 'a.csv:2: text follows a closing quote'],
  ['a.csv', 'a,a\n1,2\n', "a.csv:1: two columns are named 'a'"],
  ['a.csv', 'a,,c\n1,2,3\n', 'a.csv:2: column 2 has a value, but no name'],
  ['a.csv', '\na;b,c\n1;2,3\n', "a.csv:2: the delimiter may be ',' or ';'"],
  [
    'a.csv',
    'Report,\n,\na,b\n1,2\n',
    'a.csv:3: column 2 has a value, but no name in the header; if the file starts with a title',
  ],
  [
    'a.csv',
    'Report\nMay\na,b\n1,2\n',
    'a.csv:3: the row has 2 fields, but the header has 1; if the file starts with a title',
  ],
  ['a.csv', 'Report\na;b\n1;2\n', 'a.csv:1: the header has one column'],
  ['a.csv', Buffer.from('a\nb\n\xe9\n', 'latin1'), 'a.csv:3: it is not valid UTF-8'],
  ['a.csv', Buffer.from([0xff, 0xfe, 0, 0]), 'UTF-32'],
  ['a.xlsx', 'PK\x03\x04', 'save it as CSV'],
  ['a.txt', 'x\ny\n', 'a.txt:1: cannot tell the format'],
  ['a.jsonl', '1\n\n{"a":\n', 'a.jsonl:3: the line is not one JSON value'],
  ['a.jsonl', '"12345678901234567891"\n{"id":12345678901234567891}', 'a.jsonl:2: a number cannot hold'],
  ['a.json', '[\n9007199254740993\n]', 'a.json:2: a number cannot hold'],
  ['a.json', '[\n1,\n]', 'a.json:3: the JSON is not valid: unexpected "]"'],
  ['a.json', '[\n1,\noops]', 'a.json:3: the JSON is not valid: unexpected "o"'],
  ['a.json', '[\n1,\n2\n', 'a.json:3: the input ends before the array does'],
  ['a.json', '[\n1]\n[2]', 'a.json:3: more follows the array'],
  ['a.json', '[\n1]\n23', 'a.json:3: more follows the array'],
  ['a.json', '[1] "x', 'a.json:1: more follows the array'],
  ['a.json', '{\n"items": []\n}', 'a.json:1: the line is not one JSON value'],
])('%s holding %j is refused', async (name, contents, message) => {
  await expect(read(name, contents)).rejects.toThrow(message);
});

test.each(['a.csv', 'a.jsonl', 'a.json'])('a record of %s past the limit is refused', async (name) => {
  const start = { 'a.csv': 'a\n"', 'a.jsonl': '1\n"', 'a.json': '[\n"' }[name];
  await expect(read(name, start + 'x'.repeat(17 << 20))).rejects.toThrow(
    ':2: the record is larger than 16 MB',
  );
});

test('text is the same wherever its blocks are cut', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', '😀', '\r', '\n') });
  await fc.assert(
    fc.asyncProperty(
      text,
      fc.constantFrom('utf8', 'utf16le'),
      fc.integer({ min: 1, max: 5 }),
      async (text, encoding, size) => {
        const bytes = Buffer.from(`\ufeff${text}`, encoding);
        async function* blocks() {
          for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
        }
        expect((await collect(decodeBlocks(blocks()))).join('')).toBe(text.replace(/\r\n?/g, '\n'));
      },
    ),
    { seed: 1 },
  );
});

test('any table comes back from any format, across many blocks', async () => {
  const field = fc.string({ unit: fc.constantFrom('a', 'é', '😀', ' ', ',', ';', '"', '\\', '\n', ']') });
  const records = fc.sample(fc.record({ a: field, b: field.map((text) => `x${text}`) }), {
    seed: 1,
    numRuns: 6000,
  });
  const quote = (text) => `"${text.replaceAll('"', '""')}"`;
  const rows = records.map(({ a, b }) => `${quote(a)};${quote(b)}\r\n`);
  expect(await read('a.csv', `a;b\r\n${rows.join('')}`)).toEqual(records);
  expect(await read('a.json', JSON.stringify(records))).toEqual(records);
  expect(await read('a.jsonl', jsonLines(records))).toEqual(records);
});
