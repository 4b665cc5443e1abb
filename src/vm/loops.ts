// What `for` loops need at run time, and the two iterators that they know by sight.
import {
  firstResult,
  forAll,
  resultAt,
  resultList,
  returnNone,
  returnTwo,
  UNWIND,
  type Call,
  type OneResult,
  type Result,
} from './call.js';
import { checkInteger, checkTable } from './arguments.js';
import { asNumber } from './coerce.js';
import { OperatorError } from './errors.js';
import { Metamethod } from './meta.js';
import { findMetamethod, METAMETHOD, toFunction } from './metamethods.js';
import { Table } from './table.js';
import { NO_ITEMS, Traversal } from './traversal.js';
import { keep, NativeRoutine, type Continuation, type Input } from './unwind.js';
import { typeName, Userdata, type LuauFunction, type Value } from './value.js';

/** `coroutine.yield` may cross the call of a loop's iterator. */
const ITERATOR_CALL = new NativeRoutine('', { levels: 0, isBoundary: false });
const NO_TABLE = new Table();

/** Kept between calls of `next`, so that each finds its place at once. */
const lastTraversal = new Traversal(NO_TABLE);

/** Lets go of the table that `next` last saw. */
export function forgetTraversal(): void {
  lastTraversal.seek(NO_TABLE, undefined);
}

/** The payload of a userdata that `next`, `pairs` and `ipairs` see through. */
export class Proxied {
  constructor(readonly target: Value) {}
}

export function unproxied(value: Value): Value {
  while (value instanceof Userdata && value.payload instanceof Proxied) value = value.payload.target;
  return value;
}

export const iterators = {
  next(call: Call, table?: Value, key?: Value): Result {
    lastTraversal.seek(checkTable(unproxied(table), 1, 'next', arguments.length - 1), key);
    const nextKey = lastTraversal.next();
    return nextKey === undefined ? undefined : returnTwo(call, nextKey, lastTraversal.value);
  },

  inext(call: Call, table?: Value, index?: Value): Result {
    const key = checkInteger(index, 2, '', arguments.length - 1) + 1;
    const value = checkTable(table, 1, '', arguments.length - 1).getNumber(key);
    return value === undefined ? returnNone(call) : returnTwo(call, key, value);
  },
};

export function checkLoopBound(value: Value, which: string): number {
  const bound = asNumber(value);
  if (bound !== undefined) return bound;
  throw new OperatorError(`invalid 'for' ${which} (number expected, got ${typeName(value)})`);
}

/**
 * The state of one generic `for`. Compiled code takes `items[index + 1]` itself for as long as that is
 * not nil, and calls `advance` for everything else. Each kind is a class, so that V8 inlines only its own step.
 */
interface Loop {
  readonly items: readonly Value[];
  value: Value;
  index: number;
  /** A loop with more than two variables puts a list here, for an iterator's results. */
  results?: Value[];
  /** Returns the first variable's next value, or nil at the end. Sets `value` and `index`. */
  advance(call: Call, index: number): OneResult;
}

class IpairsLoop implements Loop {
  value: Value = undefined;
  index = 0;

  constructor(
    private readonly table: Table,
    readonly items: readonly Value[],
  ) {}

  advance(_call: Call, index: number): Value {
    this.index = index + 1;
    return (this.value = this.table.getNumber(index + 1)) === undefined ? undefined : index + 1;
  }
}

class IteratorLoop implements Loop {
  readonly items = NO_ITEMS;
  value: Value = undefined;
  readonly index = 0;
  results: Value[] | undefined = undefined;

  constructor(
    private readonly iterator: LuauFunction,
    private readonly state: Value,
    private control: Value,
  ) {}

  advance(call: Call): OneResult {
    const result = this.iterator(forAll(call), this.state, this.control);
    return result === UNWIND ? this.keepCall() : this.accept(result);
  }

  private keepCall(): typeof UNWIND {
    return keep(ITERATOR_CALL, (_call, input) => this.accept(input));
  }

  private accept(result: Input): Value {
    const isSeveral = typeof result === 'symbol';
    if (this.results !== undefined) this.results = resultList(result);
    this.value = isSeveral ? resultAt(1) : undefined;
    return (this.control = isSeveral ? resultAt(0) : result);
  }
}

export function openPairs(table: Table): Loop {
  return new Traversal(table, table.array);
}

export function openIpairs(table: Table): Loop {
  return new IpairsLoop(table, table.array ?? NO_ITEMS);
}

/** Starts `for ... in subject, state, control`. */
export function openLoop(call: Call, subject: Value, state: Value, control: Value): Loop | typeof UNWIND {
  if (typeof subject === 'function') return openIterator(subject, state, control);
  if (subject instanceof Table && subject.meta.metatable === undefined) return openPairs(subject);
  const handler = findMetamethod(subject, Metamethod.iter);
  if (handler !== undefined) return openFromCall(call, handler, subject, METAMETHOD, openReturned);
  if (findMetamethod(subject, Metamethod.call) !== undefined) return openIterator(subject, state, control);
  if (subject instanceof Table) return openPairs(subject);
  throw new OperatorError(`attempt to iterate over a ${typeName(subject)} value`);
}

/** Starts `for ... in callee(subject)`. */
export function openCall(call: Call, callee: Value, subject: Value): Loop | typeof UNWIND {
  return openFromCall(call, callee, subject, ITERATOR_CALL, (call, result) => {
    const [iterator, state, control] = resultList(result);
    return openLoop(call, iterator, state, control);
  });
}

type Opener = (call: Call, result: Input) => Loop | typeof UNWIND;

function openFromCall(
  call: Call,
  callee: Value,
  subject: Value,
  routine: NativeRoutine,
  open: Opener,
): Loop | typeof UNWIND {
  const result = toFunction(callee)(forAll(call), subject);
  // A Loop is no Luau value, but the frame that receives it is the one that asked for it.
  return result === UNWIND ? keep(routine, open as Continuation) : open(call, result);
}

function openReturned(_call: Call, result: Input): Loop {
  const isSeveral = typeof result === 'symbol';
  const iterator = firstResult(result);
  if (iterator === undefined) throw new OperatorError('attempt to call a nil value');
  return openIterator(iterator, isSeveral ? resultAt(1) : undefined, isSeveral ? resultAt(2) : undefined);
}

export function openIterator(iterator: Value, state: Value, control: Value): Loop {
  if (state instanceof Table) {
    if (iterator === iterators.next && control === undefined) return openPairs(state);
    if (iterator === iterators.inext && control === 0) return openIpairs(state);
  }
  return new IteratorLoop(toFunction(iterator), state, control);
}
