// The scripts in the menu, and the changes that the visitor has made to them.
import producerConsumers from '../producer-consumers.luau';
import busyLoop from './scripts/busy-loop.luau';
import deadlock from './scripts/deadlock.luau';
import failure from './scripts/failure.luau';
import manyFibers from './scripts/many-fibers.luau';
import philosophers from './scripts/philosophers.luau';
import requests from './scripts/requests.luau';
import timeouts from './scripts/timeouts.luau';

export const EXAMPLES: Record<string, string> = {
  'Requests that overlap': requests,
  'A producer and consumers': producerConsumers,
  'Timeouts and races': timeouts,
  'Dining philosophers': philosophers,
  '100,000 fibers': manyFibers,
  'An error in a fiber': failure,
  'A deadlock': deadlock,
  'A loop without end': busyLoop,
};

const drafts = new Map<string, string>();
const keyOf = (title: string): string => `raffia-playground/${title}`;

/** A browser may refuse storage, or run out of it. Drafts then last only as long as the page. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export function loadDraft(title: string): string {
  return drafts.get(title) ?? withStorage((storage) => storage.getItem(keyOf(title))) ?? EXAMPLES[title];
}

export function saveDraft(title: string, source: string): void {
  drafts.set(title, source);
  withStorage((storage) =>
    source === EXAMPLES[title] ? storage.removeItem(keyOf(title)) : storage.setItem(keyOf(title), source),
  );
}
