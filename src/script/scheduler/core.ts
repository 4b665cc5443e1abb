// The fibers as the modules in lib-scripts/ get them. `scheduler/core.luau` has the types.
// Invariant: only built-in modules can call these, so they check nothing but what a script can swap: waiters.
import { openLibrary, type Library } from '../../stdlib/library.js';
import { returnList, returnNone, UNWIND, type Call, type Result } from '../../vm/call.js';
import { MAX_NESTING, resumeThread } from '../../vm/driver.js';
import { LuauError } from '../../vm/errors.js';
import { fieldKey } from '../../vm/fields.js';
import { running } from '../../vm/running.js';
import { Table } from '../../vm/table.js';
import { Link, type Thread } from '../../vm/thread.js';
import { addFrame, Frame, NativeRoutine, Reason, unwind, type Input } from '../../vm/unwind.js';
import type { LuauFunction, Value } from '../../vm/value.js';
import { callerPlace } from '../positions.js';
import { abandon, joinersOf } from './endings.js';
import type { Errand } from './errands.js';
import type { Failure } from './failures.js';
import { StandIn, STEP_CALL, Waiters, type Blocker, type Fiber, type FiberKind } from './fiber.js';
import { currentFiber, currentFibers, RUN } from './fibers.js';
import { endTurn, giveWay, startTurn } from './loop.js';
import { describeAll, describeDeadlock, printAll, statusOf } from './reports.js';
import { Request } from './requests.js';
import { ALL, newThread, ownerOf, pause } from './threads.js';

type Site = string | false;

function checkWaiters(value: Value): Waiters {
  if (value instanceof Waiters) return value;
  throw new LuauError('this is not a queue, a lock or an event that its own class has made');
}

function checkpoint(): undefined | typeof UNWIND {
  const fiber = currentFiber();
  if (fiber?.rare.trouble === undefined) return undefined;
  // The loop raises the trouble when it next resumes the fiber, so this call never returns.
  currentFibers().makeFirst(fiber);
  return unwind(Reason.Block);
}

function enter(): Fiber | typeof UNWIND {
  const fiber = currentFibers().current();
  return fiber.rare.trouble === undefined ? fiber : (checkpoint() as typeof UNWIND);
}

function suspend(_call: Call, fiber: Fiber, blocker: Blocker): Result {
  currentFibers().suspend(fiber, blocker);
  return unwind(Reason.Block);
}

/** The launch that is under way. It needs no frame of its own, since it goes on as soon as the stack is saved. */
let launchingThread: Thread | undefined;
let launchingName = '';

function finishLaunch(_call: Call, frame: Frame): Thread {
  const fibers = currentFibers();
  const thread = launchingThread!;
  launchingThread = frame.parent = undefined;
  fibers.setAwaited(fibers.spawn(thread, 'launched', launchingName, callerPlace()), true);
  return thread;
}

const LAUNCH = new Frame(new NativeRoutine('', { isBoundary: false, resume: finishLaunch }), 0, []);

const waiting = {
  RUN,
  current: (): Fiber => currentFibers().current(),
  currentFiber,
  running: (): Value => currentFiber()?.handle ?? ownerOf(running.thread),
  fiberOf: (_call: Call, thread: Thread): Value => ownerOf(thread).fiber,
  checkpoint,
  enter,
  suspend,
  yield: (): Result => giveWay(),
  awaitErrand: (call: Call, fiber: Fiber, errand: Errand): Result =>
    suspend(call, (errand.receiver = fiber), errand),
  isIn: (_call: Call, fiber: Fiber, blocker: Blocker): boolean => fiber.blocker === blocker,
  isInRequest: (_call: Call, fiber: Fiber): boolean =>
    fiber.status === 'waiting' && fiber.blocker instanceof Request,
  release: (_call: Call, fiber: Fiber, blocker: Blocker): undefined =>
    void currentFibers().release(fiber, blocker),
  /** Returns whether it was waiting. */
  wake(_call: Call, fiber: Fiber): boolean {
    if (fiber.status !== 'waiting' && fiber.status !== 'parked') return false;
    currentFibers().unpark(fiber);
    currentFibers().makeReady(fiber);
    return true;
  },
  makeFirst: (_call: Call, fiber: Fiber): undefined => void currentFibers().makeFirst(fiber),
  withdraw: (_call: Call, fiber: Fiber): undefined => void currentFibers().withdraw(fiber, true),

  newWaiters: (_call: Call, what: string, withdraw: Value): Waiters => new Waiters(what, withdraw),
  rename: (_call: Call, waiters: Value, what: string): string => (checkWaiters(waiters).what = what),
  hasWaiters: (_call: Call, waiters: Value): boolean => checkWaiters(waiters).first !== undefined,
  waitIn(call: Call, value: Value): Result {
    const waiters = checkWaiters(value);
    const fiber = enter();
    if (fiber === UNWIND) return UNWIND;
    waiters.append(fiber);
    return suspend(call, fiber, waiters);
  },
  wakeFirst: (_call: Call, waiters: Value): Value => currentFibers().wakeFirst(checkWaiters(waiters)),
  wakeAll: (_call: Call, waiters: Value): number => currentFibers().wakeAll(checkWaiters(waiters)),
  standIn(_call: Call, waiters: Value, wake: LuauFunction): StandIn {
    const standIn = new StandIn(wake);
    checkWaiters(waiters).append(standIn);
    return standIn;
  },
  leave: (_call: Call, standIn: StandIn): undefined => void standIn.unlink(),
};

const living = {
  spawn: (_call: Call, kind: FiberKind, name: string, site: Site, fn: Value, ...args: Value[]): Fiber =>
    currentFibers().spawn(newThread(fn, args), kind, name, site),
  /** Makes `fiber.launch`, which has `check` look at any but the usual arguments. */
  makeLaunch(_call: Call, check: LuauFunction): LuauFunction {
    return (_call, name, fn, ...args) => {
      const isUsual = typeof name === 'string' && typeof fn === 'function';
      if (!isUsual && check(STEP_CALL, name, fn) === UNWIND) return UNWIND;
      // The caller's line is known only once its frame is saved.
      unwind(Reason.Inspect);
      launchingThread = newThread(fn, args);
      launchingName = name as string;
      return addFrame(LAUNCH);
    };
  },
  runNow(call: Call, thread: Thread, site: Site, ...args: Value[]): Result {
    if (running.nesting >= MAX_NESTING) throw new LuauError('C stack overflow');
    const fibers = currentFibers();
    const fiber = (thread.fiber as Fiber | undefined) ?? fibers.adopt(thread, 'task', site);
    fibers.unpark(fiber);
    startTurn(fibers, fiber);
    return endTurn(call, thread, resumeThread(call, thread, Link.Fiber, returnList(ALL, args) as Input));
  },
  setAwaited: (_call: Call, fiber: Fiber): undefined => void currentFibers().setAwaited(fiber, true),
  setKind: (_call: Call, fiber: Fiber, kind: FiberKind): Value => (fiber.kind = kind),
  setOwner: (_call: Call, fiber: Fiber, owner: Table): Value => (fiber.ownRare().owner = owner),
  storageOf: (_call: Call, fiber: Fiber): Table => (fiber.ownRare().storage ??= new Table()),
  defer: (_call: Call, fiber: Fiber, fn: Value): number => (fiber.ownRare().cleanups ??= []).push(fn),
  cancel: (_call: Call, fiber: Fiber): undefined => void currentFibers().cancel(fiber),
  abandon: (_call: Call, fiber: Fiber): undefined => void abandon(currentFibers(), fiber),
  joinersOf: (_call: Call, fiber: Fiber): Waiters => joinersOf(currentFibers(), fiber),
  markReported: (_call: Call, fiber: Fiber): boolean => (fiber.ownRare().isReported = true),
  listOthers: (): Table => Table.fromList(currentFibers().list().slice(1)),

  failMain: (_call: Call, failure: Failure): undefined => void currentFibers().failMain(failure),
  takeMainFailure(): Value {
    const { main, mainFailures } = currentFibers();
    if (mainFailures.size === 0) main.ownRare().trouble = undefined;
    return mainFailures.shift();
  },
  takeMainCleanup: (): Value => currentFibers().main.rare.cleanups?.pop(),
  restartMain(_call: Call, fn: Value): undefined {
    const fibers = currentFibers();
    fibers.restartMain(newThread(fn, []));
    fibers.makeFirst(fibers.main);
  },
  drive: (call: Call): Result => currentFibers().instance.loop.drive(call),
};

const reporting = {
  statusOf: (_call: Call, fiber: Fiber): string => statusOf(fiber, currentFiber()),
  // A pause saves the frames of all running threads.
  list: (): Result =>
    pause(() => Table.fromList(describeAll(currentFibers(), currentFiber()).map(Table.fromNames))),
  print_all(call: Call): Result {
    printAll(currentFibers());
    return returnNone(call);
  },
  deadlock: (): Failure => describeDeadlock(currentFibers()),
};

const CORE = { ...waiting, ...living, ...reporting, state: undefined, main: undefined } as unknown as Library;

export function openCore(): Table {
  const core = openLibrary(CORE);
  core.setField(fieldKey('state'), currentFibers());
  core.setField(fieldKey('main'), currentFibers().main);
  return core;
}
