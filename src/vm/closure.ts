// What can be learned about a function value.
//
// A compiled closure carries no description, which keeps making one cheap. To learn about it we call it
// with no room on the stack: it unwinds before its first statement, and the frame tells all.
import type { Environment } from './environment.js';
import { isBuiltInFrame } from './traceback.js';
import { dropFrames, unwinding, type Frame, type Routine } from './unwind.js';
import type { LuauFunction } from './value.js';

/** How the JavaScript name of every compiled closure starts. */
export const CLOSURE_PREFIX = 'luau$';

/** The routine of a compiled function. Its frames save the closure first, and its Environment second. */
export interface Prototype extends Routine {
  readonly source: string;
  readonly line: number;
  readonly parameterCount: number;
  readonly isVararg: boolean;
}

export interface ClosureInfo {
  readonly prototype: Prototype;
  readonly closure: LuauFunction;
  readonly environment: Environment;
}

/** `undefined` for a native frame, and for a built-in module's, whose globals no script may reach. */
export function describeFrame(frame: Frame): ClosureInfo | undefined {
  const { routine, saved, closure } = frame;
  if (closure === undefined || isBuiltInFrame(frame)) return undefined;
  return { prototype: routine as Prototype, closure, environment: saved[1] as Environment };
}

/** `undefined` for a native function. */
export function describeClosure(fn: LuauFunction): ClosureInfo | undefined {
  if (!fn.name.startsWith(CLOSURE_PREFIX)) return undefined;
  fn(0);
  const frame = unwinding.outermost as Frame;
  dropFrames();
  return describeFrame(frame);
}
