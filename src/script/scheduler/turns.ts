// Shares the host's event loop among all scripts, of whichever runtime.
// Invariant: between two turns of the loop, scripts run for one slice in all, however many they are.
import { nextTurn } from '../../events/next-turn.js';
import { Fifo } from './collections.js';
import { collectIfDue, noteTurn, pacedSliceMs } from './pacing.js';

export interface Task {
  /** Runs until it has nothing to do, or until `deadline`, by `performance.now()`. Never throws. */
  runUntil(deadline: number): void;
}

export const SLICE_MS = 8;
/** For a script that has the thread to itself, where only a signal can be waiting for the event loop. */
export const LONE_SLICE_MS = 100;
/** However many tasks wait, each gets at least this much, so that it gets something done. */
const SHORTEST_SHARE_MS = 0.25;

const settled = Promise.resolve();
const waiting = new Fifo<Task>();
const urgent = new Fifo<Task>();
/** When the current slice ends. `undefined` if no script has run since the loop last turned. */
let sliceEnd: number | undefined;
let sliceStart = 0;
let isRunComing = false;

/** Has `task` run soon: in a microtask while the slice lasts, or else after the loop has turned. */
export function schedule(task: Task, isUrgent = false): void {
  (isUrgent ? urgent : waiting).push(task);
  if (isRunComing) return;
  isRunComing = true;
  void settled.then(runTasks);
}

function runTasks(): void {
  if (sliceEnd === undefined) {
    sliceStart = performance.now();
    collectIfDue();
    sliceEnd = performance.now() + Math.min(SLICE_MS, pacedSliceMs());
    nextTurn(onTurn);
  }
  while (waiting.size + urgent.size > 0) {
    const now = performance.now();
    // `isRunComing` stays set, so `onTurn` goes on from here.
    if (now >= sliceEnd) return;
    const queue = urgent.size > 0 ? urgent : waiting;
    const share = Math.max(SLICE_MS / queue.size, SHORTEST_SHARE_MS);
    queue.shift()!.runUntil(Math.min(now + share, sliceEnd));
  }
  isRunComing = false;
}

function onTurn(): void {
  noteTurn(performance.now() - sliceStart);
  sliceEnd = undefined;
  if (isRunComing) runTasks();
}
