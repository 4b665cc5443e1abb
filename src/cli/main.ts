// The `raffia` command: parses the arguments, and loads the file of the one command that they name.
import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { encodeText } from '../script/values/text.js';
import { addBatchCommands } from './batch/commands.js';
import { Exit, fail, finish, reportLostOutput } from './exit.js';
import { addSharedOptions, pluginOption } from './options.js';
import { printError, writeOutput } from './output.js';
import { run as runScript } from './run.js';

let statusOfHelp: number = Exit.success;

function printHelp(text: string): void {
  const onError = (error: unknown): void => {
    if (statusOfHelp === Exit.success) process.exitCode = statusOfHelp = reportLostOutput(error);
  };
  try {
    writeOutput(encodeText(text))?.catch(onError);
  } catch (error) {
    onError(error);
  }
}

const program = new Command('raffia')
  .description('Runs Luau scripts whose fibers block on requests, timers and each other.')
  .usage('[command] [options] [file] [args...]')
  .version(version)
  .enablePositionalOptions()
  .passThroughOptions()
  .showHelpAfterError("Try 'raffia --help'.")
  .configureOutput({
    writeOut: printHelp,
    writeErr: (text) => printError(text.replace(/\n$/, '')),
    outputError: (text, write) => write(text.replace(/^error:/, 'raffia:')),
  })
  .exitOverride();

const run = addSharedOptions(
  program
    .command('run', { isDefault: true })
    .description('run one script to completion (the default command)')
    .argument('[file]', "the script, or '-' for standard input")
    .argument('[args...]', "passed to the script, as '...' and 'arg'")
    .option('-e, --eval <code>', 'run this code in place of a file')
    .addOption(pluginOption())
    .passThroughOptions(),
).action(async (_file, _args, options) => {
  const reordered = options.eval === undefined && withCommandFirst(run.args);
  if (reordered) await parse(reordered);
  else finish(await runScript(run.args, options));
});

addSharedOptions(
  program
    .command('repl')
    .description('run Luau as it is typed, with fibers going on in between')
    .addOption(pluginOption()),
).action(async (options) => finish(await (await import('./repl/index.js')).repl(options)));

const leap = addSharedOptions(
  program
    .command('leap')
    .description('run a script as a LEAP plugin, on standard input and output')
    .argument('<file>', 'the script')
    .argument('[args...]', "passed to the script, as '...' and 'arg'")
    .passThroughOptions(),
).action(async (_file, _args, options) => finish(await (await import('./leap.js')).leap(leap.args, options)));

addBatchCommands(program);

program.addHelpText('after', () => {
  const options = run.helpInformation().split('Options:')[1];
  return `\nOptions of run, which come before the file:${options.trimEnd()}`;
});

let words: string[];

function parse(newWords: string[]): Promise<unknown> {
  words = newWords;
  return program.parseAsync(words, { from: 'user' });
}

/** After an option, a command's name reaches the default command as its file. This puts it in its place. */
function withCommandFirst(operands: string[]): string[] | undefined {
  const isCommand = (word: string) => program.commands.some((command) => command.name() === word);
  const options = words.slice(0, words.length - operands.length);
  if (isCommand(words[0]) || !isCommand(operands[0]) || options.includes('--')) return undefined;
  return [operands[0], ...options, ...operands.slice(1)];
}

parse(process.argv.slice(2)).catch((error: unknown) => {
  if (error instanceof CommanderError) finish(error.exitCode === 0 ? statusOfHelp : Exit.usage);
  else fail(error);
});
