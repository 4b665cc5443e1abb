// `--plugin`: keeps LEAP plugins running for as long as a script does.
import { messageOf } from '../events/errors.js';
import type { Runtime } from '../index.js';
import type { Plugin } from '../node/plugin.js';
import { UsageError } from '../node/usage.js';
import { logBacklog } from './output.js';

export interface PluginOption {
  plugin?: string[];
}

/** The script that `task` starts has its first turn before any plugin is heard, so it can listen in time. */
export async function withPlugins<T>(
  runtime: Runtime,
  { plugin: commands = [] }: PluginOption,
  task: () => Promise<T>,
): Promise<T> {
  if (commands.length === 0) return task();
  const { startPacedPlugin } = await import('../node/plugin.js');
  const plugins: Plugin[] = [];
  try {
    for (const command of commands) {
      if (command.trim() === '') throw new UsageError('--plugin: the command is empty');
      const refuse = (error: unknown) =>
        Promise.reject(new UsageError(`--plugin ${command}: ${messageOf(error)}`));
      plugins.push(await startPacedPlugin(runtime, command, {}, logBacklog).catch(refuse));
    }
    return await task();
  } finally {
    await Promise.all(plugins.map((plugin) => plugin.close()));
  }
}
