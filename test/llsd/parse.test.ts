import { describe, expect, test } from 'vitest';
import { format, LlsdDate, LlsdError, parse, Uri, Uuid } from '../../src/llsd/index.js';
import { bytesOf, FORMS, nested } from './arbitraries.js';

const ID = '00112233-4455-6677-8899-aabbccddeeff';
const TIME = 1138804193;
const HEADER = '<? LLSD/Binary ?>\n';
const xml = (body: string) => `<llsd>${body}</llsd>`;

function failure(...args: Parameters<typeof parse>): LlsdError {
  try {
    parse(...args);
  } catch (error) {
    expect(error).toBeInstanceOf(LlsdError);
    return error as LlsdError;
  }
  throw new Error('the input was accepted');
}

describe('notation', () => {
  test.each([
    ['!', null],
    ['[1,t,T,true,True,TRUE]', Array(6).fill(true)],
    ['[0,f,F,false,False,FALSE]', Array(6).fill(false)],
    ['[i-2,i+2,i-0,i007]', [-2, 2, 0, 7]],
    ['[i4294967296,i-12345678901234567890123]', [4294967296, -1.2345678901234568e22]],
    ['[r1.5,r3,r1e+21,r-0,r.5,r5.,r1E3]', [1.5, 3, 1e21, -0, 0.5, 5, 1000]],
    ['[rnan,r-NaN,rinf,r+INF,r-Infinity]', [NaN, NaN, Infinity, Infinity, -Infinity]],
    [`['a"',"b'",s(3)"a"\\",s(1)''',s(010)"0123456789"]`, ['a"', "b'", 'a"\\', "'", '0123456789']],
    [String.raw`'\a\b\t\n\v\f\r\\\'\"\u0041\101'`, '\x07\b\t\n\v\f\r\\\'"u0041101'],
    [String.raw`'\xc3\xA9'`, 'é'],
    [`u${ID.toUpperCase()}`, new Uuid(ID)],
    [
      `[d"2006-02-01T14:29:53Z",d'2006-02-01T14:29:53.25Z',d""]`,
      [TIME, TIME + 0.25, 0].map((s) => new LlsdDate(s)),
    ],
    [`[d"2006-02-01T15:29:53+01:00",d"2006-02-01T12:59:53-01:30"]`, Array(2).fill(new LlsdDate(TIME))],
    [String.raw`[l"x:\"y",l'x:y']`, [new Uri('x:"y'), new Uri('x:y')]],
    ['[b64"AP8=",b64"AP8",b16"00FF",b16"00ff"]', Array(4).fill(Uint8Array.of(0, 255))],
    ['[b(2)"""",b(0)"",b64""]', [Uint8Array.of(34, 34), Uint8Array.of(), Uint8Array.of()]],
    [' [ , i1 i2,,\r\n i3i4rinfi5, ] \n', [1, 2, 3, 4, Infinity, 5]],
    [`{ 'a' : i1 "b":i2,, s(1)"c":\t! , }`, { a: 1, b: 2, c: null }],
    [`{'a':i1,'a':i2}`, { a: 2 }],
  ])('reads %s', (input, value) => {
    expect(parse(input)).toStrictEqual(value);
  });

  test.each([
    ['', 0, /expected a value but found the end of the input/],
    [`{'a' i1}`, 5, /expected ':' but found 'i'/],
    [`{'a':i1 x 'b':i2}`, 8, /expected a key/],
    [`['é',?]`, 6, /expected a value but found '\?'/],
    ['[i1', 3, /expected '\]'/],
    ['i1 i2', 3, /nothing after the value/],
    ['i1.5', 2, /nothing after the value/],
    ['[i]', 2, /expected a digit/],
    ['[r1e]', 1, /"1e" is not a number/],
    ['[r]', 2, /expected a number/],
    [String.raw`'\xg0'`, 3, /two hex digits/],
    [String.raw`'\x4'`, 4, /two hex digits/],
    [`['abc`, 1, /never closed/],
    ['s(99999999999)"a"', 15, /only 2 remain/],
    [`s(1)"a'`, 6, /expected '"'/],
    [`[u${ID.replace('0', 'g')}]`, 1, /not a UUID/],
    ['[d"2006-02-29T00:00:00Z"]', 1, /not a date/],
    ['d"2006-02-01T24:00:00Z"', 0, /not a date/],
    ['d"2006-02-01"', 0, /not a date/],
    ['b64"A*"', 0, /not a base64 digit/],
    ['b64"AAAAA"', 0, /ends inside a byte/],
    ['b16"0"', 0, /ends inside a byte/],
    ['b85"a"', 0, /base 64 or 16/],
  ])('refuses %s', (input, offset, reason) => {
    expect(failure(input)).toMatchObject({ offset, reason: expect.stringMatching(reason) });
  });
});

describe('binary', () => {
  test('takes quoted strings and keys, and whitespace after the value', () => {
    expect(parse(bytesOf(`${HEADER}{\0\0\0\x02'a'"x\\n""a"'y\\t'}\n`))).toEqual({ a: 'y\t' });
  });

  test('binary values are copies, also of a Buffer', () => {
    const input = Buffer.from(format(Uint8Array.of(1), 'binary'));
    const value = parse(input);
    input.fill(0);
    expect(value).toStrictEqual(Uint8Array.of(1));
  });

  test.each([
    ['s\xff\xff\xff\xff', 1, /negative/],
    ['b\x7f\xff\xff\xffa', 1, /more than the 1 bytes that remain/],
    ['[\x7f\xff\xff\xff]', 1, /more than/],
    ['[\0\0\0\x02!]', 6, /expected a value/],
    ['[\0\0\0\x01!!]', 6, /expected '\]'/],
    ['{\0\0\0\x01!!}', 5, /expected a key/],
    ['{\0\0\0\0', 5, /expected '\}'/],
    ['r\0\0', 1, /expected 8 more bytes/],
    ['!!', 1, /nothing after/],
  ])('refuses %j', (input, offset, reason) => {
    expect(failure(bytesOf(input), { form: 'binary' })).toMatchObject({
      offset,
      reason: expect.stringMatching(reason),
    });
  });
});

describe('XML', () => {
  test.each([
    ['<undef/><boolean/><integer/><real></real><string/><array/><map/>', [null, false, 0, 0, '', [], {}]],
    ['<uuid/><date/><uri/><binary/>', [new Uuid(), new LlsdDate(0), new Uri(''), Uint8Array.of()]],
    [
      ['true', '1', 'TRUE', ' 1.0 '].map((text) => `<boolean>${text}</boolean>`).join(''),
      Array(4).fill(true),
    ],
    [['false', '0', '2', 'yes'].map((text) => `<boolean>${text}</boolean>`).join(''), Array(4).fill(false)],
    ['<integer>1.5</integer><integer> -0.5 </integer><integer>4294967296</integer>', [1, 0, 4294967296]],
    [
      '<real>1e3 </real><real>NaN</real><real>-inf</real><real>Infinity</real>',
      [1000, NaN, -Infinity, Infinity],
    ],
    [`<uuid> ${ID}\n</uuid><date> 2006-02-01T14:29:53Z </date>`, [new Uuid(ID), new LlsdDate(TIME)]],
    [
      '\n <string> a </string> <uri> b </uri> <map> <key> c </key> <undef/> </map>',
      [' a ', new Uri(' b '), { ' c ': null }],
    ],
    ['<string>&lt;&gt;&amp;&apos;&quot;&#13;&#x1F600;\r\n</string>', ['<>&\'"\r😀\n']],
    ['<!-- x --><?p q?><string>a<!-- x -->b<![CDATA[<&]]></string>', ['ab<&']],
    [
      '<binary encoding="base64">A P\n8=\n</binary><binary encoding="base16">00 fF</binary>',
      Array(2).fill(Uint8Array.of(0, 255)),
    ],
    [
      '<map><key/><integer>1</integer><key>a</key><undef/><key>a</key><real>2</real></map>',
      [{ '': 1, a: 2 }],
    ],
    [
      '<new>x<integer>1</integer></new><String>a</String><map><key>k</key><new/></map>',
      [null, null, { k: null }],
    ],
  ])('reads %s', (items, value) => {
    expect(parse(xml(`<array>${items}</array>`))).toStrictEqual(value);
  });

  test('an empty document is undef, and a DOCTYPE without entities is skipped', () => {
    expect(parse('<llsd/>')).toBe(null);
    expect(parse('<!DOCTYPE llsd SYSTEM "llsd.dtd"><llsd><real>1</real></llsd>')).toBe(1);
  });

  test.each([
    [`<!DOCTYPE llsd [<!ENTITY a "b">]>${xml('')}`, /declares entities/],
    [xml('<string>&nbsp;</string>'), /undefined entity/],
    [xml('<string>&constructor;</string>'), /undefined entity/],
    [xml('<string>&#0;</string>'), /malformed XML/],
    [xml('<string>\x01</string>'), /malformed XML/],
    [xml('<array></map>'), /malformed XML/],
    [`${xml('')}x`, /malformed XML/],
    ['<llsd><array>', /unclosed tag/],
    ['<html/>', /expected <llsd>/],
    [xml('<undef/><undef/>'), /second value/],
    [xml('<array>x</array>'), /found the text "x"/],
    [xml('<undef>x</undef>'), /cannot hold/],
    [xml('<string><b/></string>'), /expected text/],
    [xml('<map><undef/></map>'), /expected <key>/],
    [xml('<map><key>a</key></map>'), /"a" has no value/],
    [xml('<array><key>a</key></array>'), /found <key>/],
    [xml('<integer>nan</integer>'), /not an integer/],
    [xml('<real>0x10</real>'), /not a number/],
    [xml('<uuid>1</uuid>'), /not a UUID/],
    [xml('<date>today</date>'), /not a date/],
    [xml('<binary encoding="base85"/>'), /base64 or base16/],
  ])('refuses %s', (input, reason) => {
    expect(failure(input).reason).toMatch(reason);
  });

  test('an offset counts bytes, up to the end of the tag at fault', () => {
    const before = '<? LLSD/XML ?>\n<llsd><map><key>家😀</key><real>x</real>';
    expect(failure(`${before}</map></llsd>`).offset).toBe(Buffer.byteLength(before));
  });

  test.each([0, 1, 2, 3, 4, 5, 6, 7, 8])(
    'a long document is read whole, and its offsets hold (shifted by %d)',
    (shift) => {
      const before = `<llsd><array>${' '.repeat(shift)}<string>${'😀家\r\n'.repeat(12_000)}</string>`;
      expect(parse(`${before}</array></llsd>`)).toEqual(['😀家\n'.repeat(12_000)]);
      expect(failure(`${before}<key>a</key>`).offset).toBe(Buffer.byteLength(`${before}<key>`));
      expect(failure(Buffer.concat([Buffer.from(before), bytesOf('\xff')])).offset).toBe(
        Buffer.byteLength(before),
      );
    },
  );

  test('invalid UTF-8 is refused where it is', () => {
    expect(failure(bytesOf(xml('<string>\xff</string>'))).message).toBe('XML must be UTF-8, at byte 14');
  });
});

describe('detection', () => {
  test.each([
    `${HEADER}i\0\0\0\x07`,
    '<?llsd/binary?>\ni\0\0\0\x07',
    ' \n<?  LLSD/Notation\t?> i7',
    `<? LLSD/XML ?>\n<?xml version="1.0" ?>${xml('<integer>7</integer>')}`,
    `\r\n<?xml version="1.0" encoding="UTF-8"?>\r\n${xml('<integer>7</integer>')}\r\n`,
    '\xef\xbb\xbfi7',
  ])('%j', (input) => {
    expect(parse(bytesOf(input))).toBe(7);
    expect(parse(bytesOf(input).buffer)).toBe(7);
  });

  test('UTF-16 with a byte order mark is read in either order', () => {
    const bytes = Buffer.from(
      `\ufeff<?xml version="1.0" encoding="UTF-16"?>${xml('<string>é</string>')}`,
      'utf16le',
    );
    expect(parse(bytes)).toBe('é');
    expect(parse(bytes.swap16())).toBe('é');
    expect(failure(bytes.subarray(0, 5)).reason).toMatch(/not UTF-16/);
  });

  test('binary is never guessed, and a forced form must agree with the header', () => {
    expect(failure('i\0\0\0\x07').offset).toBe(1);
    expect(parse('i\0\0\0\x07', { form: 'binary' })).toBe(7);
    expect(failure(`${HEADER}!`, { form: 'notation' }).reason).toBe(
      'expected notation but the header says binary',
    );
  });

  test('a wrong argument is a TypeError', () => {
    expect(() => parse('!', { form: 'json' as never })).toThrow(TypeError);
    expect(() => parse(7 as never)).toThrow(TypeError);
  });
});

describe('bytes that are not UTF-8', () => {
  test.each([
    `{'\xe9':['a\\xff',l"\xe9"]}`,
    `${HEADER}{\0\0\0\x01k\0\0\0\x01\xe9[\0\0\0\x02s\0\0\0\x02a\xffl\0\0\0\x01\xe9]}`,
  ])('are bytes in a string, and Latin-1 in a key or a URI', (input) => {
    expect(parse(bytesOf(input))).toStrictEqual({ é: [Uint8Array.of(97, 255), new Uri('é')] });
  });

  test.each(['\xef\xbf', '\xf0\x9f\x98', '\xed\xa0\x80', '\xc0\x80', '\xef\xbf\xbd\xff'])('%j', (run) => {
    expect(parse(bytesOf(`'${run}'`))).toStrictEqual(bytesOf(run));
  });
});

describe.each(FORMS)('%s', (form) => {
  test('__proto__ is an ordinary key', () => {
    const map = parse(format(JSON.parse('{"__proto__":{"isAdmin":true}}'), form));
    expect(Object.getPrototypeOf(map)).toBe(Object.prototype);
    expect(Object.entries(map!)).toEqual([['__proto__', { isAdmin: true }]]);
  });

  test('256 levels are read, and the next is refused where it opens', () => {
    expect(parse(format(nested(256), form))).toEqual(nested(256));
    const [start, opener] = {
      notation: ['', '['],
      binary: [HEADER, '[\0\0\0\x01'],
      xml: ['<llsd>', '<array>'],
    }[form];
    const { reason, offset } = failure(start + opener.repeat(100_000));
    expect(reason).toBe('nesting is deeper than 256 levels');
    expect(offset).toBe(start.length + opener.length * (form === 'xml' ? 257 : 256));
  });
});

test('unknown XML elements count as nesting', () => {
  expect(failure(`<llsd>${'<x>'.repeat(1000)}`).reason).toMatch(/nesting/);
});

test.each([
  ['2078-04-22T16:59:47.650219Z', 3417872387.650219],
  ['1969-12-31T23:59:59.999Z', -0.001],
])('the date %s is the nearest double', (text, seconds) => {
  expect(parse(`d"${text}"`)).toStrictEqual(new LlsdDate(seconds));
});
