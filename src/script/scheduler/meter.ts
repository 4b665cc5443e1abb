// Measures one script's running time and memory against its limits.
//
// All scripts share one heap, so a script's part of it can only be bounded from above: it is no more than
// the heap has grown since the script began, and no more than it grew while the script was running.
// Invariant: no script is stopped for memory before the garbage has been collected, where that can be done.
import type { Limits } from '../options.js';
import { detectHeapProbe, isHeapStillSmall, type HeapProbe } from './heap.js';

/** Without `memoryBytes`, the heap is looked at only after this much running time. */
const UNWATCHED_MS = 20;
/** The engine needs the rest of its heap to work in. */
const SAFE_SHARE_OF_HEAP = 0.7;
/** A script that stays near its limit may pass it by this share before the next collection. */
const SLACK = 1 / 8;
const MEGABYTE = 1024 * 1024;

export class Meter {
  #cpuMs = 0;
  #startedAt = 0;
  #depth = 0;
  #lookedAtMs = 0;
  #lowestHeap = Infinity;
  #lastHeap = 0;
  #grownWhileRunning = 0;
  #survivingBytes = 0;
  #isWatchingCopy = false;
  #cpuLimit: number;
  #wallDeadline: number;

  constructor(
    private readonly limits: Limits,
    private readonly hostProbe: HeapProbe | undefined,
  ) {
    this.#cpuLimit = limits.cpuMs ?? Infinity;
    this.#wallDeadline = performance.now() + (limits.wallMs ?? Infinity);
  }

  /** Brackets each run, which may be nested in another. Returns when it has to end at the latest. */
  begin(): number {
    if (this.#depth++ === 0) {
      this.#startedAt = performance.now();
      if (this.limits.memoryBytes !== undefined) this.#lastHeap = this.#readHeap();
    }
    return this.#startedAt + this.#cpuLimit - this.#cpuMs;
  }

  /** Returns the limit that has been passed, if any, as a message. */
  end(): string | undefined {
    const now = performance.now();
    const cpuMs = this.#cpuMs + now - this.#startedAt;
    const breach = this.checkTime(now);
    if (--this.#depth === 0) this.#cpuMs = cpuMs;
    if (breach !== undefined) return breach;
    if (this.limits.memoryBytes !== undefined) return this.#checkMemory(0);
    if (cpuMs - this.#lookedAtMs < UNWATCHED_MS) return undefined;
    this.#lookedAtMs = cpuMs;
    return this.hostProbe === undefined && isHeapStillSmall() ? undefined : this.#checkMemory(0);
  }

  get probe(): HeapProbe | undefined {
    return this.hostProbe ?? detectHeapProbe();
  }

  /** The same, for time alone, in the middle of a run. */
  checkTime(now = performance.now()): string | undefined {
    if (this.#depth === 0) return undefined;
    if (this.#cpuMs + now - this.#startedAt >= this.#cpuLimit)
      return `the script has run for more than its limit of ${this.#cpuLimit} ms (cpuMs)`;
    return now >= this.#wallDeadline ? this.wallMessage : undefined;
  }

  /** Runs `action` without counting its time. */
  exempt<T>(action: () => T): T {
    const [startedAt, before] = [this.#startedAt, performance.now()];
    try {
      return action();
    } finally {
      this.#startedAt = startedAt + (performance.now() - before);
    }
  }

  get wallMessage(): string {
    return `the script has reached its time limit of ${this.limits.wallMs} ms (wallMs)`;
  }

  /** For the cleanups after a stop, which start with a clean slate and have a deadline of their own. */
  forgive(graceMs: number): void {
    this.#cpuLimit = Infinity;
    this.#wallDeadline = performance.now() + graceMs;
    this.#grownWhileRunning = this.#survivingBytes = 0;
  }

  /** The same, for memory alone, if the script were to allocate `bytes` more. */
  checkRoomFor(bytes: number): string | undefined {
    if (this.#depth === 0 && !this.#isWatchingCopy) this.#watchCopy();
    return this.#checkMemory(bytes);
  }

  #checkMemory(bytes: number): string | undefined {
    const { probe } = this;
    if (probe === undefined) return undefined;
    const { memoryBytes = Infinity } = this.limits;
    const ceiling = (probe.capacity ?? Infinity) * SAFE_SHARE_OF_HEAP;
    const threshold = Math.max(memoryBytes, this.#survivingBytes + memoryBytes * SLACK);
    const share = this.#measure() + bytes;
    // A heap that the host has filled is not the fault of a script that has added little to it.
    const isFillingHeap = this.#lastHeap + bytes > ceiling && share > ceiling * SLACK;
    if (share <= threshold && !isFillingHeap) return undefined;
    probe.collectGarbage?.();
    this.#survivingBytes = this.#grownWhileRunning = this.#measure();
    if (this.#survivingBytes + bytes > memoryBytes) {
      return `the script has used more than its memory limit of ${+(memoryBytes / MEGABYTE).toFixed(2)} MB`;
    }
    const isExhausted =
      this.#lastHeap + bytes > ceiling * (1 - SLACK) && this.#survivingBytes + bytes > ceiling * SLACK;
    return isExhausted ? 'the script has used up the memory of the JavaScript heap' : undefined;
  }

  /** A value is being copied out between two runs. What the heap has gained since the last is not the script's. */
  #watchCopy(): void {
    this.#lastHeap = this.#readHeap();
    this.#isWatchingCopy = true;
    queueMicrotask(() => (this.#isWatchingCopy = false));
  }

  #measure(): number {
    const heap = this.#readHeap();
    this.#grownWhileRunning += Math.max(0, heap - this.#lastHeap);
    this.#lastHeap = heap;
    return Math.min(this.#grownWhileRunning, heap - this.#lowestHeap);
  }

  #readHeap(): number {
    const heap = this.probe?.usedBytes() ?? 0;
    this.#lowestHeap = Math.min(this.#lowestHeap, heap);
    return heap;
  }
}
