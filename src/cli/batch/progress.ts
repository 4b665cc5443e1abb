// The progress bar and the summary of a batch.
// Invariant: the bar is the last line on the terminal, and is gone before anything else is written.
import type { BatchSummary } from '../../node/batch/batch.js';

const REDRAW_MS = 100;
const BAR_COLUMNS = 24;
const CLEAR_LINE = '\r\x1b[K';

interface Terminal {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

function formatDuration(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(1)} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${Math.floor(seconds % 60)} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function formatCounts({ ok, failed, skipped }: BatchSummary): string {
  return `${ok} ok, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`;
}

export class Progress {
  counts: BatchSummary | undefined;
  private readonly startedAt = performance.now();
  private readonly timer: NodeJS.Timeout | undefined;
  private isShown = false;

  constructor(private readonly terminal: Terminal) {
    if (terminal.isTTY && process.env.TERM !== 'dumb')
      this.timer = setInterval(() => this.draw(), REDRAW_MS).unref();
  }

  private get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  hide(): void {
    if (this.isShown) this.terminal.write(CLEAR_LINE);
    this.isShown = false;
  }

  /** Takes the bar away for good. Returns the summary, unless the batch never began. */
  end(): string | undefined {
    clearInterval(this.timer);
    this.hide();
    if (this.counts === undefined) return undefined;
    const { ok, failed, skipped, total = 0 } = this.counts;
    const left = total - ok - failed - skipped;
    return `${formatCounts(this.counts)}${left > 0 ? `, ${left} not finished` : ''} in ${formatDuration(this.seconds)}`;
  }

  private draw(): void {
    if (this.counts === undefined) return;
    const { ok, failed, skipped, total } = this.counts;
    const done = ok + failed + skipped;
    const parts = [formatCounts(this.counts)];
    if (total) {
      const filled = Math.floor(Math.min(done / total, 1) * BAR_COLUMNS);
      parts.unshift(`[${'#'.repeat(filled).padEnd(BAR_COLUMNS, '-')}] ${done}/${total}`);
      if (ok + failed > 0)
        parts.push(`${formatDuration((this.seconds / (ok + failed)) * (total - done))} left`);
    }
    // A line that wraps could not be cleared.
    this.terminal.write(CLEAR_LINE + parts.join('  ').slice(0, (this.terminal.columns || 80) - 1));
    this.isShown = true;
  }
}
