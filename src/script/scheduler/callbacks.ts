// Runs a script's functions for the host: as a new fiber, or at once.
// Invariant: every promise that is handed out settles, at the latest when the script ends.
import { Outcome } from '../../vm/driver.js';
import { Thread } from '../../vm/thread.js';
import { Userdata, type LuauFunction, type Value } from '../../vm/value.js';
import type { RunResult } from '../../vm/vm.js';
import { ScriptError } from '../errors.js';
import type { Instance } from '../instance.js';
import { encodeText } from '../values/text.js';
import { Failure, tracebackOf } from './failures.js';
import { takeAwaitedErrand, unpackResults } from './threads.js';
import { SLICE_MS } from './turns.js';

interface Promised {
  resolve(values: Value[]): void;
  reject(error: ScriptError): void;
}

const WOULD_BLOCK = 'the function would block, which a synchronous call cannot; await it instead';

export class Callbacks {
  private readonly pending = new Map<Userdata, Promised>();

  constructor(private readonly instance: Instance) {}

  get count(): number {
    return this.pending.size;
  }

  runAsFiber(name: string, fn: LuauFunction, args: readonly Value[]): Promise<Value[]> {
    return new Promise((resolve, reject) => {
      this.instance.life.checkAlive();
      const ticket = new Userdata(undefined);
      this.pending.set(ticket, { resolve, reject });
      this.instance.builtIns.call('scheduler/callbacks', 'launch', [ticket, encodeText(name), fn, ...args]);
      this.instance.wake();
    });
  }

  /** Without a failure or results, the fiber was cancelled. */
  answer(ticket: Userdata, failure: Failure | false, results: Value): void {
    const { resolve, reject } = this.pending.get(ticket)!;
    this.pending.delete(ticket);
    if (failure) reject(this.instance.life.toScriptError(failure));
    else if (results) resolve([...unpackResults(results)]);
    else reject(new ScriptError('stopped', 'the function was cancelled before it returned'));
  }

  /** No time slice can end here, so only the script's limits bound it, and `patienceMs`. */
  runAtOnce(fn: LuauFunction, args: readonly Value[], patienceMs = Infinity): Value[] {
    const { instance } = this;
    instance.life.checkAlive();
    const thread = new Thread(fn, instance.vm.globals);
    const deadline = performance.now() + patienceMs;
    try {
      let result = instance.runMetered(thread, performance.now() + SLICE_MS, args);
      while (result.kind === 'paused' && performance.now() < deadline) {
        instance.life.checkAlive();
        result = instance.runMetered(thread, performance.now() + SLICE_MS);
      }
      return this.conclude(thread, result);
    } finally {
      if (thread.fiber !== undefined && thread.top !== undefined && !thread.error)
        instance.beforeClose(thread);
      thread.close();
      // It may have woken or launched fibers.
      instance.wake();
    }
  }

  close(): void {
    if (this.pending.size === 0) return;
    const error = new ScriptError('stopped', 'the script has ended before the function returned');
    for (const { reject } of this.pending.values()) reject(error);
    this.pending.clear();
  }

  private conclude(thread: Thread, result: RunResult): Value[] {
    const { instance } = this;
    if (result.kind === 'returned') {
      if (thread.fiber !== undefined) instance.afterResume(thread, Outcome.Returned, result.values);
      return result.values;
    }
    if (result.kind === 'failed') {
      if (thread.fiber !== undefined) instance.afterResume(thread, Outcome.Failed, []);
      throw instance.life.toScriptError(Failure.of(result.error, thread));
    }
    const errand = takeAwaitedErrand();
    if (errand !== undefined) instance.errands.abort(errand);
    throw instance.life.toScriptError(new Failure('runtime', WOULD_BLOCK, tracebackOf(thread)));
  }
}
