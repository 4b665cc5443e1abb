// Says what each fiber is doing: for `fiber.list`, `fiber.print_all`, the host, and deadlocks. All text is bytes.
// Invariant: making a report changes nothing.
import { Link } from '../../vm/thread.js';
import { findBlockedFrame, placeOf } from '../positions.js';
import { Failure } from './failures.js';
import type { Fiber } from './fiber.js';
import type { Fibers } from './fibers.js';

const WRAP_ADVICE =
  ' (inside a coroutine.wrap function, which blocks its caller; use fiber.launch to run it alongside)';

const isShown = ({ kind }: Fiber): boolean => kind !== 'hook';

/** Its frames must be saved. */
export function whereIs({ thread, launchedAt }: Fiber): string | undefined {
  const frame = findBlockedFrame(thread);
  return frame ? placeOf(frame) : launchedAt || undefined;
}

/** `active` is the fiber that has the turn. */
export function statusOf(fiber: Fiber, active?: Fiber): string {
  const { status } = fiber;
  return status === 'parked' ? 'waiting' : status === 'running' && fiber !== active ? 'normal' : status;
}

function describe(fiber: Fiber, active?: Fiber) {
  return {
    name: fiber.name,
    status: statusOf(fiber, active),
    waiting_in: fiber.status === 'parked' ? 'coroutine.yield' : fiber.waitingIn,
    where: whereIs(fiber),
    launched_at: fiber.launchedAt || undefined,
    switches: fiber.switches,
  };
}

export function describeAll(fibers: Fibers, active?: Fiber): ReturnType<typeof describe>[] {
  return fibers
    .list()
    .filter(isShown)
    .map((fiber) => describe(fiber, active));
}

export function printAll(fibers: Fibers): void {
  const { ready, instance } = fibers;
  const printGroup = (title: string, group: Fiber[]): void => {
    const shown = group.filter(isShown);
    instance.print(`${title} fibers:${shown.length === 0 ? ' none' : ''}`);
    for (const fiber of shown) instance.print(`  ${fiber.name}: ${title.toLowerCase()}`);
  };
  const queued: Fiber[] = [];
  for (let member = ready.next!; member !== ready; member = member.next!) queued.push(member as Fiber);
  const waiting = fibers.list().filter((fiber) => statusOf(fiber) === 'waiting');
  printGroup('Ready', queued);
  printGroup('Waiting', waiting);
}

export function describeDeadlock(fibers: Fibers): Failure {
  let message = 'deadlock: every fiber is waiting, and nothing can wake one';
  for (const fiber of fibers.list()) {
    const { name, waiting_in: waitingIn, where = 'the end of the script' } = describe(fiber);
    const advice = fiber.thread.child?.link === Link.Wrap ? WRAP_ADVICE : '';
    message += `\n  ${name} waits in ${waitingIn ?? 'nil'} at ${where}${advice}`;
  }
  return new Failure('deadlock', message, undefined);
}
