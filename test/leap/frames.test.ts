import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameReader } from '../../src/leap/frames.js';
import { LeapError } from '../../src/leap/index.js';
import { bytesOf } from './support.js';

function readAll(...chunks: Uint8Array[]) {
  const reader = new FrameReader();
  const payloads = chunks.flatMap((chunk) => [...reader.read(chunk)]);
  reader.end();
  return payloads;
}

test('frames come out the same however the bytes are split', () => {
  const frames = fc.array(
    fc.tuple(fc.constantFrom('', ' ', '\r\n', '00'), fc.uint8Array({ maxLength: 600, size: 'max' })),
  );
  const property = fc.property(frames, fc.array(fc.nat(300), { minLength: 1 }), (frames, sizes) => {
    const parts = frames.flatMap(([gap, payload]) => [bytesOf(`${gap}${payload.length}:`), payload]);
    const bytes = new Uint8Array(Buffer.concat(parts));
    const chunks = [];
    for (let at = 0; at < bytes.length; at += chunks.at(-1)!.length) {
      chunks.push(bytes.subarray(at, at + 1 + sizes[chunks.length % sizes.length]));
    }
    expect(readAll(...chunks)).toEqual(frames.map(([, payload]) => payload));
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('a large frame may come one byte at a time', () => {
  const reader = new FrameReader();
  const payloads = [...reader.read(bytesOf('1000000:'))];
  const byte = Uint8Array.of(7);
  for (let count = 0; count < 1_000_000; count++) payloads.push(...reader.read(byte));
  expect(payloads.map((payload) => Buffer.alloc(1_000_000, 7).equals(payload))).toEqual([true]);
});

test('a claimed length allocates nothing', () => {
  const before = process.memoryUsage().arrayBuffers;
  const readers = Array.from({ length: 10 }, () => new FrameReader());
  for (const reader of readers) expect([...reader.read(bytesOf('67108864:abc'))]).toEqual([]);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(1_000_000);
});

test.each([
  [':', "frame 1: expected a length but found ':'"],
  ['1:!hello', "frame 2: expected a length but found 'h'"],
  ['-1:', "found '-'"],
  ['12\n', "expected ':' after the length but found 0x0a"],
  ['67108865', 'over the limit of 67108864 bytes'],
  [`${'0'.repeat(20)}1:!`, 'more than 20 digits'],
  ['12', 'the input ended inside the length'],
  ['12:', 'the input ended after 0 of 12 bytes'],
  ['12:abc', 'the input ended after 3 of 12 bytes'],
])('%j is refused', (input, message) => {
  expect(() => readAll(bytesOf(input))).toThrow(LeapError);
  expect(() => readAll(bytesOf(input))).toThrow(message);
});

test('a length may have 20 digits, and whitespace may end the input', () => {
  expect(readAll(bytesOf(`${'0'.repeat(19)}1:!\n`))).toEqual([bytesOf('!')]);
});
