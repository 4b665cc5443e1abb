// The module `kernel`: all that the scheduler in lib-scripts/ needs from the VM and from the host.
// Invariant: only built-in modules can require it, and it holds no script's state.
import type { Logger } from '../../events/logger.js';
import { causes } from '../../events/replies.js';
import type { Library } from '../../stdlib/library.js';
import { isSliceOver } from '../../vm/budget.js';
import { returnNone, returnThree, returnTwo, type Call, type Result } from '../../vm/call.js';
import { LuauError } from '../../vm/errors.js';
import { running } from '../../vm/running.js';
import { Table } from '../../vm/table.js';
import type { Thread } from '../../vm/thread.js';
import { Reason, unwind } from '../../vm/unwind.js';
import type { Userdata, Value } from '../../vm/value.js';
import type { ScriptErrorKind } from '../errors.js';
import type { Instance } from '../instance.js';
import { decodeText } from '../values/text.js';
import type { Errand } from './errands.js';
import { CANCELLED, describeValue, Failure, tracebackOf } from './failures.js';
import { pause, threadPrimitives, unpackResults } from './threads.js';

/** What a switch counts for towards the next look at the clock. */
const SWITCH_COST = 10;
const OUTPUT_PUMP = 'lua output';

export function currentInstance(): Instance {
  return running.vm.host as Instance;
}

export const checkStop = (call: Call): Result =>
  currentInstance().runner.isInterrupted ? pause(returnNone) : returnNone(call);

function hasNews(): boolean {
  const { errands, mailbox } = currentInstance();
  return errands.hasArrivals || mailbox.hasEvent;
}

const noteFiber = (_call: Call, fiber?: Value): undefined =>
  void currentInstance().tracer?.note(fiber as Table);

const waitingPrimitives = {
  /** Whether a timer, a host call or an event has come. A time slice may end here, between two fibers. */
  hasNews: (): Result => (isSliceOver(SWITCH_COST) ? pause(hasNews) : hasNews()),
  /** Suspends the scheduler itself until there is news, or with `isBrief` for a turn of the event loop. */
  rest(_call: Call, isBrief: boolean): Result {
    if (isBrief) currentInstance().runner.restBriefly();
    return currentInstance().errands.hasArrivals ? undefined : unwind(Reason.Block);
  },
  now: (): number => currentInstance().hub.clock.now(),

  setTimer: (_call: Call, seconds: number): Errand => currentInstance().errands.setTimer(seconds),
  /** Names the table that `takeArrival` returns once the errand is done. */
  attach: (_call: Call, errand: Errand, blocker: Value): undefined => void (errand.blocker = blocker),
  cancelErrand: (_call: Call, errand: Errand): undefined => void currentInstance().errands.abort(errand),
  describeErrand: (_call: Call, errand: Errand): string => errand.what,
  hasErrands: (): boolean => currentInstance().errands.hasAny,
  takeArrival: (): Value => currentInstance().errands.takeArrival(),
};

export const eventPrimitives = {
  pumps(call: Call): Result {
    const { replyPump, commandPump } = currentInstance().mailbox.client;
    return returnTwo(call, replyPump, commandPump);
  },
  send: (_call: Call, pump: string, data: Value, reqid: Value): undefined =>
    void currentInstance().mailbox.send(pump, data, reqid),
  request: (_call: Call, pump: string, data: Value, receiver: Value, takesMany: boolean): number =>
    currentInstance().mailbox.request(pump, data, receiver, takesMany),
  forget: (_call: Call, reqid: number, isAborted: boolean): undefined =>
    void currentInstance().mailbox.forget(reqid, isAborted),
  /** Raises a reply's `error`, with the op's exception as its cause. */
  raiseErrorOf(_call: Call, reply: Table): never {
    throw new LuauError(reply.getString('error'), 0, causes.get(reply));
  },
  countRequests: (): number => currentInstance().mailbox.requestCount,
  hasEvent: (): boolean => currentInstance().mailbox.hasEvent,
  /** Returns the pump, the data, and the receiver if it answers a request; nothing if there is no event. */
  takeEvent(call: Call): Result {
    const { mailbox } = currentInstance();
    const letter = mailbox.take();
    return letter && returnThree(call, letter.pump, letter.data, mailbox.claim(letter));
  },
  /** Returns the receiver and the data of the oldest reply, or nothing. */
  takeReply(call: Call): Result {
    const { mailbox } = currentInstance();
    const letter = mailbox.takeReply();
    return letter && returnTwo(call, mailbox.claim(letter), letter.data);
  },
};

const reportingPrimitives = {
  describe: (_call: Call, value: Value): string => describeValue(value),
  newFailure: (_call: Call, kind: ScriptErrorKind, message: string, thread: Thread | undefined): Failure =>
    new Failure(kind, message, thread && tracebackOf(thread)),
  isDeadlock: (_call: Call, failure: Failure): boolean => failure.kind === 'deadlock',
  /** Fails the script; if it has failed already, this is logged. */
  fail: (_call: Call, failure: Failure): undefined => void currentInstance().life.fail(failure),
  warnOf(_call: Call, failure: Failure): undefined {
    if (failure.value !== CANCELLED) currentInstance().life.warnOf(failure);
  },
  log: (_call: Call, level: keyof Logger, text: string): undefined =>
    void currentInstance().logger[level](decodeText(text)),
  /** Logs, and posts for whoever listens. */
  publish(_call: Call, level: keyof Logger, text: string): undefined {
    const { logger, hub } = currentInstance();
    logger[level](decodeText(text));
    if (hub.pumps.has(OUTPUT_PUMP)) hub.pumps.post(OUTPUT_PUMP, decodeText(text));
  },
  /** The function to show each change of a fiber's status to, or false. */
  tracer: (): Value => currentInstance().tracer !== undefined && noteFiber,
};

const lifePrimitives = {
  checkStop,
  maxFibers: (): number => currentInstance().settings.limits.fibers ?? Infinity,
  exceedFibers(): undefined {
    const instance = currentInstance();
    instance.stop('limit', `the script has more than its limit of ${instance.settings.limits.fibers} fibers`);
  },
  taskLibrary: (): Table => currentInstance().taskLibrary,
  setResults: (_call: Call, results: Value): undefined =>
    void (currentInstance().life.results = unpackResults(results)),
  hasExitFunctions: (): boolean => currentInstance().exitFunctions.length > 0,
  takeExitFunction: (): Value => currentInstance().exitFunctions.pop(),
  takeDestructor: (): Value => currentInstance().destructors.take(),
  answerCallback: (_call: Call, callback: Userdata, failure: Failure | false, results: Value): undefined =>
    void currentInstance().callbacks.answer(callback, failure, results),

  expectChunk: (): Errand => currentInstance().chunks.expect(),
  takeChunk: (call: Call): Result => currentInstance().chunks.take(call),
  answerChunk: (_call: Call, failure: Failure | false, results: Value): undefined =>
    void currentInstance().chunks.answer(failure, results),
};

let kernel: Table | undefined;

export function kernelModule(): Table {
  if (kernel === undefined) {
    const all = { ...threadPrimitives, ...waitingPrimitives, ...eventPrimitives, ...reportingPrimitives };
    // Their parameters are narrower than any value, which is safe since no script can call them.
    kernel = Table.fromNames({ ...all, ...lifePrimitives } as unknown as Library);
    kernel.freeze();
  }
  return kernel;
}
