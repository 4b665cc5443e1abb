import fc from 'fast-check';
import { LlsdDate, Uri, Uuid } from '../../src/llsd/index.js';

export const FORMS = ['notation', 'binary', 'xml'] as const;

/** One byte for each character, so that tests can spell any bytes. */
export const bytesOf = (latin1: string) => Uint8Array.from(latin1, (character) => character.charCodeAt(0));
export const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

export function nested(depth: number) {
  let value: unknown = 1;
  for (let level = 0; level < depth; level++) value = level % 2 ? [value] : { k: value };
  return value;
}

export function values(form: (typeof FORMS)[number]) {
  const awkward = fc.constantFrom(...`'"\\<>&]\r\n\t x\ufeff\ufffd\u0085\u2028é家😀`);
  const anyCharacter = fc.string({ unit: 'binary', minLength: 1, maxLength: 1 });
  const isCarried = (character: string) => form !== 'xml' || /^[^\p{Cc}\ufffe\uffff]$/u.test(character);
  const unit = fc.oneof(awkward, anyCharacter.filter(isCarried));
  const text = fc.oneof(fc.string(), fc.string({ unit }), fc.string({ unit, size: 'max', maxLength: 400 }));
  const key = fc.oneof(text, fc.constantFrom('', '__proto__', 'constructor', 'llsdType', '0'));
  const date = fc.date({ min: new Date('0001-01-01Z'), max: new Date('9999-12-31Z'), noInvalidDate: true });
  const scalar = fc.oneof(
    fc.constant(null),
    fc.boolean(),
    fc.integer(),
    fc.double(),
    text,
    fc.uint8Array(),
    fc.uuid().map((uuid) => new Uuid(uuid)),
    date.map((time) => new LlsdDate(time)),
    text.map((uri) => new Uri(uri)),
  );
  return fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      scalar,
      fc.array(tie('value'), { maxLength: 5 }),
      fc.array(fc.tuple(key, tie('value')), { maxLength: 5 }).map(Object.fromEntries),
    ),
  })).value;
}
