// The arguments of `raffia batch` and `raffia worker`. What they do is loaded when one is run.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { finish } from '../exit.js';
import { addRuntimeOptions, positiveNumber } from '../options.js';

function wholeNumberFrom(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} up.`);
  };
}

function delimiter(text: string): string {
  if (text === 'tab' || text === '\\t') return '\t';
  if (/^[^"\r\n]$/u.test(text)) return text;
  throw new InvalidArgumentError("It must be one character, or 'tab'.");
}

function encoding(text: string): string {
  try {
    return new TextDecoder(text).encoding;
  } catch {
    throw new InvalidArgumentError('It must be the name of an encoding, such as windows-1252.');
  }
}

function addPoolOptions(command: Command): Command {
  command
    .option('--queue <name>', "the queue on that server (default: 'raffia')")
    .option('--jobs <n>', 'how many scripts run at once (default: 32 for each thread)', wholeNumberFrom(1))
    .option('--threads <n>', 'how many threads share them (default: one for each core)', wholeNumberFrom(1))
    .option('--retries <n>', 'run a job that fails up to this many times more', wholeNumberFrom(0))
    .option('--timeout <seconds>', 'fail a job that takes longer than this', positiveNumber)
    .option('--memory <mb>', 'fail a job that uses more than this', positiveNumber);
  return addRuntimeOptions(command);
}

export function addBatchCommands(program: Command): void {
  const format = new Option('--format <format>', 'of the input, if its name and its start do not show it');
  addPoolOptions(
    program
      .command('batch')
      .description('run many scripts, or one script for each record of an input')
      .argument('<files...>', 'scripts, and folders of scripts')
      .option('--each <input>', "JSON Lines, a JSON array or CSV; '-' for standard input")
      .addOption(format.choices(['jsonl', 'json', 'csv']))
      .option(
        '--delimiter <character>',
        'between the fields of CSV, if its header does not show it',
        delimiter,
      )
      .option('--encoding <name>', 'of the input, if it is neither UTF-8 nor UTF-16', encoding)
      .option('--out <file>', "append a JSON line for each finished job; '-' for standard output")
      .option('--resume', 'skip the jobs that have succeeded in that file')
      .option('--redis <url>', "have 'raffia worker' run the jobs, through this server"),
  ).action(async (files, options) => finish(await (await import('./batch.js')).batch(files, options)));

  addPoolOptions(
    program
      .command('worker')
      .description("run the jobs that 'raffia batch --redis' puts on a queue")
      .requiredOption('--redis <url>', 'the server that holds the queue'),
  ).action(async (options) => finish(await (await import('./worker.js')).worker(options)));
}
