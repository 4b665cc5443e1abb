// What the host holds in place of a script's function, table or thread.
// Invariant: within one script a value has one handle, which goes back in as the value itself.
import type { EventValue } from '../../events/values.js';
import { coroutineLibrary, statusOf } from '../../stdlib/coroutine.js';
import { getIndex, setIndex } from '../../vm/access.js';
import { firstResult, forAll, forOne, forTail, resultList, returnList, UNWIND } from '../../vm/call.js';
import type { Call, Result } from '../../vm/call.js';
import { LuauError } from '../../vm/errors.js';
import { toFunction } from '../../vm/metamethods.js';
import type { Table } from '../../vm/table.js';
import type { Thread } from '../../vm/thread.js';
import { keep, NativeRoutine, type Continuation } from '../../vm/unwind.js';
import type { LuauFunction, Value } from '../../vm/value.js';
import { currentScript, type ScriptServices } from '../services.js';
import { listToHost, toHost } from './to-host.js';
import { listToScript } from './to-script.js';
import { Refusal } from './walk.js';

/** A Luau function. Calling it runs it as a new fiber, and resolves to its first result. */
export interface ScriptFunction {
  (...args: unknown[]): Promise<EventValue>;
  /** The same, resolving to all of its results. */
  all(...args: unknown[]): Promise<EventValue[]>;
  /** Runs it at once and returns its first result. Throws if it would block. */
  sync(...args: unknown[]): EventValue;
}

/** A table or a thread, in place of a copy. */
export interface Ref {
  readonly type: 'table' | 'thread';
  /** A copy of `table[key]`. */
  get(key: unknown): EventValue;
  /** `table[key] = value` */
  set(key: unknown, value: unknown): void;
  /** Runs `table:method(...args)` as a new fiber, and resolves to its first result. */
  call(method: string, ...args: unknown[]): Promise<EventValue>;
  /** Resumes the thread from a new fiber. Resolves to all that it yields or returns, or rejects with its error. */
  resume(...args: unknown[]): Promise<EventValue[]>;
  status(): 'suspended' | 'running' | 'normal' | 'dead';
}

type Held = LuauFunction | Table | Thread;

const STEP = new NativeRoutine('', { levels: 0, isBoundary: false });
const FIBER_NAME = 'callback';

const handlesByScript = new WeakMap<ScriptServices, WeakMap<Held, object>>();
const originals = new WeakMap<object, { script: ScriptServices; value: Held }>();

function handleFor<T extends object>(value: Held, make: (script: ScriptServices) => T): T {
  const script = currentScript();
  let handles = handlesByScript.get(script);
  if (handles === undefined) handlesByScript.set(script, (handles = new WeakMap()));
  let handle = handles.get(value) as T | undefined;
  if (handle === undefined) {
    handles.set(value, (handle = make(script)));
    originals.set(handle, { script, value });
  }
  return handle;
}

/** What a handle of the current script stands for. Another script's function is just a host function. */
export function originalOf(handle: object): Value {
  const original = originals.get(handle);
  if (original?.script === currentScript()) return original.value;
  if (handle instanceof ScriptRef) throw new Refusal(`it is a ref to a ${handle.type} of another script`);
  return undefined;
}

function runAtOnce(script: ScriptServices, fn: LuauFunction, args: unknown[]): unknown {
  const [result] = script.runAtOnce(
    fn,
    script.vm.enter(() => listToScript(args)),
  );
  return script.vm.enter(() => toHost(result, 'result'));
}

async function runForOne(script: ScriptServices, fn: LuauFunction, args: unknown[]): Promise<unknown> {
  const [result] = await script.runAsFiber(
    FIBER_NAME,
    fn,
    script.vm.enter(() => listToScript(args)),
  );
  return script.vm.enter(() => toHost(result, 'result'));
}

async function runForAll(script: ScriptServices, fn: LuauFunction, args: unknown[]): Promise<unknown[]> {
  const results = await script.runAsFiber(
    FIBER_NAME,
    fn,
    script.vm.enter(() => listToScript(args)),
  );
  return script.vm.enter(() => listToHost(results));
}

export function callbackFor(fn: LuauFunction): ScriptFunction {
  return handleFor(fn, (script) =>
    Object.assign((...args: unknown[]) => runForOne(script, fn, args), {
      all: (...args: unknown[]) => runForAll(script, fn, args),
      sync: (...args: unknown[]) => runAtOnce(script, fn, args),
    }),
  );
}

export function refFor(value: Table | Thread): Ref {
  return handleFor(value, (script) => new ScriptRef(script, value));
}

function andThen(call: Call, result: Result, next: Continuation): Result {
  return result === UNWIND ? keep(STEP, next) : next(call, result);
}

function callMethod(call: Call, table: Value, name: Value, ...args: Value[]): Result {
  return andThen(call, getIndex(forOne(call), table, name), (call, found) => {
    const method = firstResult(found);
    if (method === undefined)
      throw new LuauError(`attempt to call missing method '${String(name)}' of table`);
    return toFunction(method)(forTail(call), table, ...args);
  });
}

function resumeOrRaise(call: Call, ...args: Value[]): Result {
  const resume: LuauFunction = coroutineLibrary.resume;
  return andThen(call, resume(forAll(call), ...args), (call, input) => {
    const [isOk, ...values] = resultList(input);
    if (isOk === false) throw new LuauError(values[0], 0);
    return returnList(call, values);
  });
}

class ScriptRef implements Ref {
  readonly #script: ScriptServices;
  readonly #value: Table | Thread;

  constructor(script: ScriptServices, value: Table | Thread) {
    this.#script = script;
    this.#value = value;
  }

  get type(): Ref['type'] {
    return this.#value.type;
  }

  get(key: unknown): unknown {
    return runAtOnce(this.#scriptFor('get', 'table'), getIndex, [this, key]);
  }

  set(key: unknown, value: unknown): void {
    runAtOnce(this.#scriptFor('set', 'table'), setIndex, [this, key, value]);
  }

  async call(method: string, ...args: unknown[]): Promise<unknown> {
    return runForOne(this.#scriptFor('call', 'table'), callMethod, [this, method, ...args]);
  }

  async resume(...args: unknown[]): Promise<unknown[]> {
    return runForAll(this.#scriptFor('resume', 'thread'), resumeOrRaise, [this, ...args]);
  }

  status(): ReturnType<Ref['status']> {
    return this.#scriptFor('status', 'thread').hasEnded ? 'dead' : statusOf(this.#value as Thread);
  }

  #scriptFor(method: string, type: Ref['type']): ScriptServices {
    if (this.type !== type)
      throw new TypeError(`${method}() needs a ref to a ${type}, not to a ${this.type}`);
    return this.#script;
  }
}
