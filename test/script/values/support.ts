import { Runtime } from '../../../src/index.js';

/** Runs `source` with these globals, and resolves to what it returns. */
export function run(source: string, globals = {}, options = {}) {
  return new Runtime({ globals, ...options }).run(source, { name: 'test' });
}

/** The lines that `source` prints. */
export async function printed(source: string, globals = {}, options = {}) {
  const lines = [];
  await run(source, globals, { print: (line) => lines.push(line), ...options });
  return lines;
}

/** The message of the error that `statement` raises, without its position. */
export async function raised(statement: string, globals = {}, options = {}) {
  const [isOk, message] = await run(`return pcall(function() ${statement} end)`, globals, options);
  return isOk ? 'no error' : String(message).replace(/^test:\d+: /, '');
}
