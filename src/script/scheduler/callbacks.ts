// Runs a script's functions for the host: as a new fiber, or at once.
// Invariant: every promise that is handed out settles, at the latest when the script ends.
import { Outcome } from '../../vm/driver.js';
import { Table } from '../../vm/table.js';
import { Thread } from '../../vm/thread.js';
import type { LuauFunction, Value } from '../../vm/value.js';
import type { RunResult } from '../../vm/vm.js';
import { ScriptError } from '../errors.js';
import type { Instance } from '../instance.js';
import { encodeText } from '../values/text.js';
import { Failure, tracebackOf } from './failures.js';
import { newThread, takeAwaitedErrand, unpackResults } from './threads.js';
import { SLICE_MS } from './turns.js';

const WOULD_BLOCK = 'the function would block, which a synchronous call cannot; await it instead';

/** The JavaScript stack has room for this many synchronous calls inside one another. Past that it is tried. */
const SAFE_NESTING = 3;
/** As arguments, these take 160 kB of stack: a nested run's share, and room for the engine's compilers. */
const STACK_PROBE_SLOTS = 20_000;

let nesting = 0;

/** V8 ends the process if the stack runs out while it compiles a regular expression. */
function checkStack(): void {
  try {
    Math.max(...new Array<number>(STACK_PROBE_SLOTS).fill(0));
  } catch {
    throw new ScriptError('runtime', 'stack overflow: synchronous calls are nested too deeply');
  }
}

export class Callbacks {
  /** What rejects each promise. */
  readonly #pending = new Set<(error: ScriptError) => void>();

  constructor(private readonly instance: Instance) {}

  get count(): number {
    return this.#pending.size;
  }

  /** The fiber's results or its error go to the host, and never to `main`. */
  runAsFiber(name: string, fn: LuauFunction, args: readonly Value[]): Promise<Value[]> {
    const { life, vm, fibers } = this.instance;
    return new Promise((resolve, reject) => {
      life.checkAlive();
      this.#pending.add(reject);
      const thread = vm.enter(() => newThread(fn, [...args]));
      const fiber = fibers.spawn(thread, 'launched', encodeText(name), false);
      const onEnd = (): undefined => {
        const { failure, isCancelled, results } = fiber.rare;
        this.#pending.delete(reject);
        if (failure) reject(life.toScriptError(failure));
        else if (isCancelled)
          reject(new ScriptError('stopped', 'the function was cancelled before it returned'));
        else resolve([...unpackResults(results)]);
      };
      fiber.ownRare().owner = Table.fromNames({ accept: () => true, onEnd });
      fibers.setAwaited(fiber, true);
      this.instance.wake();
    });
  }

  /** No time slice can end here, so only limits bound it, and `patienceMs`. */
  runAtOnce(fn: LuauFunction, args: readonly Value[], patienceMs = Infinity): Value[] {
    const { instance } = this;
    instance.life.checkAlive();
    if (nesting >= SAFE_NESTING) checkStack();
    const thread = new Thread(fn);
    const startedAt = performance.now();
    nesting++;
    try {
      let result = instance.runMetered(thread, startedAt + SLICE_MS, args);
      while (result.kind === 'paused' && performance.now() < startedAt + patienceMs) {
        instance.life.checkAlive();
        result = instance.runMetered(thread, performance.now() + SLICE_MS);
      }
      return this.#conclude(thread, result);
    } finally {
      nesting--;
      if (thread.fiber !== undefined && thread.top !== undefined && !thread.error)
        instance.beforeClose(thread);
      thread.close();
      // It may have woken or launched fibers.
      instance.wake();
    }
  }

  close(): void {
    if (this.#pending.size === 0) return;
    const error = new ScriptError('stopped', 'the script has ended before the function returned');
    for (const reject of this.#pending) reject(error);
    this.#pending.clear();
  }

  #conclude(thread: Thread, result: RunResult): Value[] {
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
