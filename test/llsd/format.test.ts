import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { format, LlsdDate, LlsdError, parse, Uri, Uuid } from '../../src/llsd/index.js';
import { FORMS, nested, textOf } from './arbitraries.js';

const ID = '00112233-4455-6677-8899-aabbccddeeff';
const notation = (value: unknown) => textOf(format(value, 'notation'));

describe('one value in all three forms', () => {
  const value = {
    a: [null, true, -2, 1.5, "é'<"],
    u: new Uuid(ID),
    d: new LlsdDate('2006-02-01T14:29:53Z'),
    l: new Uri('x:y'),
    b: Uint8Array.of(0, 255),
  };

  test('notation', () => {
    expect(notation(value)).toBe(
      `{'a':[!,true,i-2,r1.5,'é\\'<'],'u':u${ID},'d':d"2006-02-01T14:29:53Z",'l':l"x:y",'b':b64"AP8="}`,
    );
  });

  test('XML', () => {
    expect(textOf(format(value, 'xml'))).toBe(
      '<?xml version="1.0" ?><llsd><map><key>a</key><array><undef/><boolean>true</boolean><integer>-2</integer>' +
        `<real>1.5</real><string>é'&lt;</string></array><key>u</key><uuid>${ID}</uuid><key>d</key>` +
        '<date>2006-02-01T14:29:53Z</date><key>l</key><uri>x:y</uri><key>b</key><binary>AP8=</binary></map></llsd>',
    );
  });

  test('binary', () => {
    const bytes = Buffer.from(format(value, 'binary'));
    const hex = `7b 00000005
      6b 00000001 61  5b 00000005 21 31 69 fffffffe 72 3ff8000000000000 73 00000004 c3a9273c 5d
      6b 00000001 75  75 00112233445566778899aabbccddeeff
      6b 00000001 64  64 0000407831f8d041
      6b 00000001 6c  6c 00000003 783a79
      6b 00000001 62  62 00000002 00ff 7d`;
    expect(bytes.toString('latin1', 0, 18)).toBe('<? LLSD/Binary ?>\n');
    expect(bytes.toString('hex', 18)).toBe(hex.replace(/\s/g, ''));
  });
});

test.each([
  [[0, 2 ** 31 - 1, -(2 ** 31), 2 ** 31, 7n], '[i0,i2147483647,i-2147483648,r2147483648,i7]'],
  [[-0, 1e21, 0.1, NaN, Infinity, -Infinity], '[r-0,r1e+21,r0.1,rnan,rinf,r-inf]'],
  [[undefined, { a: undefined }, Array(1)], "[!,{'a':!},[!]]"],
  [[new Uint8Array(), Buffer.from('a')], '[b(0)"",b64"YQ=="]'],
  [[new Date(1500), new URL('http://a/b c')], '[d"1970-01-01T00:00:01.500Z",l"http://a/b%20c"]'],
  [['\\"\n', new Uri(`'"`)], `['\\\\"\n',l"'\\""]`],
  [[Object.create(null), { llsdType: 'uri' }], "[{},{'llsdType':'uri'}]"],
  [runInNewContext('[{a: new Uint8Array(1)}, new Date(0)]'), `[{'a':b64"AA=="},d"1970-01-01T00:00:00Z"]`],
])('case %# is written as expected', (value, text) => {
  expect(notation(value)).toBe(text);
});

test('the classes of another copy of the package are known by llsdType', () => {
  class Foreign {
    constructor(
      readonly llsdType: string,
      readonly toString: () => string,
    ) {}
  }
  const texts = { uuid: ID, date: '2006-02-01T14:29:53Z', uri: 'x:y' };
  const value = Object.entries(texts).map(([type, text]) => new Foreign(type, () => text));
  expect(notation(value)).toBe(`[u${ID},d"2006-02-01T14:29:53Z",l"x:y"]`);
});

describe.each(FORMS)('%s refuses', (form) => {
  const cycle = { list: [] as unknown[] };
  cycle.list.push(cycle);

  test.each([
    [{ a: [1, () => {}] }, 'LLSD has no type for a function, at value.a[1]'],
    [{ 'a b': new Map() }, 'LLSD has no type for an instance of Map, at value["a b"]'],
    [Symbol(), 'LLSD has no type for a symbol, at value'],
    [[2n ** 60n + 1n], 'a real cannot hold this BigInt exactly, at value[0]'],
    [[new Date(NaN)], 'the Date is invalid, at value[0]'],
    [['\ud800'], 'the text holds U+D800, a lone surrogate, which UTF-8 cannot carry, at value[0]'],
    [cycle, 'the value contains itself, at value.list[0]'],
    [nested(257), 'nesting is deeper than 256 levels, at value.k[0].k'],
  ])('case %#', (value, message) => {
    expect(() => format(value, form)).toThrow(LlsdError);
    expect(() => format(value, form)).toThrow(message);
  });
});

test('XML escapes CR and refuses the other control characters', () => {
  expect(textOf(format('\r\n\t>', 'xml'))).toContain('<string>&#13;\n\t&gt;</string>');
  for (const text of ['\0', '\x1b', '\uffff', `${'a'.repeat(500)}\x0c`]) {
    expect(() => format({ text }, 'xml')).toThrow(/cannot carry, at value\.text$/);
  }
});

test('only the binary form carries a date outside the years 1 to 9999', () => {
  const date = new LlsdDate(1e12);
  expect(parse(format(date, 'binary'))).toStrictEqual(date);
  expect(() => format(date, 'notation')).toThrow(/years 1 to 9999/);
  expect(() => format(date, 'xml')).toThrow(/years 1 to 9999/);
});

test.each([
  [0.000001, '1970-01-01T00:00:00.000001Z'],
  [-0.25, '1969-12-31T23:59:59.750Z'],
  [0.9999999, '1970-01-01T00:00:01Z'],
  [951782400, '2000-02-29T00:00:00Z'],
  [253402300799.123, '9999-12-31T23:59:59.123Z'],
  [NaN, 'Invalid Date'],
])('the date %d is %s', (seconds, text) => {
  expect(String(new LlsdDate(seconds))).toBe(text);
});

test('the classes give their type and their text', () => {
  const values = [new Uuid(ID.toUpperCase()), new LlsdDate(new Date(1001)), new Uri('x:y')];
  expect(values.map((value) => value.llsdType)).toEqual(['uuid', 'date', 'uri']);
  expect(JSON.parse(JSON.stringify(values))).toEqual([ID, '1970-01-01T00:00:01.001Z', 'x:y']);
  expect(new LlsdDate(1.001).toDate()).toEqual(new Date(1001));
  expect(() => new Uuid('nope')).toThrow(LlsdError);
});
