// `raffia run`: one script, from a file, the command line or standard input.
import { resolve } from 'node:path';
import type { Source } from '../index.js';
import { UsageError } from '../node/usage.js';
import { stopPacing } from '../script/scheduler/pacing.js';
import { readScript } from './files.js';
import type { SharedOptions } from './options.js';
import { withPlugins, type PluginOption } from './plugins.js';
import type { Sources } from './report.js';
import { createRuntime } from './setup.js';
import { Supervisor } from './supervisor.js';

export interface RunOptions extends SharedOptions, PluginOption {
  eval?: string;
}

function chooseScript(
  words: string[],
  code: string | undefined,
): { name: string; source: Source; args: string[] } {
  if (code !== undefined) return { name: '(command line)', source: code, args: words };
  const [file, ...args] = words;
  if (file === undefined)
    throw new UsageError("no script to run; give a file, -e CODE or -, or try 'raffia --help'");
  return { name: file === '-' ? 'stdin' : file, source: readScript(file), args };
}

/** `words` are the file and its arguments. Resolves to the exit status. */
export async function run(words: string[], options: RunOptions): Promise<number> {
  const { name, source, args } = chooseScript(words, options.eval);
  const sources: Sources = new Map([[name, source]]);
  const runtime = await createRuntime(options, sources, { stdin: true });
  const supervisor = new Supervisor(
    sources,
    options,
    !(options.host?.length || options.allowWrite || options.allowRun),
  );
  const path = resolve(name);
  const ownsThread = !(options.host?.length || options.plugin?.length);
  if (ownsThread) stopPacing();
  return withPlugins(runtime, options, () =>
    supervisor.watch(
      runtime.start(source, {
        name,
        path,
        args,
        printBytes: supervisor.print,
        ignoresResults: true,
        ownsThread,
      }),
    ),
  );
}
