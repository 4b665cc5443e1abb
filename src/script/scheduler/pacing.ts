// Keeps the garbage collector's pauses short, once they have begun to hold up the host's event loop.
//
// V8 lets its young generation grow to 16 MB, and takes 40 ms over it when a script keeps all that it allocates.
// So scripts then get an allowance: a slice in which they can allocate about that much, and a collection when
// they have. It follows how long those collections take, and creeps back up until it has no effect.
// Invariant: nothing is measured or collected until two turns close together have been long.
import { detectHeapProbe } from './heap.js';

const LONG_TURN_MS = 18;
const TURNS_PER_LONG_TURN = 100;
const COLLECTION_MS = 3;
const LEAST_ALLOWANCE = 1 << 19;
/** About what a script can allocate in a whole slice. */
const FULL_ALLOWANCE = 1 << 24;
const GROWTH_PER_TURN = 1.02;

let isWanted = true;
let turnsSinceLong = Infinity;
let allowance = FULL_ALLOWANCE;
let heapAfterCollection = Infinity;

/** For a thread that serves only scripts, where it would slow them and help no one. */
export function stopPacing(): void {
  isWanted = false;
}

/** How much of its full length the next slice may have. */
export function shareOfSlice(): number {
  return allowance / FULL_ALLOWANCE;
}

/** Is told how long a turn of the event loop took, and how much of that was in scripts. */
export function noteTurn(turnMs: number, scriptMs: number): void {
  // A run of the host's own long turns counts once, or a host that is always busy would starve its scripts.
  const isLong = turnMs > LONG_TURN_MS;
  const counts = isLong && (turnsSinceLong > 0 || scriptMs > turnMs / 2);
  if (isWanted && counts && turnsSinceLong < TURNS_PER_LONG_TURN) allowance = LEAST_ALLOWANCE;
  else allowance = Math.min(allowance * GROWTH_PER_TURN, FULL_ALLOWANCE);
  turnsSinceLong = isLong ? 0 : turnsSinceLong + 1;
}

/** Collects the young generation, if the allowance is used up. */
export function collectIfDue(): void {
  const probe = allowance < FULL_ALLOWANCE ? detectHeapProbe() : undefined;
  if (probe?.collectYoung === undefined) return;
  const heap = probe.usedBytes();
  heapAfterCollection = Math.min(heapAfterCollection, heap);
  const allocated = heap - heapAfterCollection;
  if (allocated < allowance) return;
  const start = performance.now();
  probe.collectYoung();
  const fitting = (allocated * COLLECTION_MS) / (performance.now() - start);
  allowance = Math.max(LEAST_ALLOWANCE, Math.min(fitting, allowance));
  heapAfterCollection = probe.usedBytes();
}
