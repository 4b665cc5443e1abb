#!/usr/bin/env node
// Where the `raffia` command starts. A run that has no options to parse is spared loading the parser.
// Invariant: it takes only arguments that `main.ts` would read in the same way.
import { fail, finish } from './exit.js';
import type { RunOptions } from './run.js';

async function run(words: string[], options: RunOptions): Promise<void> {
  finish(await (await import('./run.js')).run(words, options));
}

const words = process.argv.slice(2);
const isRun = words[0] === 'run';
const [first = '', ...rest] = isRun ? words.slice(1) : words;
// No command has a dot in its name.
const isFile = /^[^-]/.test(first) && (isRun || first.includes('.'));

if (isFile) run([first, ...rest], {}).catch(fail);
else if (first === '-e' && rest.length === 1) run([], { eval: rest[0] }).catch(fail);
else import('./main.js').catch(fail);
