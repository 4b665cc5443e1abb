// Errors on their way to a `pcall`, or to the end of their thread.
import type { Value } from './value.js';

/**
 * What a native function throws to raise a Luau error. It does not extend `Error`, whose stack capture
 * would cost more than the rest of the error put together.
 */
export class LuauError {
  constructor(
    public value: Value,
    /** Whose position goes before a string: 1 is the native function's caller, 0 is nobody's. */
    public level = 1,
    /** The host exception that began it, if any. */
    readonly cause?: unknown,
  ) {}
}

/** An error of the language itself, such as indexing nil: no native function is on the stack for it. */
export class OperatorError extends LuauError {}

/** An error that the scheduler carries from one place to another. No `coroutine.wrap` adds to it. */
export class RelayedError extends LuauError {
  constructor(
    value: Value,
    cause: unknown,
    /** What the scheduler knows of where it began. */
    readonly origin: object,
  ) {
    super(value, 0, cause);
  }
}

/**
 * The engine's own limits surface as exceptions wherever they are hit, and a script must see them as
 * Luau's errors. Anything else that is thrown is a fault of the VM or of a native function.
 */
export function toLuauError(thrown: unknown): LuauError {
  if (thrown instanceof LuauError) return thrown;
  const { name, message } = thrown instanceof Error ? thrown : new Error(String(thrown));
  if (/call stack|too much recursion/i.test(message)) return new OperatorError('stack overflow');
  if (name === 'RangeError' || name === 'InternalError') return new LuauError('not enough memory', 0);
  return new OperatorError(`internal error: ${message.replace(/[^ -~]/g, '?')}`, 1, thrown);
}
