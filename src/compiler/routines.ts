// A compiled function as the VM sees it. Each of its forms is compiled when it is first needed.
import { registers, type Call, type Result } from '../vm/call.js';
import type { Prototype } from '../vm/closure.js';
import type { Environment } from '../vm/environment.js';
import { LuauError } from '../vm/errors.js';
import { running } from '../vm/running.js';
import type { Frame, Input, Routine } from '../vm/unwind.js';
import type { LuauFunction, Value } from '../vm/value.js';
import { emitMaker, emitOutlined, emitStub, reenterableLoops } from './emit/direct.js';
import { emitLoop, emitRest, emitSwitch } from './emit/resuming.js';
import { ALWAYS_IMPORTED, reentry } from './helpers.js';
import { isSlowToOptimize, loopsIn, pathTo, type LoweredFunction, type Loop } from './ir.js';
import type { Timing, Use } from './timing.js';

type Resume = Routine['resume'];
type Maker = (environment: Environment, ...upvalues: unknown[]) => LuauFunction;
type Stub = LuauFunction & { body?: LuauFunction };
type BodyMaker = (stub: LuauFunction, ...captured: unknown[]) => LuauFunction;
type Runner = (call: Call, ...variables: unknown[]) => Result;

/** The chunk that a routine belongs to. */
export interface Origin {
  readonly name: string;
  readonly use: Use | undefined;
  readonly onCode: ((code: string) => void) | undefined;
}

/** A step gets a form of its own once it has been continued this often, unless its function is long. */
const USES_BEFORE_COPY = 200;

/** Enters the direct form at the head of a loop (`emit/direct.ts`). */
function reenter(call: Call, saved: unknown[], skip: number): Result {
  reentry.call = call;
  reentry.saved = saved;
  reentry.skip = skip;
  try {
    return (saved[0] as LuauFunction)(0);
  } finally {
    reentry.saved = undefined;
  }
}

abstract class CompiledRoutine implements Routine {
  readonly source: string;
  readonly weight: number;
  readonly recover = undefined;
  #loweredOnce: LoweredFunction | undefined = undefined;
  /** The form that continues from each point, by id. */
  resumers: (Resume | undefined)[] | undefined = undefined;
  #switchForm: Resume | undefined = undefined;
  #loops: Map<number, Loop> | undefined = undefined;

  constructor(
    protected readonly origin: Origin,
    readonly name: string,
    readonly levels: number,
    private readonly lower: () => LoweredFunction,
  ) {
    this.source = origin.name;
    this.weight = levels;
  }

  protected get lowered(): LoweredFunction {
    return (this.#loweredOnce ??= this.lower());
  }

  lineAt(at: number): number {
    return this.lowered.lines[at];
  }

  resume(call: Call, frame: Frame, input: Input): Result {
    return (this.resumers?.[frame.at] ?? this.#findResumer(frame.at))(call, frame, input);
  }

  #findResumer(at: number): Resume {
    this.resumers ??= this.lowered.lines.map(() => undefined);
    return (this.resumers[at] = this.formAt(at));
  }

  protected formAt(at: number): Resume {
    const { lowered } = this;
    this.#loops ??= new Map(loopsIn(lowered.body).map((loop) => [loop.head.id, loop]));
    const loop = this.#loops.get(at);
    if (loop) return this.link<Resume>(emitLoop(lowered, loop));
    const switchForm = (this.#switchForm ??= this.link<Resume>(emitSwitch(lowered)));
    const path = !isSlowToOptimize(lowered) && pathTo(lowered.body, at);
    if (!path) return switchForm;
    let uses = 0;
    return (call, frame, input) => {
      if (++uses === USES_BEFORE_COPY) this.resumers![at] = this.link<Resume>(emitRest(lowered, path));
      return switchForm(call, frame, input);
    };
  }

  /** Imports are `var`s that are never assigned, which V8 reads with no check and may fold into constants. */
  protected link<T>(expression: string): T {
    const imports = [['routine', this], ...Object.entries(ALWAYS_IMPORTED), ...this.lowered.imports];
    const bindings = imports.map(([name], i) => `${name} = imports[${i}]`);
    // The parentheses tell V8 to compile a function at once, which saves parsing it twice.
    const code = `'use strict';\nvar ${bindings.join(', ')};\nreturn (${expression});`;
    this.origin.onCode?.(code);
    return new Function('imports', code)(imports.map(([, value]) => value)) as T;
  }
}

export class FunctionRoutine extends CompiledRoutine implements Prototype {
  make: Maker = (...args) => this.compile()(...args);
  #bodyMaker: BodyMaker | undefined = undefined;

  constructor(
    origin: Origin,
    name: string,
    readonly line: number,
    readonly parameterCount: number,
    readonly isVararg: boolean,
    private readonly timing: Timing,
    lower: () => LoweredFunction,
  ) {
    super(origin, name, 1, lower);
  }

  protected override formAt(at: number): Resume {
    if (at === 0) return this.#restart();
    const skip = 1 + reenterableLoops(this.lowered).findIndex(({ head }) => head.id === at);
    return skip === 0 ? super.formAt(at) : (call, { saved }) => reenter(call, saved, skip);
  }

  /** A function that unwound on entry has done nothing yet, so it is simply called again. */
  #restart(): Resume {
    const { upvalues, isVararg, parameterCount, room, entryFuel } = this.lowered;
    const first = 2 + upvalues.length + (isVararg ? 1 : 0);
    return (call, { saved }) => {
      const args = saved.slice(first, first + parameterCount) as Value[];
      if (isVararg) args.push(...(saved[first - 1] as Value[]));
      // Or it would pause at the same check for ever.
      registers.fuel += entryFuel;
      return (saved[0] as LuauFunction)(Math.max(call, 2 * room + 1), ...args);
    };
  }

  compile(): Maker {
    const { timing } = this;
    if (timing === 'atOnce') this.#compileInner();
    return (this.make = this.link<Maker>(emitMaker(this.lowered, timing)));
  }

  #compileInner(): void {
    for (const inner of this.lowered.imports.values()) {
      try {
        if (inner instanceof FunctionRoutine) inner.compile();
      } catch (error) {
        // A function that passes a limit is an error only for a run that gets to it.
        if (!(error instanceof LuauError)) throw error;
      }
    }
  }

  /** JavaScript that makes a closure, given the name of this object and the code of what is captured. */
  closureCode(name: string, captured: string): string {
    return this.timing === 'firstCall'
      ? `${name}.defer(${emitStub(this)}, ${captured})`
      : `${name}.make(${captured})`;
  }

  defer(stub: Stub, ...captured: unknown[]): LuauFunction {
    stub.body = (...args) => {
      this.#bodyMaker ??= this.#compileBody();
      return (stub.body = this.#bodyMaker(stub, ...captured))(...args);
    };
    return stub;
  }

  /** A library serves all scripts, so the first to call a function does not pay for it. */
  #compileBody(): BodyMaker {
    const compile = (): BodyMaker => this.link(emitMaker(this.lowered, this.timing));
    return (this.origin.use === 'library' && running.vm.host.unmetered?.(compile)) || compile();
  }
}

/** The slow path of a fused expression. A script cannot see its frames. */
export class OutlinedRoutine extends CompiledRoutine {
  run: Runner = (...args) => (this.run = this.link<Runner>(emitOutlined(this.lowered)))(...args);

  constructor(origin: Origin, lower: () => LoweredFunction) {
    super(origin, '', 0, lower);
  }
}
