// An error, together with where it began, on its way to a joiner, to `main` or to the host.
// Invariant: however often it is raised again, the value and the report stay those of the first time.
import { show } from '../../events/values.js';
import { asString } from '../../vm/coerce.js';
import { RelayedError, type LuauError } from '../../vm/errors.js';
import { Table } from '../../vm/table.js';
import type { Thread } from '../../vm/thread.js';
import { formatTraceback } from '../../vm/traceback.js';
import { typeName, Userdata, type Value } from '../../vm/value.js';
import { ScriptError, type ScriptErrorKind } from '../errors.js';
import { decodeText, encodeText, toHost } from '../values/index.js';
import { lockedMetatable } from '../values/library.js';
import { smallToHost } from '../values/to-host.js';

/** A stack overflow's traceback is cut down to this many lines at each end. */
const TRACEBACK_END_LINES = 20;

/** Luau's error for an allocation that is refused. A script that ends with it has reached a limit. */
export const OUT_OF_MEMORY = 'not enough memory';

/** `coroutine.wrap` puts a position before it. */
export function isOutOfMemory(value: Value): boolean {
  return typeof value === 'string' && (value === OUT_OF_MEMORY || value.endsWith(`: ${OUT_OF_MEMORY}`));
}

/** `fiber.cancelled` */
export const CANCELLED = new Userdata(lockedMetatable({ __tostring: () => 'fiber.cancelled' }));

export type Convert = (value: Value) => unknown;

/** All of its text is bytes. */
export class Failure extends Userdata {
  fiber: string | undefined = undefined;
  launchedAt: string | undefined = undefined;

  constructor(
    readonly kind: ScriptErrorKind,
    readonly value: Value,
    readonly traceback: string | undefined,
    readonly cause?: unknown,
  ) {
    super(undefined);
  }

  /** `thread` still has the frames that raised `error`. */
  static of(error: LuauError, thread: Thread): Failure {
    if (error instanceof RelayedError) return error.origin as Failure;
    const kind = isOutOfMemory(error.value) ? 'limit' : 'runtime';
    return new Failure(kind, error.value, tracebackOf(thread), error.cause);
  }

  toLuauError(): LuauError {
    return new RelayedError(this.value, this.cause, this);
  }

  /** Call it inside `vm.enter`. `message` is text. */
  toScriptError(message: string, convert: Convert = toHost): ScriptError {
    const text = (bytes: string | undefined) => (bytes ? decodeText(bytes) : undefined);
    return new ScriptError(this.kind, message, {
      value: tryToHost(convert, this.value, message),
      fiber: text(this.fiber),
      traceback: text(this.traceback),
      launchedAt: text(this.launchedAt),
      cause: this.cause,
    });
  }
}

export const CANCELLATION = new Failure('runtime', CANCELLED, undefined);

/** The script's own calls in `thread`, after those in the coroutines that it is resuming. */
export function tracebackOf(thread: Thread): string {
  const inner = thread.child === undefined ? '' : `${tracebackOf(thread.child)}\n`;
  const lines = (inner + formatTraceback(thread)).split('\n').filter((line) => line !== '');
  const skipped = lines.length - 2 * TRACEBACK_END_LINES;
  if (skipped > 1) lines.splice(TRACEBACK_END_LINES, skipped, `... ${skipped} more calls`);
  return lines.join('\n');
}

function tryToHost(convert: Convert, value: Value, otherwise: unknown): unknown {
  try {
    return convert(value);
  } catch {
    return otherwise;
  }
}

/** Puts any value into words without running script code. Call it inside `vm.enter`. Returns bytes. */
export function describeValue(value: Value): string {
  if (typeof value !== 'object' && typeof value !== 'function')
    return asString(value) ?? String(value ?? 'nil');
  const message = value instanceof Table ? asString(value.getString('message')) : undefined;
  const copy =
    value instanceof Table && message === undefined ? tryToHost(smallToHost, value, undefined) : undefined;
  return message ?? (copy === undefined ? `a ${typeName(value)} value` : encodeText(show(copy)));
}

/** For the log, which is where an error goes that nobody can be given. */
export function formatReport({ message, fiber, launchedAt, traceback }: ScriptError): string {
  const origin = fiber && `\n  in fiber '${fiber}'${launchedAt ? `, launched at ${launchedAt}` : ''}`;
  return message + (origin ?? '') + (traceback?.replace(/^/gm, '  ').replace(/^/, '\n') ?? '');
}
