// Runs a call within the `concurrency`, `rate` and `timeoutMs` of its op and its API.
// Invariant: a call that ends while it waits never starts.
import type { Call } from './call.js';
import { check, checkOptions } from './checks.js';
import { systemClock, type Clock } from './clock.js';
import type { ApiLimits } from './definition.js';
import { DispatchError } from './errors.js';
import { Gate, type Ticket } from './gate.js';

export interface CallLimits {
  /** The op's gate comes first, so that a call waiting there takes none of the API's room. */
  readonly gates: readonly Gate[];
  readonly timeoutMs: number;
}

export const LIMIT_OPTIONS = ['concurrency', 'rate', 'timeoutMs'];

/** An op is bound by its API's gate as well as its own, while its own timeout replaces the API's. */
export function readLimits(place: string, limits: ApiLimits, outer?: CallLimits): CallLimits | undefined {
  const { concurrency = Infinity, rate, timeoutMs = outer?.timeoutMs ?? Infinity } = limits;
  const isCount = (value: number) => Number.isInteger(value) && value >= 1;
  const isDuration = (value: number) => typeof value === 'number' && value > 0;
  const count = 'a whole number from 1 up';
  check(isCount(concurrency) || concurrency === Infinity, place, 'concurrency', count, concurrency);
  check(isDuration(timeoutMs), place, 'timeoutMs', 'a number above 0', timeoutMs);
  if (rate !== undefined) {
    checkOptions(place, 'rate', rate, ['count', 'perMs']);
    const { perMs } = rate;
    check(isCount(rate.count), place, 'rate.count', count, rate.count);
    check(isDuration(perMs) && perMs < Infinity, place, 'rate.perMs', 'a finite number above 0', perMs);
  }
  const gates = [...(outer?.gates ?? [])];
  if (rate || concurrency < Infinity) gates.unshift(new Gate(concurrency, rate && { ...rate }));
  return gates.length > 0 || timeoutMs < Infinity ? { gates, timeoutMs } : undefined;
}

export function runLimited(
  call: Call,
  { gates, timeoutMs }: CallLimits,
  clock: Clock,
  run: () => void,
): void {
  const tickets = gates.map((): Ticket => ({ clock, state: 'new' }));
  const timers: (() => void)[] = [];
  const setTimer = (on: Clock, seconds: number, callback: () => void) => {
    const timer = on.setTimerAt(on.now() + seconds, callback);
    timers.push(() => on.clearTimer(timer));
  };
  const leave = () => {
    for (const clear of timers.splice(0)) clear();
    gates.forEach((gate, index) => gate.leave(tickets[index]));
  };
  const timeOut = () => {
    call.abort('failed', new DispatchError(`timed out after ${timeoutMs} ms`));
    setTimer(clock, 0, leave);
  };
  const pass = (index: number): void => {
    if (call.isAbandoned) return call.cancel();
    if (index < gates.length) return gates[index].enter(tickets[index], () => pass(index + 1));
    gates.forEach((gate, index) => gate.start(tickets[index]));
    const startedAt = clock.now();
    run();
    if (call.state !== 'open' || timeoutMs === Infinity) return;
    setTimer(clock, startedAt + timeoutMs / 1000 - clock.now(), timeOut);
    // A handler holds a virtual clock still, so one that hangs can only be caught in real time.
    if (clock.hold) setTimer(systemClock, timeoutMs / 1000, timeOut);
  };

  call.whenEnded(() => {
    if (!call.isWorking || gates.length === 0) return leave();
    // Cut short while its handler is at work. One that never looked at its signal is still using whatever
    // the limit protects, and keeps its slot. One that was told gets a turn to wind down.
    call.onWorkDone = leave;
    if (call.hasSignal) setTimer(clock, 0, leave);
  });
  pass(0);
}
