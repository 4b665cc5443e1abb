// Decides when a time slice is over.
//
// Compiled code counts `registers.fuel` down at calls and loop back edges, and calls `refuel` when it
// runs out. That happens often, so that V8 has seen the call before it optimizes a loop, and does not
// have to throw the optimized code away at the first one. The clock is read far more rarely.
//
// A pause moves every function on the stack to a form that V8 has yet to warm up, and deoptimizes it the
// first time. So a slice that is due waits a little for a check that has as much room on the stack as any
// that it has seen, which is one in the outermost code that is looping.
//
// Some steps take long and count for nothing, such as `==` on long strings. So a script's stride, the number of
// checks between two readings of the clock, follows how long they have been taking, and is short from the
// start if it has such strings.
import { registers, type Call } from './call.js';
import { running } from './running.js';
import { Reason, unwinding } from './unwind.js';
import type { VmHost } from './vm.js';

/** It runs out after 127 counts. That is a prime, so a loop with several checks runs out at each in turn. */
const FUEL = 126;
/** No check counts for more than this and one. */
const MOST_OVERDRAWN = 15;
const STRIDE_MS = 1;
/** The longest stride for a script without long strings, and for one with huge ones. */
export const LONGEST_STRIDE = 2047;
const HUGE_TEXT_STRIDE = 31;
/** Between the two, that many steps may each go over the script's longest string, and make this many bytes. */
const BYTES_PER_STRIDE = 1 << 27;
const HARMLESS_TEXT = BYTES_PER_STRIDE / LONGEST_STRIDE;
const BYTES_PER_MEMORY_CHECK = 1 << 23;
/**
 * The room that a slice insists on falls ever faster, so it is never more than about 4 ms overdue. One that is
 * shorter than a millisecond is meant to be, and waits far less.
 */
const PATIENCE_MS = 0.33;
const NEVER_ENOUGH = 0x3fff_ffff;

export const slice = {
  /** When the slice ends, by `performance.now()`. */
  deadline: Infinity,
  /** When the clock was last read. */
  readAt: 0,
  patienceMs: PATIENCE_MS,
  refills: 0,
  bytesRead: 0,
  /** The most room that a check has had in this slice, and how much one needs to end it. */
  mostRoom: 0,
  enoughRoom: NEVER_ENOUGH,
  /** Ends the slice at every check. It is how the tests reach every point at which code can be suspended. */
  isAlwaysOver: false,
};

export function startSlice(deadline: number, isAlwaysOver: boolean, stride: number): void {
  slice.deadline = deadline;
  slice.isAlwaysOver = isAlwaysOver;
  slice.readAt = performance.now();
  slice.mostRoom = 0;
  slice.patienceMs = PATIENCE_MS * Math.min(Math.max(deadline - slice.readAt, 0.1), 1) ** 2;
  slice.enoughRoom = NEVER_ENOUGH;
  startStride(isAlwaysOver ? 0 : stride);
  registers.fuel = registers.refill;
}

function startStride(stride: number): void {
  slice.refills = stride >> 7;
  registers.refill = Math.min(stride, FUEL);
}

/** Is told the length of each long string that the script gets. */
export function expectText(length: number): void {
  if (length <= HARMLESS_TEXT || length <= running.vm.longestText) return;
  running.vm.longestText = length;
  startStride((running.vm.stride = 0));
  registers.fuel = -1;
}

/** Is told of each huge string whose copy was put off. Any step could make that copy, so few fit in a stride. */
export function expectUnread(length: number): void {
  const { vm } = running;
  const bytes = Math.min(BYTES_PER_STRIDE, (vm.host.memoryLimit ?? Infinity) / 2);
  vm.affordableStride = Math.min(vm.affordableStride, Math.floor(bytes / length));
}

/** Makes the next check end the slice. */
export function endSlice(): void {
  slice.deadline = -Infinity;
  registers.fuel = slice.refills = -1;
}

/** If this returns true the reason is stated, and the caller must unwind. */
export function refuel(room: Call): boolean {
  const { fuel } = registers;
  slice.refills += Math.min(fuel >> 7, -1);
  // A loop with a count of its own leaves this one alone, and what was overdrawn is carried over. Otherwise
  // it could run out at the same inner check every time, and a slice would never learn of the outer ones.
  if (fuel < 0) registers.fuel = Math.max(registers.refill - (~fuel & MOST_OVERDRAWN), 0);
  if (room > slice.mostRoom) slice.mostRoom = room;
  return (slice.refills < 0 || room >= slice.enoughRoom) && shouldPause(room);
}

function shouldPause(room: Call): boolean {
  const { vm } = running;
  const now = performance.now();
  const fitting = (vm.stride + 1) * Math.min(STRIDE_MS / (now - slice.readAt), 2);
  const safe = Math.max(BYTES_PER_STRIDE / vm.longestText, HUGE_TEXT_STRIDE);
  startStride((vm.stride = Math.min(fitting, safe, vm.affordableStride) | 0));
  slice.readAt = now;
  const overdue = slice.isAlwaysOver ? Infinity : now - slice.deadline;
  if (overdue < 0 || (overdue < Infinity && extendSlice(vm.host))) return false;
  slice.enoughRoom =
    Math.ceil(slice.mostRoom + 1 - Math.min(2 ** (overdue / slice.patienceMs), NEVER_ENOUGH)) | 0;
  if (room < slice.enoughRoom) return false;
  unwinding.reason = Reason.Pause;
  return true;
}

function extendSlice(host: VmHost): boolean {
  const deadline = host.extendSlice?.();
  if (deadline !== undefined) slice.deadline = deadline;
  return deadline !== undefined;
}

/**
 * Counts work done by native code, so that the next check reads the clock if it is due. A unit is about
 * 10 ns: a loop iteration, a table entry, or some 64 bytes copied.
 */
export function spend(units: number): void {
  registers.fuel = Math.max(registers.fuel - units, -0x1000000) | 0;
}

/**
 * For native code that goes over any number of strings between two checks. V8 copies a joined string when it
 * is first read, so every few megabytes the host is asked about its memory, and may throw.
 */
export function spendOnReading(length: number): void {
  spend(length >> 6);
  if ((slice.bytesRead += length) < BYTES_PER_MEMORY_CHECK) return;
  slice.bytesRead = 0;
  running.vm.host.reserve?.(0);
}

/** Has V8 copy a joined string now, and not when it is first read. */
export function copyNow(text: string): string {
  expectText(text.length);
  // The byte is used, or reading it would be optimized away.
  spend((text.length >> 6) + text.charCodeAt(0));
  return text;
}

/** The check for a native function with a long loop. If it returns true, the function returns `keep(...)`. */
export function isSliceOver(units: number): boolean {
  spend(units);
  return registers.fuel < 0 && refuel(slice.mostRoom);
}
