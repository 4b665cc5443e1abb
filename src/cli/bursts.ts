// Joins the lines that a script prints in a burst, since a system call for each takes ten times as long.
// Invariant: nothing is held once the script has paused or blocked, or when standard error is written to.
import { beforeErrorOutput } from './output.js';

/** This many lines of one burst go out one by one, so that most scripts never have any held. */
const UNHELD_LINES = 100;
const MAX_HELD_BYTES = 16 * 1024;

export class Bursts {
  private lines = 0;
  private held = '';
  private behind: Promise<void> | undefined = undefined;

  /** `write` returns a promise if the reader is behind. It neither throws nor rejects. */
  constructor(private readonly write: (bytes: string) => Promise<void> | undefined) {
    beforeErrorOutput(() => this.flush());
  }

  print(line: string): Promise<void> | undefined {
    // Not `queueMicrotask`, for which Node first compiles its async hooks.
    if (this.lines++ === 0) void Promise.resolve().then(() => this.endBurst());
    this.held += `${line}\n`;
    if (this.lines <= UNHELD_LINES || this.held.length >= MAX_HELD_BYTES) this.flush();
    return this.takeWait();
  }

  /** What to wait for, if the reader has fallen behind since this was last asked. */
  takeWait(): Promise<void> | undefined {
    const { behind } = this;
    this.behind = undefined;
    return behind;
  }

  private endBurst(): void {
    this.lines = 0;
    this.flush();
  }

  private flush(): void {
    const { held } = this;
    this.held = '';
    if (held !== '') this.behind = this.write(held) ?? this.behind;
  }
}
