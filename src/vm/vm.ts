// The state of one script, and the host's way of running its threads.
import { Appends } from './appends.js';
import { LONGEST_STRIDE, slice, startSlice } from './budget.js';
import { clearResults, FRESH_CALL, resultList, returnList, type Call } from './call.js';
import { continueThread, Outcome, resumeThread } from './driver.js';
import type { Environment } from './environment.js';
import type { LuauError } from './errors.js';
import { keysInUse, type FieldKey } from './fields.js';
import { forgetTraversal } from './loops.js';
import { NO_METATABLE } from './meta.js';
import { running } from './running.js';
import { settleShapes } from './shapes.js';
import { Table } from './table.js';
import { Link, Status, type Thread } from './thread.js';
import { dropFrames, unwinding } from './unwind.js';
import type { LuauFunction, Value } from './value.js';

/** A compiled chunk. It holds no script's state, so any number of scripts can load the same one. */
export interface Chunk {
  /** The field names in its code. */
  readonly keys: readonly FieldKey[];
  instantiate(environment: Environment): LuauFunction;
}

/** What the VM and the standard library need from whoever embeds them. All text is bytes. */
export interface VmHost {
  /** One line of `print`, without its line end. */
  print(line: string): void;
  /** Compiles for `loadstring`, under the name that messages show. Returns a syntax error's message in place of a chunk. */
  compile(source: string, chunkName: string): Chunk | string;
  /** Seconds from any fixed moment, for `os.clock`. */
  clock(): number;
  /** Seconds since 1970, for `os.time` and `os.date`. */
  time(): number;
  /** Asked when a time slice is due. Returns a later deadline, if the script need not pause yet. */
  extendSlice?(): number | undefined;
  /** Does work that the script's time limit must not count. */
  unmetered?<T>(action: () => T): T;
  /** Called between two turns of the event loop after `collectgarbage()`, to force a collection. */
  collectGarbage?(): void;
  /** The bytes of heap in use, for `gcinfo`. */
  heapBytes?(): number;
  /** Told before one library call allocates this much, if it is a lot. It may throw a `LuauError`. */
  reserve?(bytes: number): void;
  /** In bytes. With one, long strings take their memory as they are made, where `reserve` can refuse it. */
  readonly memoryLimit?: number;
  /** Told when the script itself resumes or closes a thread that has a `fiber`. None of these unwinds. */
  beforeResume?(thread: Thread): void;
  afterResume?(thread: Thread, outcome: Outcome, values: readonly Value[]): void;
  beforeClose?(thread: Thread): void;
}

export interface RunOptions {
  /** The arguments of a new thread, or the results of the call that it is suspended in. */
  args?: readonly Value[];
  /** When the time slice ends, by `performance.now()`. @default never */
  deadline?: number;
  /** If a native function is running the thread, its own token: both share the JavaScript stack. */
  call?: Call;
  /** Pauses at every check of the time slice, for tests. */
  alwaysPause?: boolean;
}

export type RunResult =
  | { readonly kind: 'returned' | 'yielded'; readonly values: Value[] }
  | { readonly kind: 'failed'; readonly error: LuauError }
  /** In a blocking call. */
  | { readonly kind: 'blocked' }
  /** The time slice is over: let the event loop turn, then run the same thread again. */
  | { readonly kind: 'paused' };

settleShapes();

export class Vm {
  globals = new Table();
  stringMetatable: Table | undefined = undefined;
  vectorMetatable: Table | undefined = undefined;
  /** The thread for which `coroutine.running()` is nil. */
  mainThread: Thread | undefined = undefined;
  /** What a library keeps for each script, such as the state of `math.random`, under a key of its own. */
  readonly libraryState = new Map<object, unknown>();
  /** Set by `collectgarbage()`, which then pauses the script. */
  wantsCollection = false;
  /** The length of the longest string that it has had, or 0 if none was long (`budget.ts`). */
  longestText = 0;
  readonly appends = new Appends();
  /** How many checks of the time slice it passes between two readings of the clock. */
  stride = LONGEST_STRIDE;
  /** The most that it may pass, given the huge strings that V8 has yet to copy. */
  affordableStride = LONGEST_STRIDE;
  private readonly keys = new Set<FieldKey>();
  private addresses: WeakMap<object, number> | undefined = undefined;
  private addressCount = 0;

  constructor(readonly host: VmHost) {}

  /** The chunk's main function, with `environment` for its globals. */
  load(chunk: Chunk, environment: Environment): LuauFunction {
    for (const key of chunk.keys) this.keys.add(key);
    return chunk.instantiate(environment);
  }

  /** A number for `tostring`. A counter, so that a run prints the same every time. */
  addressOf(object: object): number {
    this.addresses ??= new WeakMap();
    let address = this.addresses.get(object);
    if (address === undefined) this.addresses.set(object, (address = ++this.addressCount));
    return address;
  }

  /** Runs `action` as this script, so that tables which the host fills get the order and speed of its own. */
  enter<T>(action: () => T): T {
    const { vm, thread, strings } = running;
    const keys = keysInUse.current;
    running.vm = this;
    running.strings = this.stringMetatable?.summaryForOthers() ?? NO_METATABLE;
    keysInUse.current = this.keys;
    try {
      return action();
    } finally {
      running.vm = vm;
      running.thread = thread;
      running.strings = strings;
      keysInUse.current = keys;
    }
  }

  /** Runs a suspended or paused thread as a root, until it stops. A native function may call this too. */
  run(
    thread: Thread,
    { args = [], deadline = Infinity, call = FRESH_CALL, alwaysPause }: RunOptions,
  ): RunResult {
    const outer = { ...slice };
    if (this.wantsCollection && running.vm === undefined) {
      this.wantsCollection = false;
      this.host.collectGarbage?.();
    }
    startSlice(deadline, alwaysPause === true, this.stride);
    try {
      return this.enter(() => {
        const input = returnList(FRESH_CALL, args) ?? undefined;
        const isPaused = thread.status === Status.Active;
        const outcome = isPaused
          ? continueThread(call, thread, input)
          : resumeThread(call, thread, Link.Root, input);
        return describe(outcome, thread);
      });
    } finally {
      dropFrames();
      clearResults();
      forgetTraversal();
      unwinding.values = undefined;
      // The run that this one is nested in may have used up its slice meanwhile.
      startSlice(outer.deadline, outer.isAlwaysOver, 0);
    }
  }
}

function describe(outcome: Outcome, thread: Thread): RunResult {
  switch (outcome) {
    case Outcome.Returned:
      return { kind: 'returned', values: resultList(unwinding.values) };
    case Outcome.Yielded:
      return { kind: 'yielded', values: resultList(unwinding.values) };
    case Outcome.Failed:
      return { kind: 'failed', error: thread.error as LuauError };
    case Outcome.Blocked:
      return { kind: 'blocked' };
    case Outcome.Passing:
      return { kind: 'paused' };
  }
}
