// Runs each of one script's modules once, however many fibers ask for it and whenever it blocks.
// Invariant: a module is either done, or being run by one fiber while the others wait. One that fails is
// forgotten, so that a later `require` may try again, as in Luau.
import { firstResult, forOne, UNWIND, type Call, type Result } from '../../vm/call.js';
import { LuauError, RelayedError } from '../../vm/errors.js';
import { running } from '../../vm/running.js';
import { Link, Status, type Thread } from '../../vm/thread.js';
import {
  addFrame,
  BOUNDARY_WEIGHT,
  Frame,
  raise,
  raiseThrown,
  type Input,
  type Routine,
} from '../../vm/unwind.js';
import type { LuauFunction, Value } from '../../vm/value.js';
import type { ScriptServices } from '../services.js';

export interface Module {
  /** What tells it from the others. */
  readonly key: string;
  /** Bytes. */
  readonly name: string;
  load(): LuauFunction;
}

/** One run of a module. It is the routine of its own frame, so that it can let an error pass just once. */
class Run implements Routine {
  readonly name = 'require';
  readonly source = undefined;
  readonly levels = 1;
  readonly weight = 1 + BOUNDARY_WEIGHT;
  readonly thread: Thread = running.thread;
  readonly waiters: (() => void)[] = [];
  /** The run that this one has started or waits for. */
  needs: Run | undefined;
  error: LuauError | undefined;
  recover: Routine['recover'] = this.#raiseAgain;

  constructor(
    readonly module: Module,
    private readonly onEnd: (value: Value) => void,
  ) {}

  resume(_call: Call, _frame: Frame | undefined, input: Input): Value {
    const value = firstResult(input);
    this.onEnd(value);
    return value;
  }

  /** Raises again with all frames in place, so that the traceback still leads into the module. */
  #raiseAgain(_call: Call, _frame: Frame, error: LuauError): Result {
    this.recover = undefined;
    this.error = error;
    this.onEnd(undefined);
    return raise(error);
  }

  lineAt(): number {
    return -1;
  }
}

/** Whether `thread` is the one that runs, or has resumed that one within the same fiber. */
function isInCurrentFiber(thread: Thread): boolean {
  let inner = running.thread;
  while (inner !== thread && inner.link < Link.Fiber) inner = inner.resumer as Thread;
  return inner === thread;
}

export class ModuleRunner {
  readonly #results = new Map<string, Value>();
  /** In the order in which they began. */
  readonly #runs = new Map<string, Run>();

  constructor(private readonly script: ScriptServices) {}

  /** What `require` returns for `module`. */
  run(call: Call, module: Module): Result {
    const result = this.#results.get(module.key);
    if (result !== undefined || this.#results.has(module.key)) return result;
    this.forgetClosed();
    const requirer = [...this.#runs.values()].findLast((run) => isInCurrentFiber(run.thread));
    const begun = this.#runs.get(module.key);
    if (begun !== undefined) return this.#waitFor(begun, requirer);

    const main = module.load();
    const run: Run = new Run(module, (value) => {
      if (run.error === undefined) this.#results.set(module.key, value);
      this.#end(run);
    });
    this.#runs.set(module.key, run);
    if (requirer !== undefined) requirer.needs = run;
    let outcome: Result;
    try {
      outcome = main(forOne(call));
    } catch (thrown) {
      outcome = raiseThrown(thrown);
    }
    return outcome === UNWIND ? addFrame(new Frame(run, 0, [])) : run.resume(call, undefined, outcome);
  }

  /** A thread that is closed in the middle of a module leaves it to whoever wants it next. */
  forgetClosed(): void {
    for (const run of this.#runs.values()) if (run.thread.status === Status.Dead) this.#end(run);
  }

  #end(run: Run): void {
    this.#runs.delete(run.module.key);
    run.needs = undefined;
    for (const wake of run.waiters) wake();
  }

  #waitFor(run: Run, requirer: Run | undefined): typeof UNWIND {
    const { module } = run;
    const chain: string[] = [];
    for (let link: Run | undefined = run; link !== undefined; link = link.needs) {
      chain.push(link.module.name);
      if (link === requirer) throw new LuauError(`require cycle: ${[...chain, module.name].join(' -> ')}`);
    }
    if (requirer !== undefined) requirer.needs = run;
    return this.script.awaitFiber(
      `require '${module.name}'`,
      (wake) => run.waiters.push(wake),
      (call) => {
        const { error } = run;
        // A cancel, or an error that the scheduler passed on to that fiber, is not the module's own.
        if (error !== undefined && !(error instanceof RelayedError)) throw error;
        return this.run(call, module);
      },
    );
  }
}
