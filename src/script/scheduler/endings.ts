// How a fiber ends: its cleanups run, and then its results or its error go to whoever wants them.
// Invariant: every failure is raised somewhere, or else logged.
import type { LuauError } from '../../vm/errors.js';
import type { Table } from '../../vm/table.js';
import type { Value } from '../../vm/value.js';
import { CANCELLED, Failure } from './failures.js';
import { callBack, NOTHING_RARE, Waiters, type Fiber } from './fiber.js';
import type { Fibers } from './fibers.js';
import { closeThread, newThread, NO_RESULTS } from './threads.js';

/** The failure of a fiber whose thread has failed, unless it was only cancelled. */
export function blame({ thread, name, launchedAt }: Fiber): Failure | undefined {
  const error = thread.error as LuauError;
  if (error.value === CANCELLED) return undefined;
  const failure = Failure.of(error, thread);
  if (failure.fiber === undefined)
    Object.assign(failure, { fiber: name, launchedAt: launchedAt || undefined });
  return failure;
}

function tellOwner({ rare: { owner } }: Fiber, name: 'accept' | 'onEnd', news: Value): Value {
  return owner && callBack(owner.getString(name), owner, news);
}

/** Hands on a failure that no joiner takes. */
function report(fibers: Fibers, fiber: Fiber): void {
  const { failure, isReported } = fiber.rare;
  if (failure === undefined || isReported) return;
  fiber.ownRare().isReported = true;
  if (!tellOwner(fiber, 'accept', failure)) fibers.failMain(failure);
}

/** If every joiner is interrupted before it gets the error, the error is reported after all. */
export function joinersOf(fibers: Fibers, fiber: Fiber): Waiters {
  const rare = fiber.ownRare();
  return (rare.joiners ??= new Waiters(`fiber.join(${fiber.name})`, () => {
    if (rare.heirs > 0 && --rare.heirs === 0) report(fibers, fiber);
    return undefined;
  }));
}

function bury(fibers: Fibers, fiber: Fiber): void {
  const { joiners } = fiber.rare;
  fibers.setStatus(fiber, 'dead');
  fibers.names.release(fiber);
  fibers.removeLive(fiber);
  if (joiners?.first === undefined) report(fibers, fiber);
  else fiber.ownRare().heirs = fibers.wakeAll(joiners);
  tellOwner(fiber, 'onEnd', fiber);
  fibers.setAwaited(fiber, false);
}

/**
 * Goes on from the end of a fiber's body, or of one of its cleanups. With neither a failure nor results, it
 * was cancelled. Each cleanup has a thread of its own, so that it can fail or be abandoned alone.
 */
export function conclude(fibers: Fibers, fiber: Fiber, failure?: Failure, results?: Table): void {
  if (results === NO_RESULTS && fiber.rare === NOTHING_RARE) return bury(fibers, fiber);
  const rare = fiber.ownRare();
  if (failure !== undefined) {
    if (rare.failure === undefined) rare.failure = failure;
    else fibers.instance.life.warnOf(failure);
  } else if (!rare.isInCleanups) {
    if (results === undefined) rare.isCancelled = true;
    else rare.results = results;
  }
  rare.isInCleanups = true;
  rare.trouble = undefined;
  const cleanup = rare.cleanups?.pop();
  if (cleanup === undefined) {
    rare.storage = undefined;
    return bury(fibers, fiber);
  }
  fiber.bind(newThread(cleanup, []));
  fibers.makeFirst(fiber);
}

/** Ends a fiber where it is, without running any more of its code but its cleanups. `main` itself lives on. */
export function abandon(fibers: Fibers, fiber: Fiber): void {
  fibers.unpark(fiber);
  fibers.withdraw(fiber, true);
  fibers.makeRunning(fiber);
  closeThread(fiber.thread);
  if (fiber !== fibers.main) conclude(fibers, fiber);
}
