// Messages: the map of `pump` and `data` that each frame holds, and how each role spells it.
// Invariant: a payload that is made here is one that the peer can read.

import { isMap, typeOf } from '../events/values.js';
import { formatIn, type Dialect } from '../llsd/format.js';
import { LlsdError, parse } from '../llsd/index.js';
import { decodeText, findInvalidUtf8 } from '../llsd/utf8.js';
import { MAX_DEPTH } from '../llsd/values.js';
import { LeapError } from './error.js';
import { MAX_FRAME_BYTES } from './frames.js';

export interface Message {
  pump: string;
  data: unknown;
}

const COMMON = {
  maxBytes: MAX_FRAME_BYTES,
  // Scripts in the viewer send -0 as an integer.
  hasNegativeZero: false,
  // Python fails on a date that its calendar lacks.
  hasAnyDate: false,
  isOpaque: (container: object) => typeOf(container) === 'other',
};
/** python-llsd reads 200 levels and no more. */
export const TO_PLUGIN: Dialect = { ...COMMON, form: 'binary', maxDepth: 200, hasNonFiniteReals: true };
/** The viewer may fail on NaN or an infinity, and it kills the plugin for any frame that it fails on. */
export const TO_HOST: Dialect = {
  ...COMMON,
  form: 'notation',
  maxDepth: MAX_DEPTH,
  hasNonFiniteReals: false,
};

export function encodeMessage({ pump, data }: Message, dialect: Dialect): Uint8Array {
  if (typeof pump !== 'string') throw new LeapError(`a pump's name must be a string, not a ${typeof pump}`);
  try {
    return formatIn({ pump, data }, dialect);
  } catch (error) {
    if (!(error instanceof LlsdError)) throw error;
    const path = error.path?.replace(/^value\./, '');
    throw new LeapError(`cannot send an event on '${pump}': ${error.reason}, at ${path}`, { cause: error });
  }
}

export function decodeMessage(payload: Uint8Array, frameNumber: number): Message {
  let message: unknown;
  try {
    message = parse(payload);
  } catch (error) {
    if (!(error instanceof LlsdError)) throw error;
    throw new LeapError(`frame ${frameNumber}: ${error.message} of the payload`, { cause: error });
  }
  if (isMap(message) && Object.hasOwn(message, 'data')) {
    const { pump, data } = message;
    if (typeof pump === 'string') return { pump, data };
    // A string that is not UTF-8 was read as bytes, and must not cost the peer its connection.
    if (pump instanceof Uint8Array && findInvalidUtf8(pump) >= 0) {
      return { pump: decodeText(pump, 0, pump.length), data };
    }
  }
  throw new LeapError(`frame ${frameNumber}: expected a map with a string 'pump' and with 'data'`);
}

/** Equal for a `reqid` and for its copy that has been to the peer and back. */
export function reqidKey(reqid: unknown): string {
  return typeof reqid === 'object' || typeof reqid === 'string' ? JSON.stringify(reqid) : String(reqid);
}
