// `raffia leap`: one script as a LEAP plugin, on standard input and output.
// Invariant: nothing but frames reaches standard output.
import { resolve } from 'node:path';
import { ScriptError } from '../index.js';
import { PluginRole, type Transport } from '../leap/index.js';
import { streamTransport } from '../node/stream-transport.js';
import { UsageError } from '../node/usage.js';
import { Exit } from './exit.js';
import { readScript } from './files.js';
import type { SharedOptions } from './options.js';
import { logBacklog, printError, standardOutput, stopWaitingForReaders } from './output.js';
import { formatFailure, type Sources } from './report.js';
import { createRuntime } from './setup.js';
import { Supervisor } from './supervisor.js';

/** From now on, what a host module prints goes to standard error. */
function takeOverStandardStreams(): Transport {
  const { stdin, stdout, stderr } = process;
  const frames = { write: stdout.write.bind(stdout), on: stdout.on.bind(stdout), end: () => stdout };
  stdout.write = stderr.on('error', () => {}).write.bind(stderr);
  return streamTransport(stdin, frames);
}

/** Resolves to the exit status. */
export async function leap([name, ...args]: string[], options: SharedOptions): Promise<number> {
  if (name === '-') throw new UsageError('the script must be a file, since standard input carries LEAP');
  const source = readScript(name);
  const sources: Sources = new Map([[name, source]]);
  const transport = takeOverStandardStreams();
  const runtime = await createRuntime(options, sources);
  try {
    runtime.compile(source, { name });
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    printError(formatFailure(error, sources));
    return Exit.failure;
  }

  if (process.stdin.isTTY) printError("raffia: waiting for a LEAP host's first message on standard input");
  const role = new PluginRole(transport, { hub: runtime.hub });
  const hostGone = role.ended.then((error) => {
    if (error) printError(`raffia: the connection to the host has failed: ${error.message}`);
    return error ? Exit.failure : Exit.success;
  });
  if (!(await role.ready)) {
    printError("raffia: the script was not run: the host's first message never came");
    return hostGone;
  }

  const supervisor = new Supervisor(sources, options);
  const connect = role.connect.bind(role);
  const script = runtime.start(source, {
    name,
    path: resolve(name),
    args,
    connect,
    print(line) {
      printError(line);
      return logBacklog();
    },
    ignoresResults: true,
  });
  let isHostThere = true;
  void hostGone.then((status) => {
    isHostThere = false;
    supervisor.stop(status);
  });
  const status = await supervisor.watch(script);
  if (!isHostThere) stopWaitingForReaders(status);
  return Promise.race([role.close().then(() => status), standardOutput.whenIdleAfterStop()]);
}
