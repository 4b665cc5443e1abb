import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { format } from '../../src/llsd/index.js';
import { readPlainXml } from '../../src/llsd/read-plain-xml.js';
import { readXml } from '../../src/llsd/read-xml.js';
import { bytesOf, nested, textOf, values } from './arbitraries.js';

const encode = (text: string) => new TextEncoder().encode(text);

/** Returns whether the fast path read the document, having checked that the XML parser then agrees. */
function isReadAlike(bytes: Uint8Array): boolean {
  const value = readPlainXml(bytes, 0);
  if (value !== undefined) deepStrictEqual(value, readXml(bytes, 0));
  return value !== undefined;
}

const indented = (lineEnd: string) => (text: string) =>
  text.replace(/<(?:llsd|map|array|\/\w+|undef\/)>/g, `$&${lineEnd}\t `);

/** The habits of other writers. */
const STYLES = [
  (text: string) => text,
  indented('\n'),
  indented('\r\n'),
  (text: string) => text.replace(/<(\w+)><\/\1>/g, '<$1/>').replaceAll('&#13;', '\r'),
  (text: string) =>
    text
      .replace('<?xml version="1.0" ?>', '')
      .replace(/<(\w+)><\/\1>|<(undef)\/>/g, '<$1$2 />')
      .replaceAll('<binary>', '<binary encoding="base64">')
      .replaceAll('<boolean>true', '<boolean>1')
      .replaceAll('<boolean>false', '<boolean>0'),
  (text: string) =>
    text.replaceAll("'", '&apos;').replace('version="1.0" ', "version='1.0' encoding='UTF-8'"),
];
const documents = fc
  .tuple(values('xml'), fc.constantFrom(...STYLES))
  .map(([value, style]) => encode(style(textOf(format(value, 'xml')))));

test('what LLSD writers emit takes the fast path', () => {
  fc.assert(fc.property(documents, isReadAlike), { seed: 1, numRuns: 500 });
  expect(isReadAlike(format(nested(256), 'xml'))).toBe(true);
});

// prettier-ignore
const FRAGMENTS = [
  ...'<>/&;]"\' \t\r\n\v\f\0\x7f=?!-+.e019AZ\x80\xc3\xef\xff', '\r\n', ']]>', '\xef\xbf\xbd', '\xef\xbf\xbe',
  '\xef\xbf\xbf', '\xef\xbb\xbf', '\xed\xa0\x80', '\xc2\x85', '\xc2\xa0', '&amp;', '&quot;', '&#13;', '&#0;', '&x;',
  '<!---->', '<![CDATA[x]]>', '<?p?>', '<undef/>', '<key/>', '<map>', '</map>', '<array>', '</array>', '</llsd>',
  ' a="b"', ' encoding="base16"',
].map(bytesOf);

test('the fast path never reads a damaged document otherwise than the XML parser does', () => {
  const edit = fc.tuple(fc.noBias(fc.nat()), fc.nat(2), fc.constantFrom(new Uint8Array(), ...FRAGMENTS));
  const trials = fc.array(fc.array(edit, { minLength: 1, maxLength: 2 }), { minLength: 30, maxLength: 30 });
  let read = 0;
  const property = fc.property(documents, trials, (original, trials) => {
    for (const trial of trials) {
      const bytes = [...original];
      for (const [at, removed, added] of trial) bytes.splice(at % (bytes.length + 1), removed, ...added);
      if (isReadAlike(Uint8Array.from(bytes))) read++;
    }
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
  expect(read).toBeGreaterThan(300);
});

test('nor with any fragment at any place of a document that has every element', () => {
  const original = bytesOf(
    '<?xml version="1.0" encoding="UTF-8"?><llsd><map><key>k]]</key><array><undef /><boolean>1</boolean>' +
      '<integer>-1</integer><real>1.5</real><real>1e3</real><string>a&lt;]]</string><uri>u</uri><map/>' +
      '<uuid>00112233-4455-6677-8899-aabbccddeeff</uuid><date>2006-02-01T14:29:53.5Z</date>' +
      '<binary encoding="base64">AAAAAA==</binary></array></map></llsd>',
  );
  expect(isReadAlike(original)).toBe(true);
  for (let at = 0; at <= original.length; at++) {
    for (const fragment of FRAGMENTS) {
      isReadAlike(Uint8Array.from([...original].toSpliced(at, at % 2, ...fragment)));
    }
  }
});
