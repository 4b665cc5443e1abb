// `LL.setdtor`: a proxy that stands for a value, and has a function run when it is no longer needed.
// Invariant: only the script holds the proxy, so nothing here keeps it from being collected.
import { getIndex, setIndex } from '../../vm/access.js';
import { checkFunction, checkString } from '../../vm/arguments.js';
import * as arithmetic from '../../vm/arithmetic.js';
import { forTail, returnThree, type Call, type OneResult, type Result } from '../../vm/call.js';
import { toText } from '../../vm/coerce.js';
import { LuauError, OperatorError } from '../../vm/errors.js';
import { iterators, Proxied, unproxied } from '../../vm/loops.js';
import { Metamethod } from '../../vm/meta.js';
import { findMetamethod, toFunction } from '../../vm/metamethods.js';
import { concatenate, equal, lengthOf, lessOrEqual, lessThan } from '../../vm/operators.js';
import { Table } from '../../vm/table.js';
import { typeName, Userdata, type LuauFunction, type Value } from '../../vm/value.js';
import { currentScript } from '../services.js';
import { lockedMetatable } from '../values/library.js';

const TARGET = '_target';

let metatable: Table | undefined;

function forward(operator: (call: Call, a: Value, b: Value) => OneResult): LuauFunction {
  return (call, a, b) => operator(forTail(call), unproxied(a), unproxied(b));
}

function iterate(call: Call, proxy?: Value): Result {
  const target = unproxied(proxy);
  const handler = findMetamethod(target, Metamethod.iter);
  if (handler !== undefined) return toFunction(handler)(forTail(call), target);
  if (typeof target === 'function' || findMetamethod(target, Metamethod.call) !== undefined) return target;
  if (target instanceof Table) return returnThree(call, iterators.next, target, undefined);
  throw new OperatorError(`attempt to iterate over a ${typeName(target)} value`);
}

function makeMetatable(): Table {
  return lockedMetatable({
    __index: (call, proxy, key) =>
      key === TARGET
        ? ((proxy as Userdata).payload as Proxied).target
        : getIndex(forTail(call), unproxied(proxy), key),
    __newindex: (call, proxy, key, value) => {
      if (key === TARGET) throw new LuauError(`the ${TARGET} of a setdtor proxy is read-only`);
      return setIndex(forTail(call), unproxied(proxy), key, value);
    },
    __call: (call, proxy, ...args) => toFunction(unproxied(proxy))(forTail(call), ...args),
    __iter: iterate,
    __len: forward(lengthOf),
    __tostring: forward(toText),
    __eq: forward(equal),
    __lt: forward(lessThan),
    __le: forward(lessOrEqual),
    __concat: forward(concatenate),
    __add: forward(arithmetic.add),
    __sub: forward(arithmetic.subtract),
    __mul: forward(arithmetic.multiply),
    __div: forward(arithmetic.divide),
    __idiv: forward(arithmetic.floorDivide),
    __mod: forward(arithmetic.remainder),
    __pow: forward(arithmetic.exponentiate),
    __unm: forward(arithmetic.negate),
  });
}

export function setdtor(_call: Call, ...args: Value[]): Value {
  const description = checkString(args[0], 1, 'setdtor', args.length);
  const destructor = checkFunction(args[2], 3, 'setdtor', args.length);
  const proxy = new Userdata((metatable ??= makeMetatable()), new Proxied(args[1]));
  const script = currentScript();
  const runSoon = script.addDestructor(description, destructor, args[1]);
  // The registry is the script's own: one that outlived it would keep the whole script alive.
  const { libraryState } = script.vm;
  if (!libraryState.has(setdtor))
    libraryState.set(setdtor, new FinalizationRegistry<() => void>((run) => run()));
  (libraryState.get(setdtor) as FinalizationRegistry<() => void>).register(proxy, runSoon);
  return proxy;
}
