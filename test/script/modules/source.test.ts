import { expect, test } from 'vitest';
import { decodeSource, SourceError } from '../../../src/script/modules/source.js';

const TEXT = "print('é😀')\nreturn [[\n]]\n";
const BYTES = Buffer.from(TEXT).toString('latin1');
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['text', TEXT],
  ['text with a mark', `\ufeff${TEXT}`],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16 LE', utf16(`\ufeff${TEXT}`)],
  ['UTF-16 BE', utf16(`\ufeff${TEXT}`).swap16()],
  ['UTF-16 LE without a mark', utf16(TEXT)],
  ['UTF-16 BE without a mark', utf16(TEXT).swap16()],
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['CR', TEXT.replaceAll('\n', '\r')],
])('%s reads like a clean file', (_form, source) => {
  expect(decodeSource(source)).toBe(BYTES);
});

test('a #! line is blanked, so that lines keep their numbers', () => {
  expect(decodeSource(utf16(`\ufeff#!/usr/bin/env raffia\r\n${TEXT}`))).toBe(`\n${BYTES}`);
});

test('bytes of a legacy code page pass unchanged', () => {
  expect(decodeSource(Buffer.from("return '\x80\xe9\xff'", 'latin1'))).toBe("return '\x80\xe9\xff'");
});

test.each([
  [Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'latin1'), 'binary file'],
  [utf16(`\ufeff${TEXT}`).subarray(0, -1), 'cut short'],
  [Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), 'UTF-32'],
  [utf16(`\ufeff${TEXT}`).toString(), 'UTF-16 read as UTF-8'],
])('what is no source is refused with the cause (%#)', (source, cause) => {
  expect(() => decodeSource(source)).toThrow(SourceError);
  expect(() => decodeSource(source)).toThrow(cause);
});
