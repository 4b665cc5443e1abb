// Runs the `raffia` command. A run that has no options to parse is spared loading the parser.
// Invariant: it takes only arguments that `main.ts` would read in the same way.
import { fail, finishAtOnce } from './exit.js';
import { run } from './run.js';

export { rehearse } from './rehearsal.js';

export function start(words: string[]): void {
  const isRun = words[0] === 'run';
  const [first = '', ...rest] = isRun ? words.slice(1) : words;
  // No command has a dot in its name.
  const isFile = /^[^-]/.test(first) && (isRun || first.includes('.'));

  if (isFile) run([first, ...rest], {}).then(finishAtOnce, fail);
  else if (first === '-e' && rest.length === 1) run([], { eval: rest[0] }).then(finishAtOnce, fail);
  else import('./main.js').catch(fail);
}
