// Where the REPL's lines come from: a terminal, with editing and history, or a pipe.
// Invariant: what is printed while a prompt shows goes above it, and what was typed stays.
import { readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { clearScreenDown, createInterface, cursorTo, moveCursor, type Interface } from 'node:readline';
import { LineSplitter } from '../../node/line-splitter.js';
import { describeFileError, errorCode } from '../../node/usage.js';
import { encodeText } from '../../script/values/text.js';
import { printError } from '../output.js';

const HISTORY_SIZE = 1000;
const OWNER_ONLY = 0o600;

export interface Input {
  /** One byte per code unit, or `undefined` at the end. */
  readLine(prompt: string): Promise<string | undefined>;
  /** Runs something that prints whole lines. */
  aside<T>(print: () => T): T;
  close(): void;
}

export class PipedInput implements Input {
  private readonly lines = this.split();

  async readLine(): Promise<string | undefined> {
    return (await this.lines.next()).value;
  }

  aside<T>(print: () => T): T {
    return print();
  }

  close(): void {
    process.stdin.destroy();
  }

  private async *split(): AsyncGenerator<string, undefined> {
    const splitter = new LineSplitter();
    try {
      for await (const chunk of process.stdin) yield* splitter.push(chunk);
    } catch (error) {
      if (errorCode(error) !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
    }
    yield* splitter.flush();
  }
}

/** The latest line first. */
function readHistory(file: string): string[] {
  try {
    return readFileSync(file, 'utf8').split(/\r?\n/).filter(Boolean).slice(-HISTORY_SIZE).reverse();
  } catch {
    // If it is more than missing, saving it will say so.
    return [];
  }
}

export class TerminalInput implements Input {
  private readonly editor: Interface;
  private readonly lines: AsyncIterator<string>;
  private historyFile = process.env.RAFFIA_HISTORY ?? join(homedir(), '.raffia_history');
  /** Lines that were pasted or typed ahead. They get no prompt, since they are on the screen already. */
  private unreadCount = 0;
  private isPrompting = false;
  private isClosed = false;

  /** `onInterrupt` is told of Ctrl-C, and whether that has thrown a half-typed line away. */
  constructor(onInterrupt: (hadText: boolean) => void) {
    const history = readHistory(this.historyFile);
    const editor = createInterface({
      input: process.stdin,
      output: process.stdout,
      history,
      historySize: HISTORY_SIZE,
    });
    this.editor = editor;
    this.lines = editor[Symbol.asyncIterator]();
    editor.on('line', () => this.unreadCount++);
    editor.on('history', (lines) => this.saveHistory(lines));
    editor.on('close', () => {
      if (this.isPrompting) process.stdout.write('\n');
      this.isPrompting = false;
      this.isClosed = true;
    });
    editor.on('SIGCONT', () => editor.resume());
    editor.on('SIGINT', () => {
      const hadText = editor.line !== '';
      editor.write(null, { ctrl: true, name: 'e' });
      editor.write(null, { ctrl: true, name: 'u' });
      onInterrupt(hadText);
    });
  }

  async readLine(prompt: string): Promise<string | undefined> {
    if (this.unreadCount === 0) this.showPrompt(prompt);
    const { value } = await this.lines.next();
    this.unreadCount--;
    this.isPrompting = false;
    this.editor.setPrompt('');
    return value === undefined ? undefined : encodeText(value);
  }

  showPrompt(prompt: string): void {
    if (this.isClosed) return;
    this.isPrompting = true;
    this.editor.setPrompt(prompt);
    this.editor.prompt(true);
  }

  aside<T>(print: () => T): T {
    if (!this.isPrompting) return print();
    const { rows } = this.editor.getCursorPos();
    moveCursor(process.stdout, 0, -rows);
    cursorTo(process.stdout, 0);
    clearScreenDown(process.stdout);
    const result = print();
    // The editor moves up by the rows that it had drawn before it draws them again.
    process.stdout.write('\n'.repeat(rows));
    this.editor.prompt(true);
    return result;
  }

  close(): void {
    this.editor.close();
  }

  private saveHistory(lines: string[]): void {
    if (this.historyFile === '') return;
    try {
      writeFileSync(this.historyFile, `${lines.toReversed().join('\n')}\n`, { mode: OWNER_ONLY });
    } catch (error) {
      printError(`\nraffia: cannot save the history in ${this.historyFile}: ${describeFileError(error)}`);
      this.historyFile = '';
    }
  }
}
