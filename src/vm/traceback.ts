// Puts a thread's saved frames into words.
import type { Thread } from './thread.js';
import type { Frame } from './unwind.js';

/** `FILE:LINE: `, or nothing for native code. */
export function positionOf(frame: Frame | undefined): string {
  return frame?.routine.source === undefined ? '' : `${frame.routine.source}:${frame.line}: `;
}

/** The text of `debug.traceback`, from `level` outwards. */
export function formatTraceback(thread: Thread, level = 0): string {
  const lines = [...thread.levels()]
    .slice(level)
    .filter(({ routine }) => routine.source !== undefined)
    .map(({ routine, line }) => `${routine.source}:${line}${routine.name && ` function ${routine.name}`}\n`);
  return lines.join('');
}
