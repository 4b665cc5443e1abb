// A fiber's record, and the lists that it waits in. There may be millions, so it holds only what all need.
// Invariant: a member is in one list at most, and has no links while it is in none.
import { FRESH_CALL, forOne, UNWIND } from '../../vm/call.js';
import { LuauError } from '../../vm/errors.js';
import { Table } from '../../vm/table.js';
import type { Thread } from '../../vm/thread.js';
import { dropFrames, unwinding } from '../../vm/unwind.js';
import { NativeRecord, type LuauFunction, type Value } from '../../vm/value.js';
import type { Failure } from './failures.js';
import { NO_RESULTS } from './threads.js';

/**
 * A `child` belongs to a scope. An `adopted` fiber is parked by a bare `coroutine.yield`.
 * A `hook` runs the script's code on the scheduler's behalf, and is shown nowhere.
 */
export type FiberKind = 'main' | 'launched' | 'child' | 'adopted' | 'hook';
export type FiberStatus = 'running' | 'ready' | 'waiting' | 'parked' | 'dead';

/** What a fiber waits in. A table is one that a built-in module has made: see `scheduler/core.luau`. */
export type Blocker = Table | { readonly what: string; withdraw(fiber: Fiber): void };

/** What most fibers never have. */
class Rare {
  /** While its blocking calls must raise, how many have done so. */
  trouble: number | undefined = undefined;
  isCancelled = false;
  isInCleanups = false;
  /** What scripts know it by, if that is not its thread. */
  handle: Thread | 'main' | undefined = undefined;
  owner: Table | undefined = undefined;
  joiners: Waiters | undefined = undefined;
  /** How many joiners its end has woken, less those that were interrupted since. */
  heirs = 0;
  cleanups: Value[] | undefined = undefined;
  storage: Table | undefined = undefined;
  results: Table = NO_RESULTS;
  failure: Failure | undefined = undefined;
  isReported = false;
}

export const NOTHING_RARE: Readonly<Rare> = new Rare();

/** All that Luau can read of a fiber. A script may come by one, in a lock, so none of it leads further. */
const READABLE = new Set<unknown>([
  'thread',
  'handle',
  'kind',
  'status',
  'name',
  'switches',
  'isAwaited',
  'isEnding',
]);
const READABLE_RARE = new Set<unknown>(['trouble', 'isCancelled', 'results', 'failure']);

/** The links of a list are in its members, so that joining or leaving one allocates nothing. */
class Member extends NativeRecord {
  previous: Member | undefined = undefined;
  next: Member | undefined = undefined;

  read(_key: Value): Value {
    return undefined;
  }

  linkBetween(previous: Member, next: Member): void {
    this.previous = previous;
    this.next = next;
    previous.next = next.previous = this;
  }

  unlink(): void {
    const { previous, next } = this;
    if (previous === undefined) return;
    previous.next = next;
    next!.previous = previous;
    this.previous = this.next = undefined;
  }
}

/** It is a member of the ready queue or of some waiters. */
export class Fiber extends Member {
  status: FiberStatus = 'running';
  /** It stays set until the fiber runs again. */
  blocker: Blocker | undefined = undefined;
  /** Its place among the live fibers. */
  older: Fiber | undefined = undefined;
  newer: Fiber | undefined = undefined;
  /** Whether `run` waits for it. */
  isAwaited = false;
  switches = 0;
  /** 0 if it has claimed no name, 1 if it has `baseName` itself, and otherwise what follows that. */
  suffix = 0;
  rare = NOTHING_RARE;

  constructor(
    /** What runs now: its body, and later each of its cleanups. */
    public thread: Thread,
    public kind: FiberKind,
    readonly baseName: string,
    readonly launchedAt: string | false,
  ) {
    super();
    thread.fiber = this;
  }

  get name(): string {
    return this.suffix > 1 ? this.baseName + this.suffix : this.baseName;
  }

  get handle(): Thread | 'main' {
    return this.rare.handle ?? this.thread;
  }

  get isEnding(): boolean {
    return this.status === 'dead' || this.rare.isInCleanups;
  }

  get waitingIn(): string | undefined {
    const blocker = this.status === 'waiting' ? this.blocker : undefined;
    return blocker instanceof Table ? (blocker.getString('what') as string) : blocker?.what;
  }

  /** Whether it goes on waiting when it is interrupted, and later calls `checkpoint` itself. */
  get isPatient(): boolean {
    return this.blocker instanceof Table && this.blocker.getString('isPatient') === true;
  }

  ownRare(): Rare {
    return this.rare === NOTHING_RARE ? (this.rare = new Rare()) : this.rare;
  }

  bind(thread: Thread): void {
    this.ownRare().handle = this.handle;
    this.thread = thread;
    thread.fiber = this;
  }

  override read(key: Value): Value {
    const source = READABLE.has(key) ? this : READABLE_RARE.has(key) ? this.rare : undefined;
    return (source as Record<string, Value> | undefined)?.[key as string];
  }
}

/** Waits in a list for a fiber that waits in several. */
export class StandIn extends Member {
  constructor(readonly wake: LuauFunction) {
    super();
  }
}

/** Both a list and the blocker of the fibers in it. It is a ring, in which it stands for both ends itself. */
export class Waiters extends Member {
  constructor(
    public what: string,
    private readonly onWithdraw?: Value,
  ) {
    super();
    this.previous = this.next = this;
  }

  get first(): Member | undefined {
    return this.next === this ? undefined : this.next;
  }

  append(member: Member): void {
    member.linkBetween(this.previous!, this);
  }

  prepend(member: Member): void {
    member.linkBetween(this, this.next!);
  }

  withdraw(fiber: Fiber): void {
    callBack(this.onWithdraw, this, fiber);
  }
}

/** It brings its own room on the stack, so that no step of the scheduler is left half done for want of it. */
export const STEP_CALL = forOne(FRESH_CALL >> 4);

/** Calls a built-in module's function, if there is one, in the middle of a step. It must not suspend. */
export function callBack(fn: Value, first?: Value, second?: Value, third?: Value): Value {
  const result = (fn as LuauFunction | undefined)?.(STEP_CALL, first, second, third);
  if (result !== UNWIND) return result as Value;
  const { error = new LuauError('a step of the scheduler was interrupted') } = unwinding;
  unwinding.error = undefined;
  dropFrames();
  throw error;
}
