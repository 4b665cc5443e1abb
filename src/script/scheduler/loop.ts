// Gives the ready fibers their turns, and acts on how each turn ends.
// Invariant: between two ready fibers there is no promise and no turn of the host's event loop.
import { isSliceOver } from '../../vm/budget.js';
import { forOne, returnNone, returnTwo, UNWIND, type Call, type Result } from '../../vm/call.js';
import { Outcome, passThrough, resumeThread, resumingRoutine } from '../../vm/driver.js';
import { running } from '../../vm/running.js';
import { Link, type Thread } from '../../vm/thread.js';
import { keep, Reason, unwind, unwinding, type Input } from '../../vm/unwind.js';
import type { LuauFunction } from '../../vm/value.js';
import { decodeText } from '../values/text.js';
import { blame, conclude } from './endings.js';
import { CANCELLATION } from './failures.js';
import { callBack, Fiber, Waiters } from './fiber.js';
import { currentFibers, type Fibers } from './fibers.js';
import { whereIs } from './reports.js';
import { ALL, closeThread, inject, packResults, takeAwaitedErrand, WAIT } from './threads.js';

/** What a switch counts for towards the next look at the clock. */
const SWITCH_COST = 10;
/** Events wait for the scheduler to be idle, but not for more switches than this. */
const PATIENCE = 50;
/** A fiber that has caught this many cancellations is in a loop that it will never leave. */
const MAX_SWALLOWED = 10_000;

/** Marks a fiber that is to be resumed with the result of `fiber.yield`. */
const YIELD = new Waiters('');

/** `fiber.yield`. In a thread that the scheduler has resumed, it leaves no frame to save and resume. */
export function giveWay(): Result {
  const fibers = currentFibers();
  const fiber = fibers.current();
  if (fiber.rare.trouble === undefined) {
    fibers.makeReady(fiber);
    fiber.blocker = YIELD;
  } else {
    fibers.makeFirst(fiber);
  }
  unwind(Reason.Block);
  return running.thread.link === Link.Fiber ? UNWIND : awaitTurn(fibers, fiber);
}

function awaitTurn(fibers: Fibers, fiber: Fiber): Result {
  return keep(WAIT, () => fibers.hasOthers(fiber));
}

/** Arranges that the call in which a troubled fiber goes on raises. */
function deliverTrouble({ main, mainFailures, instance }: Fibers, fiber: Fiber): void {
  const { thread } = fiber;
  const rare = fiber.ownRare();
  if (fiber === main && mainFailures.size > 0) {
    inject(thread, mainFailures.shift()!);
    if (mainFailures.size === 0 && !rare.isCancelled) rare.trouble = undefined;
    return;
  }
  const count = rare.trouble!++;
  if (count === MAX_SWALLOWED) {
    const problem = `${whereIs(fiber)}: fiber '${fiber.name}' keeps catching its cancellation`;
    instance.logger.warning(`${decodeText(problem)}; ending it`);
  }
  if (count >= MAX_SWALLOWED) {
    // That leaves no `pcall` to catch it.
    closeThread(thread);
    thread.link = Link.Suspended;
  }
  inject(thread, CANCELLATION);
}

export function startTurn(fibers: Fibers, fiber: Fiber): void {
  if (fiber.rare.trouble !== undefined && !fiber.isPatient) deliverTrouble(fibers, fiber);
  fibers.makeRunning(fiber);
}

/** Acts on the end of a turn. A fiber that has blocked has said itself what it waits in. */
export function settle(fibers: Fibers, fiber: Fiber, outcome: Outcome, values: Input): void {
  if (outcome === Outcome.Returned) {
    conclude(fibers, fiber, undefined, packResults(values));
  } else if (outcome === Outcome.Failed) {
    conclude(fibers, fiber, blame(fiber));
  } else if (outcome === Outcome.Yielded) {
    const isParked = fiber.kind === 'adopted' && !fiber.isEnding && fiber.rare.trouble === undefined;
    if (isParked) fibers.park(fiber);
    else fibers.makeReady(fiber);
  }
}

const TURN = resumingRoutine('', endTurn);

/** Returns nothing, unless the thread of `main` has ended: then its failure or false, and its results. */
export function endTurn(call: Call, thread: Thread, outcome: Outcome): Result {
  if (outcome === Outcome.Passing) return passThrough(TURN, thread);
  const fibers = currentFibers();
  const fiber = thread.fiber as Fiber;
  if (outcome === Outcome.Blocked) {
    const errand = takeAwaitedErrand();
    if (errand !== undefined) fibers.suspendUnlessTroubled((errand.receiver = fiber), errand);
  } else if (fiber !== fibers.main || outcome === Outcome.Yielded) {
    settle(fibers, fiber, outcome, unwinding.values);
  } else if (outcome === Outcome.Returned) {
    return returnTwo(call, false, packResults(unwinding.values));
  } else {
    return blame(fiber) ?? false;
  }
  return undefined;
}

/** Where a step begins, or goes on after an unwinding. */
const enum Stage {
  Start,
  News,
  Turn,
}

export class Loop {
  /** Set whenever an errand or an event arrives. */
  mayHaveNews = false;
  #busyTurns = 0;
  /** The two functions of `scheduler/idle.luau`, which many scripts never need. */
  #attend: LuauFunction | undefined = undefined;
  #whenIdle: LuauFunction | undefined = undefined;

  constructor(private readonly fibers: Fibers) {}

  /** Runs fibers until the thread of `main` ends, and returns what `endTurn` does then. */
  drive(call: Call): Result {
    this.#busyTurns = 0;
    return this.#goOn(call, undefined);
  }

  #goOn(call: Call, result: Result): Result {
    while (result === undefined) result = this.#step(call, Stage.Start);
    return result === UNWIND ? this.#goOnLater() : result;
  }

  // These two are apart, since a function that makes a closure allocates on every call.

  #goOnLater(): Result {
    return keep(WAIT, (call, input) => this.#goOn(call, input));
  }

  #stepLater(stage: Stage): Result {
    return keep(WAIT, (call) => this.#step(call, stage));
  }

  /** Takes in what has come from the host, and runs the next fiber. */
  #step(call: Call, stage: Stage): Result {
    const { fibers } = this;
    if (stage === Stage.Start && isSliceOver(SWITCH_COST)) return this.#stepLater(Stage.News);
    if (this.mayHaveNews && stage !== Stage.Turn && this.#takeNews(call) === UNWIND)
      return this.#stepLater(Stage.Turn);
    const fiber = fibers.ready.first as Fiber | undefined;
    if (fiber === undefined) return this.#beIdle(call);
    if (this.#busyTurns <= PATIENCE) this.#busyTurns++;
    const isInYield = fiber.blocker === YIELD;
    startTurn(fibers, fiber);
    const { thread } = fiber;
    const input = isInYield ? fibers.hasOthers(fiber) : (returnNone(ALL) as Input);
    return endTurn(call, thread, resumeThread(call, thread, Link.Fiber, input));
  }

  #takeNews(call: Call): Result {
    const { errands, mailbox } = this.fibers.instance;
    if (errands.hasArrivals) this.#collect();
    if (!(this.mayHaveNews = mailbox.hasEvent)) return undefined;
    return (this.#attend ??= this.#findIdle('attend'))(forOne(call), this.#busyTurns > PATIENCE);
  }

  #beIdle(call: Call): Result {
    this.#busyTurns = 0;
    this.#whenIdle ??= this.#findIdle('whenIdle');
    return this.#whenIdle(forOne(call)) === UNWIND ? keep(WAIT, () => undefined) : undefined;
  }

  /** Delivers the timers and the host calls that are done. */
  #collect(): void {
    const { errands } = this.fibers.instance;
    for (let errand = errands.takeArrival(); errand !== undefined; errand = errands.takeArrival()) {
      if (errand.receiver instanceof Fiber) this.fibers.release(errand.receiver, errand);
      else callBack(errand.receiver);
    }
  }

  #findIdle(name: string): LuauFunction {
    return this.fibers.instance.builtIns.find('scheduler/idle', name);
  }
}
