// Runs a LEAP plugin as a child process, joined to a runtime's pumps.
// Invariant: once it has left the pumps, for whatever reason, its process is made to end too.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { basename } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { check, checkOptional, checkOptions, isNameList } from '../events/checks.js';
import type { Logger } from '../events/logger.js';
import { HostRole, type Transport } from '../leap/index.js';
import type { Runtime } from '../script/runtime.js';
import { decodeText } from '../script/values/text.js';
import { signalLater, watchChild } from './children.js';
import { splitCommandLine } from './command-line.js';
import { LineSplitter } from './line-splitter.js';
import { streamTransport } from './stream-transport.js';
import { describeFileError, errorCode } from './usage.js';

export interface PluginOptions {
  /** What the log calls it. @default the name of its script, or else of its program */
  name?: string;
  cwd?: string;
  /** For how long events that find no listener are kept, in case it is about to listen. @default 5000 */
  startupMs?: number;
}

export interface PluginExit {
  /** `null` if a signal ended it. */
  code: number | null;
  signal: string | null;
}

export interface Plugin {
  readonly name: string;
  /** Whatever is posted here goes to the plugin. */
  readonly replyPump: string;
  /** Resolves when its process has ended and its output has been dealt with. */
  readonly exited: Promise<PluginExit>;
  /** Ends its input, which tells it to exit, and kills it if it does not. */
  close(): Promise<PluginExit>;
}

/** Gives what to wait for before more is logged, if anything. */
type LogBacklog = () => Promise<void> | undefined;

const DEFAULT_STARTUP_MS = 5000;
/** How long a close waits for a plugin that is still starting to take what was posted for it. */
const DELIVERY_MS = 1000;
const TERMINATE_AFTER_MS = 1000;
const KILL_AFTER_MS = 3000;
/** After its exit, the pipes may be held open by children of its own. */
const DRAIN_MS = 500;
const MAX_LOG_LINE = 64 * 1024;

function nameOf([program, ...args]: readonly string[]): string {
  return basename(
    args.findLast((word) => /^[^-\s][^\n]*\.(py|[cm]?[jt]s|luau?|rb|sh)$/.test(word)) ?? program,
  );
}

function logLines(
  child: ChildProcessWithoutNullStreams,
  name: string,
  logger: Logger,
  logBacklog?: LogBacklog,
): void {
  const { stderr } = child;
  const splitter = new LineSplitter();
  const log = (lines: string[]): void => lines.forEach((line) => logger.info(`${name}: ${decodeText(line)}`));
  stderr.on('close', () => log(splitter.flush()));
  stderr.on('data', (chunk: Buffer) => {
    log(splitter.push(chunk));
    if (splitter.pendingLength > MAX_LOG_LINE) log(splitter.flush());
    const backlog = logBacklog?.();
    // Node resumes the pipe when the plugin exits, and from then on `drain` would cut a pause short.
    if (backlog === undefined || (child.exitCode ?? child.signalCode) !== null) return;
    stderr.pause();
    void backlog.then(() => stderr.resume());
  });
}

function transportTo(child: ChildProcessWithoutNullStreams, exit: Promise<unknown>): Transport {
  const pipes = streamTransport(child.stdout, child.stdin);
  const discardOutput = async (): Promise<void> => {
    while (await pipes.read());
  };
  return {
    // One that merely closes its output still gets its events.
    read: async () => (await pipes.read()) ?? void (await exit),
    write: pipes.write,
    close() {
      child.stdin.end();
      // Its last words must neither block it nor fail.
      discardOutput().catch(() => {});
    },
  };
}

async function drain(child: ChildProcessWithoutNullStreams, closed: Promise<unknown>): Promise<void> {
  const destroyPipes = (): void => child.stdio.forEach((pipe) => pipe?.destroy());
  // The extra turn reads what is there, if the host was too busy to until now.
  const timer = setTimeout(() => setImmediate(destroyPipes), DRAIN_MS);
  await closed;
  clearTimeout(timer);
}

async function launch(
  words: readonly string[],
  cwd: string | undefined,
): Promise<ChildProcessWithoutNullStreams> {
  // In a process group of its own, so that it is still there for a script's cleanups after Ctrl-C.
  const detached = process.platform !== 'win32';
  try {
    const child = spawn(words[0], words.slice(1), { cwd, detached, windowsHide: true });
    await watchChild(child);
    return child;
  } catch (error) {
    const missing = cwd === undefined ? 'no such program' : 'no such program or folder';
    const problem = errorCode(error) === 'ENOENT' ? missing : describeFileError(error);
    throw new Error(`cannot start '${words[0]}': ${problem}`, { cause: error });
  }
}

/** `command` is a list of words, or a line that is split into some. No shell is involved. */
export function startPlugin(
  runtime: Pick<Runtime, 'hub'>,
  command: string | readonly string[],
  options: PluginOptions = {},
): Promise<Plugin> {
  return startPacedPlugin(runtime, command, options);
}

/** The same, for the command: a plugin that writes to its standard error waits while the log is behind. */
export async function startPacedPlugin(
  runtime: Pick<Runtime, 'hub'>,
  command: string | readonly string[],
  options: PluginOptions,
  logBacklog?: LogBacklog,
): Promise<Plugin> {
  const words = typeof command === 'string' ? splitCommandLine(command) : command;
  check(
    isNameList(words) && Boolean(words[0]),
    'startPlugin',
    'the command',
    'a program and its arguments',
    command,
  );
  checkOptions('startPlugin', 'the options', options, ['name', 'cwd', 'startupMs']);
  const { name = nameOf(words), cwd, startupMs = DEFAULT_STARTUP_MS } = options;
  checkOptional('startPlugin', 'name', 'string', name);
  checkOptional('startPlugin', 'cwd', 'string', cwd);
  check(
    typeof startupMs === 'number' && startupMs >= 0,
    'startPlugin',
    'startupMs',
    'a number from 0 up',
    startupMs,
  );

  const { hub } = runtime;
  const child = await launch(words, cwd);
  const exit = new Promise<PluginExit>((resolve) =>
    child.once('exit', (code, signal) => resolve({ code, signal })),
  );
  const closed = new Promise((resolve) => child.once('close', resolve));
  logLines(child, name, hub.logger, logBacklog);
  const role = new HostRole(hub, transportTo(child, exit), { name, startupMs });

  void role.ended.then((error) => {
    const patience = error ? 0 : TERMINATE_AFTER_MS;
    signalLater(child, 'SIGTERM', patience);
    signalLater(child, 'SIGKILL', patience + KILL_AFTER_MS);
  });
  const exited = exit.then(async ({ code, signal }) => {
    await drain(child, closed);
    await role.ended;
    const ending = signal ? `was ended by ${signal}` : `exited with status ${code}`;
    hub.logger[code === 0 ? 'debug' : 'warning'](`the plugin '${name}' ${ending}`);
    return { code, signal };
  });
  const close = async (): Promise<PluginExit> => {
    await Promise.race([role.whenCaughtUp(), exited, delay(DELIVERY_MS, undefined, { ref: false })]);
    void role.close();
    return exited;
  };
  return { name, replyPump: role.replyPump, exited, close };
}
