// The options of every command that runs scripts. `setup.ts` acts on them.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { addPermissionOptions, type PermissionOptions } from './permissions.js';

export interface SharedOptions extends PermissionOptions {
  path?: string[];
  host?: string[];
  virtualTime?: boolean;
  timeout?: number;
  memory?: number;
  trace?: string;
  verbose?: boolean;
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function positiveNumber(text: string): number {
  const number = Number(text);
  if (number > 0 && Number.isFinite(number)) return number;
  throw new InvalidArgumentError('It must be a number above 0, such as 30 or 0.5.');
}

export function pluginOption(): Option {
  return new Option('--plugin <command>', 'run this LEAP plugin beside the script (repeatable)').argParser(
    collect,
  );
}

/** Those that mean the same for one script and for a batch. */
export function addRuntimeOptions(command: Command): Command {
  command
    .option('--path <dir>', 'look for modules in this folder too (repeatable)', collect)
    .option(
      '--host <module>',
      'a JavaScript module whose default export gets the Runtime (repeatable)',
      collect,
    )
    .option('--virtual-time', 'jump over waits instead of sitting through them')
    .option('--verbose', 'show debug messages too');
  return addPermissionOptions(command);
}

export function addSharedOptions(command: Command): Command {
  command
    .option('--timeout <seconds>', 'end the script after this long, with status 124', positiveNumber)
    .option('--memory <mb>', 'end the script when it uses more than this, with status 124', positiveNumber)
    .option('--trace <file>', 'write a trace of the fibers and requests, for Perfetto');
  return addRuntimeOptions(command);
}
