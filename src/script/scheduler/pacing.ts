// Keeps the garbage collector from holding up the host's event loop, in two stages.
//
// While more than one turn in a hundred is long, slices are short, so that they add little to its pauses.
//
// That is not enough for a script that keeps all that it allocates: V8 lets its young generation grow to 16 MB, and
// then takes 40 ms over it. So if long turns keep coming, scripts get an allowance: a slice in which they can
// allocate about that much, and a collection when they have. It follows how long those collections take.
// Early collections also keep objects that would have died, and so can look needed for ever. Hence the term.
// Invariant: the heap is neither measured nor collected before the second stage.
import { detectHeapProbe } from './heap.js';

const LONG_TURN_MS = 18;
const TURNS_PER_LONG_TURN = 100;
const SHORT_SLICE_MS = 1;
/** Three long turns close together owe this much. */
const OWED_FOR_ALLOWANCE = 2.7 * TURNS_PER_LONG_TURN;
/** So many long turns in a row are not the collector's doing, and a host that is always busy must not starve scripts. */
const FUTILE_TURNS = 8;
const TERM_IN_TURNS = 2000;
const COLLECTION_MS = 3;
/** About as fast as a script can allocate. */
const BYTES_PER_MS = 1 << 22;
const LEAST_ALLOWANCE = 1 << 19;
/** With this much, V8 collects first. */
const FULL_ALLOWANCE = 1 << 24;
const GROWTH_PER_TURN = 1.02;

let isWanted = true;
/** How many more turns must be short to make up for the long ones. */
let turnsOwed = 0;
let longTurnsInRow = 0;
let allowance = Infinity;
let turnsOfTerm = 0;
let heapAfterCollection = Infinity;

/** For a thread that serves only scripts, where it would slow them and help no one. */
export function stopPacing(): void {
  isWanted = false;
}

/** The longest that the next slice may be. */
export function pacedSliceMs(): number {
  return Math.min(turnsOwed > TURNS_PER_LONG_TURN ? SHORT_SLICE_MS : Infinity, allowance / BYTES_PER_MS);
}

/** Is told how long each turn of the event loop took in which a script ran. */
export function noteTurn(milliseconds: number): void {
  longTurnsInRow = milliseconds > LONG_TURN_MS ? longTurnsInRow + 1 : 0;
  const isFutile = !isWanted || longTurnsInRow > FUTILE_TURNS;
  turnsOwed += longTurnsInRow > 0 ? TURNS_PER_LONG_TURN : -1;
  turnsOwed = isFutile ? 0 : Math.max(0, Math.min(turnsOwed, 4 * TURNS_PER_LONG_TURN));
  allowance *= GROWTH_PER_TURN;
  if (isFutile || allowance > FULL_ALLOWANCE || ++turnsOfTerm > TERM_IN_TURNS) allowance = Infinity;
  if (longTurnsInRow > 0 && turnsOwed > OWED_FOR_ALLOWANCE) [allowance, turnsOfTerm] = [LEAST_ALLOWANCE, 0];
}

/** Collects the young generation, if the allowance is used up. */
export function collectIfDue(): void {
  const probe = allowance < Infinity ? detectHeapProbe() : undefined;
  if (probe?.timeYoungCollection === undefined) return;
  const heap = probe.usedBytes();
  heapAfterCollection = Math.min(heapAfterCollection, heap);
  const allocated = heap - heapAfterCollection;
  if (allocated < allowance) return;
  const fitting = (allocated * COLLECTION_MS) / probe.timeYoungCollection();
  allowance = Math.max(LEAST_ALLOWANCE, Math.min(allowance, fitting));
  heapAfterCollection = probe.usedBytes();
}
