// The module `kernel`: what the modules in lib-scripts/ need from the VM and from the host.
// Invariant: only built-in modules can require it, and it holds no script's state.
import type { Logger } from '../../events/logger.js';
import type { Library } from '../../stdlib/library.js';
import { returnNone, returnThree, returnTwo, type Call, type Result } from '../../vm/call.js';
import { running } from '../../vm/running.js';
import { Table } from '../../vm/table.js';
import type { Thread } from '../../vm/thread.js';
import { Reason, unwind } from '../../vm/unwind.js';
import type { Value } from '../../vm/value.js';
import type { Instance } from '../instance.js';
import { decodeText } from '../values/text.js';
import { openCore } from './core.js';
import type { Errand } from './errands.js';
import { CANCELLED, describeValue, Failure, tracebackOf } from './failures.js';
import type { Fiber } from './fiber.js';
import { awaitingReply, checkReply, Request } from './requests.js';
import { pause, threadPrimitives } from './threads.js';

const OUTPUT_PUMP = 'lua output';

export function currentInstance(): Instance {
  return running.vm.host as Instance;
}

export const checkStop = (call: Call): Result =>
  currentInstance().runner.isInterrupted ? pause(returnNone) : returnNone(call);

const waitingPrimitives = {
  /** Suspends the scheduler itself until there is news, or with `isBrief` for a turn of the event loop. */
  rest(_call: Call, isBrief: boolean): Result {
    if (isBrief) currentInstance().runner.restBriefly();
    return currentInstance().errands.hasArrivals ? undefined : unwind(Reason.Block);
  },
  now: (): number => currentInstance().hub.clock.now(),

  /** `what` is the name that reports give to a wait for it. */
  setTimer: (_call: Call, seconds: number, what: string): Errand =>
    currentInstance().errands.setTimer(seconds, what),
  /** `ring` is called between two fibers' turns, unless the errand is cancelled first. */
  setAlarm(_call: Call, seconds: number, ring: Value): Errand {
    const errand = currentInstance().errands.setTimer(seconds, '');
    errand.receiver = ring;
    return errand;
  },
  isDone: (_call: Call, errand: Errand): boolean => errand.isDone,
  cancelErrand: (_call: Call, errand: Errand | undefined): undefined => void errand?.withdraw(),
  hasErrands: (): boolean => currentInstance().errands.hasAny,
};

export const eventPrimitives = {
  pumps(call: Call): Result {
    const { replyPump, commandPump } = currentInstance().mailbox.client;
    return returnTwo(call, replyPump, commandPump);
  },
  send: (_call: Call, pump: string, data: Value, reqid: Value): undefined =>
    void currentInstance().mailbox.send(pump, data, reqid),
  awaitingReply,
  /** Returns what `awaitingReply` takes. */
  request: (_call: Call, pump: string, data: Value, fiber: Fiber, isTry: boolean): Request =>
    currentInstance().mailbox.request(pump, data, new Request(fiber, isTry)),
  /** Returns the reqid. */
  openStream: (_call: Call, pump: string, data: Value, stream: Value): number =>
    currentInstance().mailbox.request(pump, data, { id: 0, isOpen: true, stream }).id,
  forget: (_call: Call, reqid: number, isAborted: boolean): undefined =>
    void currentInstance().mailbox.forget(reqid, isAborted),
  checkReply: (_call: Call, reply: Table): undefined => checkReply(reply),
  countRequests: (): number => currentInstance().mailbox.requestCount,
  hasEvent: (): boolean => currentInstance().mailbox.hasEvent,
  /** Returns the pump, the data, and what `Mailbox.claim` does; nothing if there is no event. */
  takeEvent(call: Call): Result {
    const { mailbox } = currentInstance();
    const letter = mailbox.take();
    return letter && returnThree(call, letter.pump, letter.data, mailbox.claim(letter));
  },
  /** Returns what `Mailbox.claim` does and the data, for the oldest reply; or nothing. */
  takeReply(call: Call): Result {
    const { mailbox } = currentInstance();
    const letter = mailbox.takeReply();
    return letter && returnTwo(call, mailbox.claim(letter), letter.data);
  },
};

const reportingPrimitives = {
  describe: (_call: Call, value: Value): string => describeValue(value),
  newFailure: (_call: Call, message: string, thread: Thread): Failure =>
    new Failure('runtime', message, tracebackOf(thread)),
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
};

const lifePrimitives = {
  checkStop,
  openCore,
  taskLibrary: (): Table => currentInstance().taskLibrary,
  hasExitFunctions: (): boolean => currentInstance().exitFunctions.length > 0,
  takeExitFunction: (): Value => currentInstance().exitFunctions.pop(),
  takeDestructor: (): Value => currentInstance().destructors.take(),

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
