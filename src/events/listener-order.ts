// Finds the place of a new listener among those that a pump already has.
// Invariant: listeners already present keep their order.

export interface Ordered {
  readonly name: string;
  readonly after: readonly string[];
  readonly before: readonly string[];
}

/**
 * The latest index that meets every constraint, or the reason why there is none. Constraints carry through
 * names that are not registered yet, so that those can still be added later.
 */
export function findPlace(present: readonly Ordered[], added: Ordered): number | string {
  const all = [...present, added];
  const later = reachable(all, added.name, 'before', 'after');
  if (later.has(added.name)) return 'its order constraints form a cycle';
  const earlier = reachable(all, added.name, 'after', 'before');
  const firstLater = present.findIndex(({ name }) => later.has(name));
  if (firstLater < 0) return present.length;
  const lastEarlier = present.findLastIndex(({ name }) => earlier.has(name));
  if (lastEarlier < firstLater) return firstLater;
  return `it would have to move '${present[lastEarlier].name}' ahead of '${present[firstLater].name}'`;
}

type Side = 'after' | 'before';

/** Every name that must be on one side of `start`, directly or through others. */
function reachable(listeners: readonly Ordered[], start: string, forward: Side, backward: Side): Set<string> {
  const edges = new Map<string, string[]>();
  const link = (from: string, to: string) => edges.get(from)?.push(to) ?? edges.set(from, [to]);
  for (const listener of listeners) {
    for (const other of listener[forward]) link(listener.name, other);
    for (const other of listener[backward]) link(other, listener.name);
  }
  const found = new Set(edges.get(start));
  for (const name of found) edges.get(name)?.forEach((next) => found.add(next));
  return found;
}
