// Turns a script's trace events into a lane of spans for each fiber. Times are milliseconds from its start.
// Invariant: its size is bounded however long the script runs, since spans too short to see are merged.
import type { TraceEvent } from 'raffia';

export type Status = 'running' | 'ready' | 'waiting' | 'dead';

/** A stretch of one fiber's life, and how much of it went to each status. */
export interface Span extends Record<Exclude<Status, 'dead'>, number> {
  start: number;
  end: number;
  /** The call or the request that it waited in. A merged span has none. */
  waitingIn?: string;
}

export interface Lane {
  readonly name: string;
  spans: Span[];
  status: Status;
  since: number;
  /** The request that it has made since it last started to run. */
  request?: string;
}

/** Later fibers are counted, but have no lane. */
const MAX_LANES = 300;
/** Neighbouring spans are merged while together they last less than one such part of the whole run. */
const PARTS = 600;
/** A browser's clock is coarse, so a short turn often seems to have taken no time. */
const SHORTEST_MS = 0.001;
const MAX_NAME_LENGTH = 60;

function append(spans: Span[], span: Span, grain: number): void {
  const last = spans.at(-1);
  if (last === undefined || span.end - last.start > grain) return void spans.push(span);
  last.end = span.end;
  last.running += span.running;
  last.ready += span.ready;
  last.waiting += span.waiting;
  last.waitingIn = undefined;
}

function newSpan(status: Status, start: number, end: number, waitingIn: string | undefined): Span {
  const span = { start, end, running: 0, ready: 0, waiting: 0, waitingIn };
  if (status !== 'dead') span[status] = Math.max(end - start, SHORTEST_MS);
  return span;
}

export class Recording {
  readonly lanes: Lane[] = [];
  readonly counts: Record<Status, number> = { running: 0, ready: 0, waiting: 0, dead: 0 };
  fiberCount = 0;
  private readonly laneOf = new Map<number, Lane>();
  private start: number | undefined;
  private latest = 0;

  get isLive(): boolean {
    return this.counts.dead < this.fiberCount;
  }

  get duration(): number {
    return this.isLive ? performance.now() - this.start! : this.latest;
  }

  add({ ph: phase, name, tid, ts, dur = 0, args }: TraceEvent): void {
    const time = ts / 1000 - (this.start ??= ts / 1000);
    const end = time + dur / 1000;
    this.latest = Math.max(this.latest, end);
    const lane = this.laneOf.get(tid);
    if (phase === 'M' && name === 'thread_name') {
      this.addFiber(tid, args.name as string, args.status as Status, time);
    } else if (phase === 'X') {
      const [status, next] = [name as Status, args.next as Status];
      this.counts[status]--;
      this.counts[next]++;
      if (lane === undefined) return;
      const call = args.waitingIn as string | undefined;
      this.addSpan(lane, newSpan(status, time, end, (call?.startsWith('leap.') && lane.request) || call));
      lane.status = next;
      lane.since = end;
      if (next === 'running') lane.request = undefined;
    } else if (phase === 'b' && lane !== undefined) {
      lane.request = name.slice(0, MAX_NAME_LENGTH);
    }
  }

  /** With the span that the fiber is in now, for which no event has come yet. */
  spansOf({ spans, status, since, request }: Lane): Span[] {
    if (status === 'dead') return spans;
    return [...spans, newSpan(status, since, this.duration, status === 'waiting' ? request : undefined)];
  }

  private addFiber(tid: number, name: string, status: Status, since: number): void {
    this.counts[status]++;
    if (++this.fiberCount > MAX_LANES) return;
    const lane = { name: name.slice(0, MAX_NAME_LENGTH), spans: [], status, since };
    this.lanes.push(lane);
    this.laneOf.set(tid, lane);
  }

  private addSpan(lane: Lane, span: Span): void {
    const grain = this.latest / PARTS;
    append(lane.spans, span, grain);
    // Any two neighbours that stay apart last over a part, so at most 2 * PARTS + 1 spans are left.
    if (lane.spans.length < 3 * PARTS) return;
    for (const old of lane.spans.splice(0)) append(lane.spans, old, grain);
  }
}
