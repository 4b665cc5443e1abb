// Decides when a time slice is over.
//
// Compiled code counts `registers.fuel` down at calls and loop back edges, and calls `refuel` when it
// runs out. That happens often, so that V8 has seen the call before it optimizes a loop, and does not
// have to throw the optimized code away at the first one. The clock is read far more rarely.
//
// A pause moves every function on the stack to a form that V8 has yet to warm up, and deoptimizes it the
// first time. So a slice that is due waits a little for a check that has as much room on the stack as any
// that it has seen, which is one in the outermost code that is looping.
import { registers, type Call } from './call.js';
import { Reason, unwinding } from './unwind.js';

/** A prime, so that a loop with several checks runs out at each of them in turn. */
export const FUEL = 127;
const REFILLS_PER_CLOCK_READ = 16;
/** The room that a slice insists on falls ever faster, so it is never more than about 4 ms overdue. */
const PATIENCE_MS = 0.33;
const NEVER_ENOUGH = 0x3fff_ffff;

export const slice = {
  /** When the slice ends, by `performance.now()`. */
  deadline: Infinity,
  refills: 0,
  /** The most room that a check has had in this slice, and how much one needs to end it. */
  mostRoom: 0,
  enoughRoom: NEVER_ENOUGH,
  /** Ends the slice at every check. It is how the tests reach every point at which code can be suspended. */
  isAlwaysOver: false,
};

export function startSlice(deadline: number, isAlwaysOver: boolean): void {
  slice.deadline = deadline;
  slice.isAlwaysOver = isAlwaysOver;
  slice.refills = isAlwaysOver ? 0 : REFILLS_PER_CLOCK_READ;
  slice.mostRoom = 0;
  slice.enoughRoom = NEVER_ENOUGH;
  registers.fuel = isAlwaysOver ? 0 : FUEL;
}

/** Makes the next check end the slice. */
export function endSlice(): void {
  slice.deadline = -Infinity;
  registers.fuel = slice.refills = -1;
}

/** If this returns true the reason is stated, and the caller must unwind. */
export function refuel(room: Call): boolean {
  slice.refills += Math.min(registers.fuel >> 7, -1);
  registers.fuel = FUEL;
  if (room > slice.mostRoom) slice.mostRoom = room;
  return (slice.refills < 0 || room >= slice.enoughRoom) && shouldPause(room);
}

function shouldPause(room: Call): boolean {
  slice.refills = REFILLS_PER_CLOCK_READ;
  const overdue = slice.isAlwaysOver ? Infinity : performance.now() - slice.deadline;
  if (overdue < 0) return false;
  slice.enoughRoom = Math.ceil(slice.mostRoom + 1 - Math.min(2 ** (overdue / PATIENCE_MS), NEVER_ENOUGH)) | 0;
  if (room < slice.enoughRoom) return false;
  unwinding.reason = Reason.Pause;
  return true;
}

/**
 * Counts work done by native code, so that the next check reads the clock if it is due. A unit is about
 * 10 ns: a loop iteration, a table entry, or some 64 bytes copied.
 */
export function spend(units: number): void {
  registers.fuel = Math.max(registers.fuel - units, -0x1000000) | 0;
}

/** The check for a native function with a long loop. If it returns true, the function returns `keep(...)`. */
export function isSliceOver(units: number): boolean {
  spend(units);
  return registers.fuel < 0 && refuel(slice.mostRoom);
}
