// How a script starts, is stopped, and ends. The steps in between are in lib-scripts/scheduler/life.luau.
// Invariant: the first failure is the script's; every later one is logged.
import { systemClock, type ClockTimer } from '../events/clock.js';
import { messageOf } from '../events/errors.js';
import { nextTurn } from '../events/next-turn.js';
import { findBuiltin } from '../stdlib/index.js';
import { forAll, resultList, UNWIND, type Call, type Result } from '../vm/call.js';
import { Environment } from '../vm/environment.js';
import { Metamethod } from '../vm/meta.js';
import { findMetamethod } from '../vm/metamethods.js';
import { Thread } from '../vm/thread.js';
import { keep, type Input } from '../vm/unwind.js';
import type { LuauFunction, Value } from '../vm/value.js';
import { toChunk, toFault, type ScriptSource } from './compiled.js';
import { ScriptError } from './errors.js';
import type { Instance } from './instance.js';
import { forwardTo } from './scheduler/built-ins.js';
import { abandon } from './scheduler/endings.js';
import {
  describeValue,
  Failure,
  formatReport,
  isOutOfMemory,
  tracebackOf,
  type Convert,
} from './scheduler/failures.js';
import type { Fiber } from './scheduler/fiber.js';
import { newThread, unpackResults, WAIT } from './scheduler/threads.js';
import { decodeText, encodeText, listToHost } from './values/index.js';

const DEFAULT_GRACE_MS = 1000;
/** How long an error's own `__tostring` may take. */
const TOSTRING_PATIENCE_MS = 50;
/** And all of them between two turns of the event loop, since thousands of fibers can fail in one step. */
const TOSTRING_BUDGET_MS = 200;

const CUT_SHORT = 'the cleanups after the stop were cut short';
const RECOVER = forwardTo('scheduler/session', 'recover');

function after(milliseconds: number, callback: () => void): ClockTimer {
  return systemClock.setTimerAt(systemClock.now() + milliseconds / 1000, callback);
}

export class Life {
  readonly result: Promise<unknown[]>;
  /** What the chunk has returned. */
  results: readonly Value[] = [];
  hasEnded = false;
  /** Why it was stopped, from the moment that was asked for. */
  #stopReason: Failure | undefined;
  /** The thread that was refused memory or time. It has failed by the time that the stop takes effect. */
  #refusedThread: Thread | undefined;
  #isInGrace = false;
  #isDescribing = false;
  #describedMs = 0;
  #error: ScriptError | undefined;
  #settle!: { resolve(values: unknown[]): void; reject(error: ScriptError): void };
  #timer: ClockTimer;
  #recoveryTimer: ClockTimer;
  #controller: AbortController | undefined;
  #onAbort: (() => void) | undefined;

  constructor(private readonly instance: Instance) {
    this.result = new Promise((resolve, reject) => (this.#settle = { resolve, reject }));
    // A host that starts a script and only ever stops it must not get an unhandled rejection.
    this.result.catch(() => {});
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.hasEnded) this.#controller.abort(this.#error);
    return this.#controller.signal;
  }

  /** Throws a `ScriptError`. */
  load(source: ScriptSource, name: string): LuauFunction {
    const { vm, library, settings } = this.instance;
    const chunk = toChunk(source, name, library, settings.heap);
    return vm.enter(() => vm.load(chunk, new Environment(vm.globals)));
  }

  start(source: ScriptSource): void {
    const { vm, fibers, args, settings } = this.instance;
    try {
      const main = this.load(source, settings.name);
      fibers.restartMain(vm.enter(() => newThread(main, args)));
      this.#begin((call) => this.#runChunk(call));
    } catch (thrown) {
      this.end(thrown);
    }
  }

  startSession(): void {
    this.#begin(forwardTo('scheduler/session', 'serve'));
  }

  /** Abandons what a session is busy with, unless it is being stopped. The cleanups get their grace. */
  interruptSession(): void {
    if (this.#stopReason !== undefined) return;
    this.instance.runner.replaceRoot(() => {
      this.#recoveryTimer ??= after(this.#graceMs, () => this.#cutRecoveryShort());
      return new Thread(RECOVER);
    });
  }

  /** The session is ready for its next chunk. */
  endRecovery(): void {
    systemClock.clearTimer(this.#recoveryTimer);
    this.#recoveryTimer = undefined;
  }

  /** A stop leaves the cleanups their grace; a limit that is passed during it ends them. */
  stop(kind: 'stopped' | 'limit', message: string, cause?: unknown): void {
    const { runner, logger, settings } = this.instance;
    if (this.hasEnded) return;
    if (this.#stopReason === undefined) {
      const reason = (this.#stopReason = new Failure(kind, encodeText(message), undefined, cause));
      runner.replaceRoot((root) => this.#beginGrace(reason, root));
    } else if (this.#isInGrace && kind === 'limit') {
      this.#isInGrace = false;
      logger.warning(`${settings.name}: ${CUT_SHORT}`);
      runner.replaceRoot(() => undefined);
    }
  }

  /** Stops it for a step that `thread` is about to be refused. */
  stopAt(thread: Thread, message: string): void {
    this.#refusedThread ??= thread;
    this.stop('limit', message);
  }

  /** Throws a `ScriptError` if the script's code must not run just now. */
  checkAlive(): void {
    if (this.hasEnded) {
      const cause = this.#error;
      const message = `the script '${this.instance.settings.name}' has ended${cause ? `: ${cause.message}` : ''}`;
      throw new ScriptError('stopped', message, { cause });
    }
    if (this.#stopReason !== undefined && !this.#isInGrace) throw this.toScriptError(this.#stopReason);
  }

  fail(failure: Failure): void {
    const isStopPending = this.#stopReason !== undefined && !this.#isInGrace;
    if (this.#error === undefined && !isStopPending) this.#error = this.toScriptError(failure);
    else this.warnOf(failure);
  }

  warnOf(failure: Failure, context = ''): void {
    const { value } = failure;
    const isEchoOfStop =
      failure.kind === 'runtime' &&
      this.#stopReason !== undefined &&
      typeof value === 'string' &&
      value.endsWith(this.#stopReason.value as string);
    // A step that is refused stops the script, and the stop says it better.
    if (isEchoOfStop || (this.#refusedThread !== undefined && isOutOfMemory(value))) return;
    this.instance.logger.warning(context + formatReport(this.toScriptError(failure, () => undefined)));
  }

  toScriptError(failure: Failure, convert?: Convert): ScriptError {
    return this.instance.vm.enter(() =>
      failure.toScriptError(decodeText(this.#describe(failure.value)), convert),
    );
  }

  /** Throws a `ScriptError` for a value that cannot be converted. */
  toResults(values: readonly Value[]): unknown[] {
    const { settings, meter, vm } = this.instance;
    if (settings.ignoresResults || values.length === 0) return [];
    meter.begin();
    try {
      return vm.enter(() => listToHost(values));
    } catch (thrown) {
      const kind =
        this.#stopReason?.kind === 'limit' || isOutOfMemory(messageOf(thrown)) ? 'limit' : 'runtime';
      throw new ScriptError(kind, messageOf(thrown), { cause: thrown });
    } finally {
      meter.end();
    }
  }

  /** `problem` is an exception from outside the script's own code. */
  end(problem?: unknown): void {
    if (this.hasEnded) return;
    const { runner, errands, mailbox, callbacks, chunks, tracer, settings } = this.instance;
    let values: unknown[] = [];
    try {
      if (this.#stopReason !== undefined) this.#error ??= this.toScriptError(this.#locate(this.#stopReason));
      if (problem !== undefined) throw problem;
      if (this.#error === undefined) values = this.toResults(this.results);
    } catch (thrown) {
      if (this.#error !== undefined) this.instance.logger.warning(toFault(thrown).message);
      this.#error ??= toFault(thrown);
    }
    this.hasEnded = true;
    this.results = [];
    this.#refusedThread = undefined;
    if (this.#onAbort !== undefined) settings.signal!.removeEventListener('abort', this.#onAbort);
    systemClock.clearTimer(this.#timer);
    this.endRecovery();
    for (const part of [runner, mailbox, errands, callbacks, tracer]) part?.close();
    chunks.rejectAll(this.#error);
    this.#controller?.abort(this.#error);
    if (this.#error === undefined) this.#settle.resolve(values);
    else this.#settle.reject(this.#error);
  }

  #begin(body: LuauFunction): void {
    const { runner, meter, settings } = this.instance;
    runner.start(new Thread(body));
    if (settings.limits.wallMs !== undefined) this.#setDeadline(settings.limits.wallMs, meter.wallMessage);
    const { signal } = settings;
    if (signal === undefined) return;
    const onAbort = () => this.stop('stopped', 'the script was stopped', signal.reason);
    if (signal.aborted) onAbort();
    else signal.addEventListener('abort', (this.#onAbort = onAbort));
  }

  #setDeadline(milliseconds: number, message: string): void {
    systemClock.clearTimer(this.#timer);
    this.#timer = after(milliseconds, () => this.stop('limit', message));
  }

  get #graceMs(): number {
    return this.instance.settings.limits.graceMs ?? DEFAULT_GRACE_MS;
  }

  #cutRecoveryShort(): void {
    const { runner, fibers, logger, settings } = this.instance;
    if (this.#stopReason !== undefined) return;
    logger.warning(`${settings.name}: ${CUT_SHORT}`);
    const giveUp: LuauFunction = (call) => {
      // A child comes after its parent, whose end makes it awaited.
      for (const fiber of fibers.list()) {
        if (!fiber.isAwaited) continue;
        fiber.ownRare().cleanups = undefined;
        abandon(fibers, fiber);
      }
      return RECOVER(call);
    };
    runner.replaceRoot(() => new Thread(giveUp));
  }

  /** Whether any step is left after the chunk. Many scripts have none, and never load `scheduler/life`. */
  get #hasLeftovers(): boolean {
    const { fibers, exitFunctions, destructors } = this.instance;
    return fibers.hasLeftovers || exitFunctions.length > 0 || !destructors.isEmpty;
  }

  #runChunk(call: Call): Result {
    const { loop, builtIns } = this.instance;
    const goOn = (call: Call, input: Input): Result => {
      const [failure, results] = resultList(input);
      this.results = unpackResults(results);
      if (this.#hasLeftovers) return builtIns.find('scheduler/life', 'live')(forAll(call), failure);
      return failure ? void this.fail(failure as Failure) : undefined;
    };
    const result = loop.drive(forAll(call));
    return result === UNWIND ? keep(WAIT, goOn) : goOn(call, result);
  }

  /** Returns the thread that runs the cleanups, if there are any. */
  #beginGrace(reason: Failure, root: Thread | undefined): Thread | undefined {
    const { meter, fibers } = this.instance;
    const graceMs = this.#graceMs;
    const failure = this.#locate(reason, root?.child);
    this.#isInGrace = true;
    if (this.#error === undefined || reason.kind === 'limit') this.fail(failure);
    const isMainBlocked = fibers.main.status !== 'running' && fibers.main.switches > 0;
    if (graceMs === 0 || !(isMainBlocked || this.#hasLeftovers)) return undefined;
    meter.forgive(graceMs);
    this.#setDeadline(graceMs, '');
    return new Thread(forwardTo('scheduler/life', 'stop'));
  }

  /** Adds to the reason for a stop where the script was. `active` is the fiber that has its turn. */
  #locate(reason: Failure, active?: Thread): Failure {
    const busy = active ?? this.#refusedThread;
    const failure = new Failure(reason.kind, reason.value, busy && tracebackOf(busy), reason.cause);
    if (busy !== undefined) failure.fiber = (busy.fiber as Fiber | undefined)?.name ?? 'main';
    return failure;
  }

  #describe(value: Value): string {
    // The `__tostring` may raise its own object again.
    if (this.#isDescribing || findMetamethod(value, Metamethod.tostring) === undefined)
      return describeValue(value);
    if (this.#describedMs > TOSTRING_BUDGET_MS) return describeValue(value);
    if (this.#describedMs === 0) nextTurn(() => (this.#describedMs = 0));
    const startedAt = performance.now();
    this.#isDescribing = true;
    try {
      const toText = findBuiltin('tostring') as LuauFunction;
      return this.instance.callbacks.runAtOnce(toText, [value], TOSTRING_PATIENCE_MS)[0] as string;
    } catch {
      return describeValue(value);
    } finally {
      this.#isDescribing = false;
      this.#describedMs += performance.now() - startedAt;
    }
  }
}
