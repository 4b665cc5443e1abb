// Runs the entries of a batch as calls of their own, and ends the batch with their combined outcome.
// Invariant: a batch whose ops are all synchronous has ended by the time it returns.
import type { Call } from './call.js';
import { DispatchError, messageOf } from './errors.js';
import { cancelEach } from './pending.js';
import { isList, show, type EventMap } from './values.js';

/** A batch in which some entry failed. */
export class BatchError extends DispatchError {
  constructor(
    batch: Call,
    failures: readonly Call[],
    /** The keys that the error reply still carries. */
    readonly partial: EventMap,
  ) {
    super('', { place: batch.place, cause: failures[0].outcome });
    this.message = failures.map(({ outcome }) => messageOf(outcome)).join('\n');
  }
}

/** Starts one entry. A name that is no string makes a failed call. */
export type StartEntry = (name: unknown, args: unknown, entry: string | number) => Call;

/** Every entry is tried, and they overlap. */
export function runMapBatch(batch: Call, entries: EventMap, startEntry: StartEntry): void {
  const calls = Object.entries(entries).map(([name, args]) => startEntry(name, args, name));
  let openCount = calls.length + 1;
  const countDown = () => {
    if (--openCount > 0 || batch.state !== 'open') return;
    const successes = calls.filter(({ state }) => state === 'succeeded');
    const failures = calls.filter(({ state }) => state !== 'succeeded');
    const results = Object.fromEntries(successes.map(({ name, outcome }) => [name, outcome ?? null]));
    if (failures.length === 0) batch.succeed(results);
    else batch.fail(new BatchError(batch, failures, results));
  };
  batch.whenEnded(() => batch.state === 'cancelled' && cancelEach(calls));
  for (const call of calls) call.whenEnded(countDown);
  countDown();
}

/** Entries run one after the other, until one fails. */
export function runArrayBatch(batch: Call, entries: unknown[], args: unknown, startEntry: StartEntry): void {
  const data: unknown[] = [];
  let current: Call | undefined;
  // A loop, not recursion: a batch may be longer than the stack is deep.
  const advance = () => {
    while (batch.state === 'open') {
      if (current?.state === 'open') return current.whenEnded(advance);
      if (current && current.state !== 'succeeded') {
        return batch.fail(new BatchError(batch, [current], data.length > 0 ? { data } : {}));
      }
      if (current) data.push(current.outcome ?? null);
      const index = data.length;
      if (index === entries.length) return batch.succeed(index > 0 || batch.isDirect ? data : {});
      const entry = entries[index];
      const isPair = isList(entry) && entry.length === 2;
      const [name, entryArgs] = isPair ? entry : [entry, isList(args) ? args[index] : null];
      current = startEntry(name, entryArgs, index);
    }
  };
  batch.whenEnded(() => batch.state === 'cancelled' && current?.cancel());
  advance();
}

export function malformedEntry(entry: unknown): DispatchError {
  return new DispatchError(`expected the name of an op or [name, arguments], got ${show(entry)}`);
}
