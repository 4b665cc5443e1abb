// Decides when a time slice is over.
//
// Compiled code counts `registers.fuel` down at calls and loop back edges, and calls `refuel` when it
// runs out. That happens often, so that V8 has seen the call before it optimizes a loop, and does not
// have to throw the optimized code away at the first one. The clock is read far more rarely.
import { registers } from './call.js';
import { Reason, unwinding } from './unwind.js';

/** A prime, so that a loop with several checks runs out at each of them in turn. */
const FUEL = 127;
const REFILLS_PER_CLOCK_READ = 16;

export const slice = {
  /** When the slice ends, by `performance.now()`. */
  deadline: Infinity,
  refills: 0,
  /** Ends the slice at every check. It is how the tests reach every point at which code can be suspended. */
  isAlwaysOver: false,
};

export function startSlice(deadline: number, isAlwaysOver: boolean): void {
  slice.deadline = deadline;
  slice.isAlwaysOver = isAlwaysOver;
  slice.refills = isAlwaysOver ? 0 : REFILLS_PER_CLOCK_READ;
  registers.fuel = isAlwaysOver ? 0 : FUEL;
}

/** Makes the next check end the slice. */
export function endSlice(): void {
  slice.deadline = -Infinity;
  registers.fuel = slice.refills = -1;
}

/** If this returns true the reason is stated, and the caller must unwind. */
export function refuel(): boolean {
  slice.refills += registers.fuel >> 7;
  registers.fuel = FUEL;
  return slice.refills < 0 && isPastDeadline();
}

function isPastDeadline(): boolean {
  slice.refills = REFILLS_PER_CLOCK_READ;
  if (!slice.isAlwaysOver && performance.now() < slice.deadline) return false;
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
  return registers.fuel < 0 && refuel();
}
