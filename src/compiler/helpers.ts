// All that generated code can name outside itself, besides constants and the prototypes of its closures.
import { getFarField, getField, getIndex, getMethod, setField, setIndex } from '../vm/access.js';
import * as arithmetic from '../vm/arithmetic.js';
import { refuel } from '../vm/budget.js';
import {
  firstResult,
  registers,
  resultAt,
  resultList,
  returnList,
  returnNone,
  returnPrefixed,
  returnThree,
  returnTwo,
  returnValues,
  UNWIND,
} from '../vm/call.js';
import { toText } from '../vm/coerce.js';
import { getGlobal, setGlobal } from '../vm/environment.js';
import { trimmed } from '../vm/indexes.js';
import { checkLoopBound, openCall, openIpairs, openLoop, openPairs } from '../vm/loops.js';
import { NO_METATABLE } from '../vm/meta.js';
import { toFunction } from '../vm/metamethods.js';
import { numberToText } from '../vm/number-text.js';
import { concatenate, equal, lengthOf, lessOrEqual, lessThan, payForJoined } from '../vm/operators.js';
import { power } from '../vm/power.js';
import { running } from '../vm/running.js';
import { Table } from '../vm/table.js';
import { addFrame, Frame, raiseThrown, type Routine } from '../vm/unwind.js';
import { typeName, typeOf, Vector, type Value } from '../vm/value.js';
import { floatBits } from '../vm/vector.js';

/** Each by its own name, which spares unoptimized code a look-up. */
const { abs, ceil, floor, sqrt, sin, cos, tan, exp, log } = Math;
export const MATH = { abs, ceil, floor, sqrt, sin, cos, tan, exp, log };

export const HELPERS = {
  ...arithmetic,
  power,
  resultAt,
  resultList,
  returnList,
  returnNone,
  returnPrefixed,
  returnThree,
  returnTwo,
  returnValues,
  ...MATH,
  floatBits,
  fround: Math.fround,
  fromCharCode: String.fromCharCode,
  NO_METATABLE,
  Table,
  Vector,
  running,
  trimmed,
  checkLoopBound,
  concatenate,
  equal,
  getFarField,
  getField,
  getGlobal,
  getIndex,
  getMethod,
  lengthOf,
  lessOrEqual,
  lessThan,
  numberToText,
  openCall,
  openIpairs,
  openLoop,
  openPairs,
  payForJoined,
  setField,
  setGlobal,
  setIndex,
  toFunction,
  toText,
  typeName,
  typeOf,

  /** Ends a list constructor with the values of `...` or of a call, from index `first`. */
  setTail(table: Table, first: number, values: readonly Value[]): void {
    for (let i = 0; i < values.length; i++) table.setNumber(first + i, values[i]);
  },
};

/** What a function finds when it is entered at the head of a loop. It takes `saved` away at once. */
export const reentry = { call: 0, saved: undefined as unknown[] | undefined, skip: 0 };

/** What the code around a function's statements uses. */
export const ALWAYS_IMPORTED = {
  registers,
  /** V8 cannot inline through a Proxy. It would copy this rare call into every loop, which slows compiling. */
  refuel: new Proxy(refuel, {}),
  reentry,
  firstResult,

  /** A frame that was continued is the outermost of the next unwinding, so it goes straight back. */
  suspendAgain(frame: Frame, at: number): typeof UNWIND {
    frame.at = at;
    running.thread.push(frame);
    return UNWIND;
  },

  /** A rest parameter, since an array literal that held only numbers would turn integers into doubles. */
  suspend(routine: Routine, at: number, ...saved: unknown[]): typeof UNWIND {
    return addFrame(new Frame(routine, at, saved));
  },

  /** A frame that an exception has reached is never continued, so it saves no variables. */
  fail(thrown: unknown, routine: Routine, at: number, ...saved: unknown[]): typeof UNWIND {
    raiseThrown(thrown);
    return addFrame(new Frame(routine, at, saved));
  },
};

export type HelperName = keyof typeof HELPERS;
