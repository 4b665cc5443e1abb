// What a host holds of a running script, and of a session.
// Invariant: these expose nothing of the machinery behind them.
import { check } from '../events/checks.js';
import { forTail } from '../vm/call.js';
import type { LuauFunction } from '../vm/value.js';
import { checkSource, CompiledScript, type ScriptSource } from './compiled.js';
import { ScriptError } from './errors.js';
import type { Instance } from './instance.js';
import { checkChunkOptions, type ChunkOptions } from './options.js';
import type { ChunkRequest } from './scheduler/chunks.js';
import type { Fiber } from './scheduler/fiber.js';
import { describeAll } from './scheduler/reports.js';
import { decodeText, encodeText, listToScript, toHost, toScript } from './values/index.js';

/** One live fiber, as `fiber.list()` describes it. */
export interface FiberInfo {
  name: string;
  status: 'running' | 'ready' | 'waiting' | 'normal';
  /** The call that it waits in, such as `fiber.sleep`. */
  waiting_in?: string;
  /** The script's `FILE:LINE` at which it is. */
  where?: string;
  launched_at?: string;
  /** How many turns it has had. */
  switches: number;
}

function listFibers({ life, runner, fibers }: Instance): FiberInfo[] {
  if (life.hasEnded) return [];
  let active = runner.root?.child;
  for (let thread = active; thread !== undefined; thread = thread.child) if (thread.fiber) active = thread;
  return describeAll(fibers, active?.fiber as Fiber | undefined).map((record) => {
    const entries = Object.entries(record).filter(([, value]) => value !== undefined);
    const decoded = entries.map(([key, value]) => [
      key,
      typeof value === 'string' ? decodeText(value) : value,
    ]);
    return Object.fromEntries(decoded) as FiberInfo;
  });
}

/** What a script and a session have in common. */
export abstract class ScriptHandle {
  readonly #instance: Instance;

  /** @internal */
  constructor(instance: Instance) {
    this.#instance = instance;
  }

  /** Aborts when it has ended, however that came about. */
  get signal(): AbortSignal {
    return this.#instance.life.signal;
  }

  /** Ends it wherever it is; `reason` becomes the error's `cause`. Resolves once the cleanups are over. */
  async stop(reason?: unknown): Promise<void> {
    this.#instance.stop('stopped', 'the script was stopped', reason);
    await this.#instance.life.result.catch(() => {});
  }

  /** Posts to its reply pump, unless it has ended. Throws if `data` cannot be converted. */
  post(data: unknown): void {
    const { hasEnded, mailbox, vm, hub } = this.#instance;
    if (hasEnded) return;
    // A pump would only log the error.
    vm.enter(() => toScript(data, 'event'));
    const { replyPump } = mailbox.client;
    if (hub.pumps.has(replyPump)) hub.pumps.post(replyPump, data);
    else mailbox.deliver(replyPump, data);
  }

  /** Its live fibers, `main` first. */
  fibers(): FiberInfo[] {
    return listFibers(this.#instance);
  }
}

export class Script extends ScriptHandle {
  /** What its chunk has returned, once its fibers have ended. Rejects with a `ScriptError`. */
  readonly result: Promise<unknown[]>;

  /** @internal */
  constructor(instance: Instance, source: ScriptSource) {
    super(instance);
    this.result = instance.life.result;
    instance.life.start(source);
  }
}

export class Session extends ScriptHandle {
  readonly #instance: Instance;

  /** @internal */
  constructor(instance: Instance) {
    super(instance);
    this.#instance = instance;
    instance.life.startSession();
  }

  /** Runs a chunk as `main`, after those given before. If it fails, the session goes on. */
  run(source: ScriptSource, options: ChunkOptions = {}): Promise<unknown[]> {
    checkSource('session.run', source);
    checkChunkOptions(options);
    const { life, chunks, vm, settings } = this.#instance;
    const {
      name = source instanceof CompiledScript ? source.name : settings.name,
      drain = true,
      signal,
    } = options;
    const args = vm.enter(() => listToScript(options.args ?? []));
    let interrupt: () => void;
    return new Promise<unknown[]>((resolve, reject) => {
      life.checkAlive();
      if (chunks.isClosing) throw new ScriptError('stopped', 'the session is closed');
      const chunk = life.load(source, name);
      const main: LuauFunction = (call) => chunk(forTail(call), ...args);
      const request: ChunkRequest = { main, isDrained: drain, resolve, reject };
      interrupt = () => {
        const error = new ScriptError('stopped', 'the chunk was stopped', { cause: signal?.reason });
        if (chunks.withdraw(request, error)) life.interruptSession();
      };
      chunks.add(request);
      if (signal?.aborted) interrupt();
      else signal?.addEventListener('abort', interrupt);
    }).finally(() => signal?.removeEventListener('abort', interrupt));
  }

  /** A copy of a global. */
  get(name: string): unknown {
    check(typeof name === 'string', 'session.get', 'name', 'a string', name);
    const { vm } = this.#instance;
    return vm.enter(() => toHost(vm.globals.getString(encodeText(name)), name));
  }

  set(name: string, value: unknown): void {
    check(typeof name === 'string', 'session.set', 'name', 'a string', name);
    this.#instance.life.checkAlive();
    this.#instance.setGlobal(name, value);
  }

  /**
   * After the chunks given so far, cancels its fibers and runs its `atexit` functions and destructors.
   * Rejects if one of those fails. Does nothing if the session has ended.
   */
  async close(): Promise<void> {
    const { hasEnded, chunks, life } = this.#instance;
    if (hasEnded) return;
    chunks.requestClose();
    await life.result;
  }
}
