// Lets a script call a function of the host's.
// Invariant: whatever the host throws or rejects with reaches the script as a Luau error, never as itself.
import { messageOf } from '../../events/errors.js';
import { isThenable } from '../../events/values.js';
import { returnList, type Call, type Result } from '../../vm/call.js';
import { LuauError } from '../../vm/errors.js';
import type { LuauFunction, Value } from '../../vm/value.js';
import { ScriptError } from '../errors.js';
import { currentScript, spendOnHost } from '../services.js';
import { makeArgumentReader } from './arguments.js';
import { markOf, type HostFunction, type HostFunctionOptions } from './host.js';
import { encodeText } from './text.js';
import { listToScript, toScript } from './to-script.js';

export interface NativeDescription extends HostFunctionOptions {
  readonly name: string;
  readonly original: HostFunction;
}

const natives = new WeakMap<HostFunction, LuauFunction>();
const descriptions = new WeakMap<LuauFunction, NativeDescription>();

/** What a native function throws for an exception of the host's, a `ConversionError` too. */
export function fromHostError(thrown: unknown): LuauError {
  if (thrown instanceof LuauError) return thrown;
  // The error of a callback has its position already.
  return new LuauError(encodeText(messageOf(thrown)), thrown instanceof ScriptError ? 0 : 1, thrown);
}

/** `undefined` unless `native` stands for a function of the host's. */
export function describeNative(native: LuauFunction): NativeDescription | undefined {
  return descriptions.get(native);
}

/** The same for all scripts, and every time. `key` is where the function was found. */
export function nativeFor(original: HostFunction, key: string): LuauFunction {
  let native = natives.get(original);
  if (native === undefined) {
    const description = describe(original, key);
    native = makeNative(description, false);
    natives.set(original, native);
    descriptions.set(native, description);
  }
  return native;
}

/** A function that gets its first argument as `this` too. */
export function methodFor(original: HostFunction, name: string): LuauFunction {
  return makeNative(describe(original, name), true);
}

function describe(original: HostFunction, key: string): NativeDescription {
  const mark = markOf(original);
  const { name, help, params }: HostFunctionOptions = mark?.kind === 'function' ? mark : {};
  const isName = /^[\p{L}_][\p{L}\d_.]*$/u.test(key);
  return { name: name ?? (isName ? key : original.name || 'host function'), help, params, original };
}

function makeNative({ name, params, original }: NativeDescription, isMethod: boolean): LuauFunction {
  const mark = markOf(original);
  const implementation = mark?.kind === 'function' ? mark.implementation : original;
  const readArguments = makeArgumentReader(name, params);
  const wantsSignal = params?.includes('signal') === true;
  const waitingIn = encodeText(name);
  const resultName = `${name}()`;

  const resolved = (call: Call, result: unknown): Result => {
    try {
      const mark = typeof result === 'object' && result !== null ? markOf(result) : undefined;
      if (mark?.kind !== 'multi') return toScript(result, resultName);
      return returnList(call, listToScript(mark.values, `${resultName} result`));
    } catch (thrown) {
      throw fromHostError(thrown);
    }
  };

  return (call: Call, ...values: Value[]): Result => {
    const controller = wantsSignal ? new AbortController() : undefined;
    let result: unknown;
    spendOnHost();
    try {
      const args = readArguments(values, controller?.signal);
      result = implementation.apply(isMethod ? args[0] : undefined, args);
      if (!isThenable(result)) return resolved(call, result);
    } catch (thrown) {
      throw fromHostError(thrown);
    }
    return currentScript().awaitHost(result, {
      waitingIn,
      resolved,
      rejected,
      abort: () => controller?.abort(),
    });
  };
}

function rejected(_call: Call, reason: unknown): never {
  throw fromHostError(reason);
}
