// Puts a thread's saved frames into words.
import type { Thread } from './thread.js';
import type { Frame } from './unwind.js';

/** How the chunk name of every built-in module starts. To a script, their code is as good as native. */
export const BUILT_IN_PREFIX = '[raffia]/';

export function isBuiltInFrame(frame: Frame): boolean {
  return frame.routine.source?.startsWith(BUILT_IN_PREFIX) === true;
}

/** The first frame from `frame` outwards that is the script's own. */
export function nearestScriptFrame(frame: Frame | undefined): Frame | undefined {
  while (frame !== undefined && (frame.routine.source === undefined || isBuiltInFrame(frame))) {
    frame = frame.parent;
  }
  return frame;
}

/** `FILE:LINE: `, or nothing for native code. A built-in module has the position of its caller. */
export function positionOf(frame: Frame | undefined): string {
  if (frame !== undefined && isBuiltInFrame(frame)) frame = nearestScriptFrame(frame);
  return frame?.routine.source === undefined ? '' : `${frame.routine.source}:${frame.line}: `;
}

/** The text of `debug.traceback`, from `level` outwards. */
export function formatTraceback(thread: Thread, level = 0): string {
  const lines = [...thread.levels()]
    .slice(level)
    .filter((frame) => frame.routine.source !== undefined && !isBuiltInFrame(frame))
    .map(({ routine, line }) => `${routine.source}:${line}${routine.name && ` function ${routine.name}`}\n`);
  return lines.join('');
}
