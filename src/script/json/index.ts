// The module `json`.
import type { Library } from '../../stdlib/library.js';
import { perform } from '../../stdlib/resumable.js';
import { checkPresent, checkString } from '../../vm/arguments.js';
import { NativeRoutine } from '../../vm/unwind.js';
import { isTruthy } from '../../vm/value.js';
import { Decoder } from './decode.js';
import { encode } from './encode.js';

const ENCODE = new NativeRoutine('encode');
const DECODE = new NativeRoutine('decode');

export const jsonLibrary = {
  encode(_call, value, isPretty) {
    checkPresent(1, arguments.length - 1);
    return perform(ENCODE, encode(value, isTruthy(isPretty)));
  },

  decode(_call, text, nullValue) {
    const decoder = new Decoder(checkString(text, 1, 'decode', arguments.length - 1), nullValue);
    return perform(DECODE, decoder.decode());
  },
} satisfies Library;
