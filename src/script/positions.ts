// Finds the script's own place among a thread's frames.
// Invariant: no position that a script or a report shows lies in a built-in module.
import type { Call, Result, UNWIND } from '../vm/call.js';
import { running } from '../vm/running.js';
import { Link, type Thread } from '../vm/thread.js';
import { nearestScriptFrame } from '../vm/traceback.js';
import { keep, NativeRoutine, Reason, unwind, type Frame, type Routine } from '../vm/unwind.js';

const LOOK = new NativeRoutine('', { isBoundary: false });

/** The innermost saved frame that is the script's own, in `thread` or in a coroutine that it is resuming. */
export function findBlockedFrame(thread: Thread): Frame | undefined {
  const { child } = thread;
  const isWithin = child !== undefined && child.link < Link.Fiber;
  return (isWithin ? findBlockedFrame(child) : undefined) ?? nearestScriptFrame(thread.top);
}

/**
 * For a native function that must know who called it: it returns what this returns, and `next` gets
 * the nearest frame of the script's own. `frame.routine.source` is that chunk's name.
 */
export function withCaller(next: (call: Call, caller: Frame | undefined) => Result): typeof UNWIND {
  unwind(Reason.Inspect);
  return keep(LOOK, (call) => next(call, nearestScriptFrame(running.thread.top)));
}

/** Kept by routine and resume point, so that a million fibers from one line share one string. */
const places = new WeakMap<Routine, string[]>();

/** `FILE:LINE` */
export function placeOf({ routine, at }: Frame): string {
  let known = places.get(routine);
  if (known === undefined) places.set(routine, (known = []));
  return (known[at] ??= `${routine.source}:${routine.lineAt(at)}`);
}

/** The place of the running thread's nearest saved frame that is the script's own, or false. */
export function callerPlace(): string | false {
  const { top } = running.thread;
  const known = top && places.get(top.routine)?.[top.at];
  if (known !== undefined) return known;
  const frame = nearestScriptFrame(top);
  return frame !== undefined && placeOf(frame);
}
