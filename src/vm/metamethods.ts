// Finds and calls metamethods.
import { refuel } from './budget.js';
import {
  firstResult,
  forOne,
  forTail,
  registers,
  UNWIND,
  type Call,
  type OneResult,
  type Result,
} from './call.js';
import { OperatorError } from './errors.js';
import type { FieldKey } from './fields.js';
import { Metamethod } from './meta.js';
import { running } from './running.js';
import { Table } from './table.js';
import { keep, NativeRoutine, type Continuation } from './unwind.js';
import { typeName, Userdata, Vector, type LuauFunction, type Value } from './value.js';

/** The frame between an operator and its metamethod. Blocking calls cross it; `coroutine.yield` does not. */
export const METAMETHOD = new NativeRoutine('', { levels: 0 });

const passFirst: Continuation = (_call, input) => firstResult(input);

export function metatableOf(value: Value): Table | undefined {
  if (value instanceof Table) return value.meta.metatable;
  if (typeof value === 'string') return running.vm.stringMetatable;
  if (value instanceof Userdata) return value.metatable;
  return value instanceof Vector ? running.vm.vectorMetatable : undefined;
}

export function findMetamethod(value: Value, key: FieldKey): Value {
  return metatableOf(value)?.getField(key);
}

/** The function that calling `callee` runs. For anything that cannot be called, it raises. */
export function toFunction(callee: Value): LuauFunction {
  return typeof callee === 'function' ? callee : callerOf(callee);
}

// Apart from `toFunction`, since a function that makes a closure allocates on every call.
function callerOf(callee: Value): LuauFunction {
  return (call: Call, ...args: Value[]): Result => {
    const handler = findMetamethod(callee, Metamethod.call);
    if (typeof handler !== 'function') throw new OperatorError(`attempt to call a ${typeName(callee)} value`);
    return handler(forTail(call), callee, ...args);
  };
}

/** Calls a metamethod for one result. It checks the time slice, as the code that it calls may not. */
export function callMetamethod(call: Call, handler: Value, a: Value, b: Value): OneResult {
  if (--registers.fuel < 0 && refuel(call)) return callMetamethodLater(handler, a, b);
  return callMetamethodNow(call, handler, a, b);
}

function callMetamethodLater(handler: Value, a: Value, b: Value): typeof UNWIND {
  return keep(METAMETHOD, (call) => callMetamethodNow(call, handler, a, b));
}

function callMetamethodNow(call: Call, handler: Value, a: Value, b: Value): OneResult {
  const result = toFunction(handler)(forOne(call), a, b) as OneResult;
  return result === UNWIND ? keep(METAMETHOD, passFirst) : result;
}

/** Goes on from `result` with `finish`: at once, or once the call that is unwinding has returned. */
export function andThen(result: OneResult, finish: (value: Value) => Value): OneResult {
  return result === UNWIND ? finishLater(finish) : finish(result);
}

function finishLater(finish: (value: Value) => Value): typeof UNWIND {
  return keep(METAMETHOD, (_call, input) => finish(firstResult(input)));
}
