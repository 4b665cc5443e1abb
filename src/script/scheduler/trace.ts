// Records what a script's fibers do, as events in Chrome's trace format, which Perfetto opens.
// Invariant: the spans of one fiber follow each other without a gap, from its launch to its end.
import type { Clock } from '../../events/clock.js';
import { messageOf } from '../../events/errors.js';
import type { Logger } from '../../events/logger.js';
import { isThenable } from '../../events/values.js';
import { decodeText } from '../values/text.js';
import type { Fiber } from './fiber.js';

/**
 * A script is a process and a fiber a thread, each named by an `M` event. An `X` event is a span in which
 * a fiber was `ready`, `running` or `waiting`; it comes when the span ends, and `args.next` says what
 * follows. A request lasts from a `b` event to the `e` event with the same `id`. Times are microseconds.
 */
export interface TraceEvent {
  name: string;
  cat: 'fiber' | 'request' | '__metadata';
  ph: 'M' | 'X' | 'b' | 'e';
  pid: number;
  tid: number;
  ts: number;
  dur?: number;
  id?: string;
  args: Record<string, unknown>;
}

export type TraceSink = (event: TraceEvent) => void;

interface Track {
  readonly tid: number;
  status: string;
  waitingIn: string | undefined;
  since: number;
}

let lastPid = 0;

export class Tracer {
  readonly #pid = ++lastPid;
  readonly #tracks = new Map<Fiber, Track>();
  readonly #requests = new Map<number, TraceEvent>();
  #lastTid = 0;
  #runningTid = 0;

  constructor(
    private receiver: TraceSink | undefined,
    private readonly clock: Clock,
    private readonly scriptName: string,
    private readonly logger: Logger,
  ) {}

  /** Is shown a fiber's record whenever its status has changed. */
  note(fiber: Fiber): void {
    const status = fiber.status.replace('parked', 'waiting');
    const waitingIn = fiber.waitingIn && decodeText(fiber.waitingIn);
    let track = this.#tracks.get(fiber);
    if (track === undefined) {
      if (this.#lastTid === 0) this.#announce('process_name', 0, { name: this.scriptName });
      track = { tid: ++this.#lastTid, status, waitingIn, since: this.#now() };
      this.#tracks.set(fiber, track);
      const launchedAt = fiber.launchedAt ? decodeText(fiber.launchedAt) : undefined;
      this.#announce('thread_name', track.tid, { name: decodeText(fiber.name), launchedAt, status });
    } else if (status !== track.status) {
      this.#endSpan(track, status, waitingIn);
    }
    if (status === 'running') this.#runningTid = track.tid;
    if (status === 'dead') this.#tracks.delete(fiber);
  }

  beginRequest(reqid: number, pump: string, op: unknown): void {
    const [pid, tid] = [this.#pid, this.#runningTid];
    const name = typeof op === 'string' ? `${pump} ${op}` : pump;
    const [id, args] = [`${pid}.${reqid}`, { pump, op, reqid }];
    const event: TraceEvent = { name, cat: 'request', ph: 'b', pid, tid, ts: this.#now(), id, args };
    this.#requests.set(reqid, event);
    this.#sink(event);
  }

  endRequest(reqid: number): void {
    this.#sink({ ...this.#requests.get(reqid)!, ph: 'e', ts: this.#now() });
    this.#requests.delete(reqid);
  }

  close(): void {
    for (const track of this.#tracks.values()) this.#endSpan(track, 'dead', undefined);
    this.#tracks.clear();
  }

  /** An exception must not get into the scheduler, whose step it would leave half done. */
  #sink(event: TraceEvent): void {
    try {
      const result: unknown = this.receiver?.(event);
      if (isThenable(result)) result.then(undefined, (reason) => this.#giveUp(reason));
    } catch (thrown) {
      this.#giveUp(thrown);
    }
  }

  #giveUp(reason: unknown): void {
    if (this.receiver !== undefined) this.logger.warning(`tracing has stopped: ${messageOf(reason)}`);
    this.receiver = undefined;
  }

  #endSpan(track: Track, next: string, nextWaitingIn: string | undefined): void {
    const { tid, status, waitingIn, since } = track;
    const now = this.#now();
    const args = waitingIn === undefined ? { next } : { next, waitingIn };
    this.#sink({
      name: status,
      cat: 'fiber',
      ph: 'X',
      pid: this.#pid,
      tid,
      ts: since,
      dur: now - since,
      args,
    });
    Object.assign(track, { status: next, waitingIn: nextWaitingIn, since: now });
  }

  #announce(name: string, tid: number, args: TraceEvent['args']): void {
    this.#sink({ name, cat: '__metadata', ph: 'M', pid: this.#pid, tid, ts: this.#now(), args });
  }

  /** A clock that jumps stands still while fibers run, so its jumps are added to the real time. */
  #now(): number {
    return Math.round(performance.now() * 1e3 + (this.clock.hold === undefined ? 0 : this.clock.now() * 1e6));
  }
}
