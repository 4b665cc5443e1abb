// One running script: joins its VM, its scheduler and the event hub, from its start to its result.
// Invariant: once it has ended, it has no timer, listener, pump or hold on the clock left.
import { Client, type EventClient } from '../events/client.js';
import { systemClock } from '../events/clock.js';
import type { Deliver } from '../events/command-pump.js';
import { isEchoOfAbort, messageOf } from '../events/errors.js';
import type { EventHub } from '../events/hub.js';
import { guardLogger, type Logger } from '../events/logger.js';
import { isThenable } from '../events/values.js';
import { openStandardLibrary } from '../stdlib/index.js';
import { openLibrary } from '../stdlib/library.js';
import { FRESH_CALL, returnList, type Call, type Result, type UNWIND } from '../vm/call.js';
import { Outcome } from '../vm/driver.js';
import { LuauError } from '../vm/errors.js';
import { tryFieldKey } from '../vm/fields.js';
import { running } from '../vm/running.js';
import type { Table } from '../vm/table.js';
import type { Thread } from '../vm/thread.js';
import type { Input } from '../vm/unwind.js';
import type { LuauFunction, Value } from '../vm/value.js';
import { Vm, type Chunk, type RunResult } from '../vm/vm.js';
import { compileBytes, reserveToCompile } from './compiled.js';
import { openScriptGlobals, taskLibrary } from './globals.js';
import { Life } from './life.js';
import { Modules, type ModuleLibrary } from './modules/index.js';
import type { Settings } from './options.js';
import { builtInGlobals, BuiltIns, NESTED_CALL } from './scheduler/built-ins.js';
import { Callbacks } from './scheduler/callbacks.js';
import { Chunks } from './scheduler/chunks.js';
import { Destructors } from './scheduler/destructors.js';
import { abandon } from './scheduler/endings.js';
import { ErrandKind, Errands } from './scheduler/errands.js';
import { OUT_OF_MEMORY } from './scheduler/failures.js';
import type { Fiber } from './scheduler/fiber.js';
import { Fibers } from './scheduler/fibers.js';
import { Loop, settle, startTurn } from './scheduler/loop.js';
import { Mailbox } from './scheduler/mailbox.js';
import { Meter } from './scheduler/meter.js';
import { Runner } from './scheduler/runner.js';
import { ALL, blockOn } from './scheduler/threads.js';
import { Tracer } from './scheduler/trace.js';
import { LONE_SLICE_MS, SLICE_MS } from './scheduler/turns.js';
import { spendOnHost, type HostWait, type ScriptServices } from './services.js';
import { decodeText, encodeText, fromHostError, listToScript, toScript } from './values/index.js';

export class Instance implements ScriptServices {
  readonly vm: Vm = new Vm(this);
  readonly logger: Logger;
  readonly modules: Modules;
  readonly errands: Errands;
  readonly runner: Runner;
  readonly meter: Meter;
  readonly life: Life = new Life(this);
  readonly builtIns: BuiltIns = new BuiltIns(this);
  readonly mailbox: Mailbox = new Mailbox(this);
  readonly callbacks: Callbacks = new Callbacks(this);
  readonly destructors: Destructors = new Destructors(this);
  readonly chunks: Chunks = new Chunks(this);
  readonly exitFunctions: LuauFunction[] = [];
  readonly taskLibrary: Table = openLibrary(taskLibrary);
  readonly fibers: Fibers;
  readonly loop: Loop;
  readonly tracer: Tracer | undefined;
  readonly args: Value[];
  /** The date at which the clock read 0, so that `os.time` follows a virtual clock. */
  readonly #epoch: number;
  /** Until when, by `performance.now()`, the current time slice may be extended. */
  #pauseBy = 0;

  /** Starts nothing. Throws a `TypeError` for a global or an argument that cannot be converted. */
  constructor(
    readonly hub: EventHub,
    readonly library: ModuleLibrary,
    readonly settings: Settings,
  ) {
    const { vm } = this;
    const { logger, path, limits, trace, name, globals = {}, args = [] } = settings;
    this.logger = logger === undefined ? hub.logger : guardLogger(logger);
    this.#epoch = Date.now() / 1000 - hub.clock.now();
    this.modules = new Modules(this, { library, path, builtInGlobals });
    this.errands = new Errands(hub.clock, () => this.wake());
    this.runner = new Runner(this, hub.clock, settings.watcher);
    this.meter = new Meter(limits, settings.heap);
    openStandardLibrary(vm, { randomSeed: settings.randomSeed ?? Math.random() * 2 ** 32 });
    this.fibers = new Fibers(this);
    this.loop = new Loop(this.fibers);
    this.args = vm.enter(() => listToScript(args));
    openScriptGlobals(this, this.args);
    for (const key of Object.keys(globals)) this.setGlobal(key, globals[key]);
    this.tracer = trace && new Tracer(trace, hub.clock, name, this.logger);
    // The host has spoken already, so its events must not wait for the script's first post.
    if (settings.connect !== undefined) void this.mailbox.client;
  }

  get hasEnded(): boolean {
    return this.life.hasEnded;
  }

  /** A host call that waits for a callback of this script's must not keep that from sleeping. */
  get isWaitingForHost(): boolean {
    return this.errands.hostCallCount > this.callbacks.count;
  }

  /** As a field, so that compiled code finds it as fast as the standard globals. */
  setGlobal(name: string, value: unknown): void {
    this.vm.enter(() => {
      const [text, converted] = [encodeText(name), toScript(value, name)];
      const key = tryFieldKey(text);
      if (key === undefined) this.vm.globals.setString(text, converted);
      else this.vm.globals.defineField(key, converted);
    });
  }

  wake(): void {
    this.loop.mayHaveNews = true;
    this.runner.wake();
  }

  stop(kind: 'stopped' | 'limit', message: string, cause?: unknown): void {
    this.life.stop(kind, message, cause);
  }

  runMetered(thread: Thread, deadline: number, args?: readonly Value[]): RunResult {
    const call = running.vm === undefined ? FRESH_CALL : NESTED_CALL;
    const isAlone = this.settings.ownsThread === true && thread === this.runner.root;
    this.#pauseBy = isAlone ? performance.now() + LONE_SLICE_MS : 0;
    const result = this.vm.run(thread, { args, call, deadline: Math.min(deadline, this.meter.begin()) });
    this.#endMetering();
    return result;
  }

  /** A pause costs a script that is still warming up several milliseconds, and here nothing would gain by it. */
  extendSlice(): number | undefined {
    const now = performance.now();
    if (now >= this.#pauseBy || this.errands.hostCallCount + this.mailbox.requestCount > 0) return undefined;
    this.#endMetering();
    const deadline = Math.min(now + SLICE_MS, this.meter.begin());
    return this.runner.isInterrupted ? undefined : deadline;
  }

  #endMetering(): void {
    const breach = this.meter.end();
    if (breach !== undefined) this.stop('limit', breach);
    if (this.runner.isInterrupted) this.runner.leaveVmSoon();
  }

  unmetered<T>(action: () => T): T {
    return this.meter.exempt(action);
  }

  onRootEnd(problem?: unknown): void {
    this.life.end(problem);
  }

  connect(deliver: Deliver): EventClient {
    return this.settings.connect?.(deliver) ?? new Client(this.hub, deliver, this.logger);
  }

  pauseUntil(promise: PromiseLike<unknown>): void {
    this.runner.pauseUntil(promise);
  }

  awaitHost<T>(promise: PromiseLike<T>, wait: HostWait<T>): typeof UNWIND {
    const errand = this.errands.open(ErrandKind.HostCall, wait.waitingIn, wait.abort);
    let next: (call: Call) => Result;
    Promise.resolve(promise).then(
      (value) => {
        next = (call) => wait.resolved(call, value);
        this.errands.finish(errand);
      },
      (reason: unknown) => {
        next = (call) => wait.rejected(call, reason);
        if (errand.isClosed && !isEchoOfAbort(reason)) {
          this.logger.warning(
            `${decodeText(wait.waitingIn)} failed after it was cut short: ${messageOf(reason)}`,
          );
        }
        this.errands.finish(errand);
      },
    );
    return blockOn(errand, (call) => next(call));
  }

  awaitFiber(
    waitingIn: string,
    enlist: (wake: () => void) => void,
    next: (call: Call) => Result,
  ): typeof UNWIND {
    const errand = this.errands.open(ErrandKind.Internal, waitingIn);
    enlist(() => this.errands.finish(errand));
    return blockOn(errand, next);
  }

  askCommandPump(request: object, onReply: (reply: unknown) => void): void {
    this.mailbox.ask(request, onReply);
  }

  runAsFiber(name: string, fn: LuauFunction, args: readonly Value[]): Promise<Value[]> {
    return this.callbacks.runAsFiber(name, fn, args);
  }

  runAtOnce(fn: LuauFunction, args: readonly Value[]): Value[] {
    return this.callbacks.runAtOnce(fn, args);
  }

  addDestructor(description: string, fn: LuauFunction, argument: Value): () => void {
    return this.destructors.add({ description, fn, argument });
  }

  // What the VM needs of its host.

  print(line: string): void {
    const { print = console.log, printBytes } = this.settings;
    spendOnHost();
    try {
      const result = printBytes ? printBytes(line) : print(decodeText(line));
      if (!isThenable(result)) return;
      const warn = (reason: unknown) => this.logger.warning(`print failed: ${messageOf(reason)}`);
      this.pauseUntil(Promise.resolve(result).catch(warn));
    } catch (thrown) {
      throw fromHostError(thrown);
    }
  }

  compile(source: string, name: string): Chunk | string {
    reserveToCompile(source, (bytes) => this.reserve(bytes));
    return compileBytes(source, name);
  }

  clock(): number {
    return this.hub.clock.now();
  }

  time(): number {
    return this.hub.clock === systemClock ? Date.now() / 1000 : this.#epoch + this.clock();
  }

  collectGarbage(): void {
    this.meter.probe?.collectGarbage?.();
  }

  heapBytes(): number {
    return this.meter.probe?.usedBytes() ?? 0;
  }

  get memoryLimit(): number | undefined {
    return this.settings.limits.memoryBytes;
  }

  reserve(bytes: number): void {
    const breach = this.meter.checkRoomFor(bytes);
    if (breach === undefined) return;
    if (this.memoryLimit !== undefined) this.life.stopAt(running.thread, breach);
    throw new LuauError(OUT_OF_MEMORY, 0);
  }

  checkLimits(): string | undefined {
    const breach = this.meter.checkTime();
    if (breach === undefined) this.reserve(0);
    else this.life.stopAt(running.thread, breach);
    return breach;
  }

  // These keep the scheduler in step when a script resumes or closes a fiber's thread itself.

  beforeResume({ fiber }: Thread): void {
    this.fibers.unpark(fiber as Fiber);
    startTurn(this.fibers, fiber as Fiber);
  }

  afterResume(thread: Thread, outcome: Outcome, values: readonly Value[]): void {
    const fiber = thread.fiber as Fiber;
    // The error goes to the resumer alone.
    if (outcome === Outcome.Failed) fiber.ownRare().isReported = true;
    this.vm.enter(() => settle(this.fibers, fiber, outcome, returnList(ALL, values) as Input));
  }

  beforeClose({ fiber }: Thread): void {
    this.vm.enter(() => abandon(this.fibers, fiber as Fiber));
  }
}
