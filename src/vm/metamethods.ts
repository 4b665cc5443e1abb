// Finds and calls metamethods.
import { firstResult, forOne, forTail, UNWIND, type Call, type OneResult, type Result } from './call.js';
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
  if (typeof callee === 'function') return callee;
  return (call: Call, ...args: Value[]): Result => {
    const handler = findMetamethod(callee, Metamethod.call);
    if (typeof handler !== 'function') throw new OperatorError(`attempt to call a ${typeName(callee)} value`);
    return handler(forTail(call), callee, ...args);
  };
}

/** Calls a metamethod for one result. */
export function callMetamethod(call: Call, handler: Value, a: Value, b: Value): OneResult {
  const result = toFunction(handler)(forOne(call), a, b) as OneResult;
  return result === UNWIND ? keep(METAMETHOD, passFirst) : result;
}

/** Goes on from `result` with `finish`: at once, or once the call that is unwinding has returned. */
export function andThen(result: OneResult, finish: (value: Value) => Value): OneResult {
  return result === UNWIND ? keep(METAMETHOD, (_call, input) => finish(firstResult(input))) : finish(result);
}
