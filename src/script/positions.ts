// Finds the script's own place among a thread's frames.
// Invariant: no position that a script or a report shows lies in a built-in module.
import type { Call, Result, UNWIND } from '../vm/call.js';
import { running } from '../vm/running.js';
import { Link, type Thread } from '../vm/thread.js';
import { keep, NativeRoutine, Reason, unwind, type Frame } from '../vm/unwind.js';

/** How the chunk name of every built-in module starts. */
export const BUILT_IN_PREFIX = '[raffia]/';

const LOOK = new NativeRoutine('', { isBoundary: false });

export function isScriptFrame({ routine: { source } }: Frame): boolean {
  return source !== undefined && !source.startsWith(BUILT_IN_PREFIX);
}

/** The innermost saved frame of `thread` that is the script's own. */
export function findScriptFrame(thread: Thread): Frame | undefined {
  let frame = thread.top;
  while (frame !== undefined && !isScriptFrame(frame)) frame = frame.parent;
  return frame;
}

/** The same, in the thread that it was resuming when it blocked, if that has one. */
export function findBlockedFrame(thread: Thread): Frame | undefined {
  const { child } = thread;
  const isWithin = child !== undefined && child.link < Link.Fiber;
  return (isWithin ? findBlockedFrame(child) : undefined) ?? findScriptFrame(thread);
}

/**
 * For a native function that must know who called it: it returns what this returns, and `next` gets
 * the nearest frame of the script's own. `frame.routine.source` is that chunk's name.
 */
export function withCaller(next: (call: Call, caller: Frame | undefined) => Result): typeof UNWIND {
  unwind(Reason.Inspect);
  return keep(LOOK, (call) => next(call, findScriptFrame(running.thread)));
}
