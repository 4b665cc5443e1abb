// `raffia repl`: runs what is typed in one session, whose fibers go on between the entries.
// Invariant: an entry that fails or is interrupted costs only itself.
import { resolve } from 'node:path';
import { ScriptError, type ChunkOptions, type Session } from '../../index.js';
import type { SharedOptions } from '../options.js';
import { printError } from '../output.js';
import { withPlugins, type PluginOption } from '../plugins.js';
import { formatFailure, type Sources } from '../report.js';
import { createRuntime } from '../setup.js';
import { Supervisor } from '../supervisor.js';
import { readEntry } from './entry.js';
import { PipedInput, TerminalInput, type Input } from './input.js';

const PROMPT = '> ';
const CONTINUATION = '>> ';
const LEAVE_MS = 1000;

const MAKE_SHOW = `local inspect, print = require 'inspect', print
return function(...)
    local texts = table.pack(...)
    for index = 1, texts.n do texts[index] = inspect(texts[index]) end
    if texts.n > 0 then print(table.concat(texts, '\\t')) end
end`;

const toSource = (bytes: string): Uint8Array => Buffer.from(bytes, 'latin1');

/** The outermost call of `main` is the wrapper around the entry. */
function withoutWrapper(error: ScriptError): ScriptError {
  const { kind, message, fiber, traceback = '' } = error;
  if (fiber !== 'main') return error;
  const calls = traceback.trimEnd().split('\n').slice(0, -1);
  return new ScriptError(kind, message, { traceback: calls.length > 1 ? calls.join('\n') : undefined });
}

class Repl {
  readonly input: Input =
    process.stdin.isTTY && process.stdout.isTTY
      ? new TerminalInput((hadText) => this.interrupt(hadText))
      : new PipedInput();
  private lines: string[] = [];
  private entryCount = 0;
  private busy: AbortController | undefined;

  constructor(private readonly sources: Sources) {}

  /** Settles as a script's result does. */
  async serve(session: Session): Promise<unknown[]> {
    const { input } = this;
    session.signal.addEventListener('abort', () => input.close());
    const [show] = await session.run(MAKE_SHOW, { drain: false });
    while (!session.signal.aborted) {
      const line = await input.readLine(this.lines.length > 0 ? CONTINUATION : PROMPT);
      if (line !== undefined) this.lines.push(line);
      else if (this.lines.length === 0) break;
      const text = this.lines.join('\n');
      const { chunk, isUnfinished } = readEntry(text);
      if (isUnfinished && line !== undefined) continue;
      this.lines = [];
      const name = `input${++this.entryCount}`;
      this.sources.set(name, toSource(text));
      await this.run(session, chunk, { name, args: [show], drain: false });
    }
    // From a pipe this is the end of a script. At a terminal it is an order to leave, even if a fiber is busy.
    const isPiped = input instanceof PipedInput;
    const timer = isPiped ? undefined : setTimeout(() => this.busy?.abort(), LEAVE_MS);
    await this.run(session, '', { drain: isPiped });
    clearTimeout(timer);
    await session.close();
    if (session.signal.reason instanceof ScriptError) throw session.signal.reason;
    return [];
  }

  private async run(session: Session, chunk: string, options: ChunkOptions): Promise<void> {
    this.busy = new AbortController();
    try {
      await session.run(toSource(chunk), { ...options, signal: this.busy.signal });
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      if (this.busy.signal.aborted) printError('interrupted');
      // What ends the whole session is reported at its end.
      else if (error.kind !== 'stopped' && error.kind !== 'limit')
        printError(formatFailure(withoutWrapper(error), this.sources));
    } finally {
      this.busy = undefined;
    }
  }

  private interrupt(hadText: boolean): void {
    if (this.busy) return this.busy.abort();
    if (!hadText && this.lines.length === 0) this.input.aside(() => printError('(Ctrl-D leaves)'));
    this.lines = [];
    (this.input as TerminalInput).showPrompt(PROMPT);
  }
}

/** Resolves to the exit status. */
export async function repl(options: SharedOptions & PluginOption): Promise<number> {
  const sources: Sources = new Map();
  const loop = new Repl(sources);
  const { input } = loop;
  try {
    const runtime = await createRuntime(options, sources, {
      log: (text) => input.aside(() => printError(text)),
    });
    const supervisor = new Supervisor(sources, options);
    const printBytes = (line: string) => input.aside(() => supervisor.print(line));
    return await withPlugins(runtime, options, () => {
      const session = runtime.session({ name: 'repl', path: resolve('repl'), printBytes });
      const result = loop.serve(session);
      return supervisor.watch({ result, stop: () => session.stop(), fibers: () => session.fibers() });
    });
  } finally {
    input.close();
  }
}
