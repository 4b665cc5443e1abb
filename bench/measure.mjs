// Takes measurements, each in a process of its own, so that none inherits another's heap or compiled code.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));

export const CLI = pathOf('../dist/cli.js');

/** Gives what the command prints, and throws if it fails. */
export function outputOf(command, ...args) {
  const options = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
  const { status, signal, error, stdout } = spawnSync(command, args.map(String), options);
  if (status === 0) return stdout.trim();
  throw new Error(`${[command, ...args].join(' ')}: ${error?.message ?? `ended with ${signal ?? status}`}`);
}

/** Calls a function that the module at `url` exports. Its arguments and its result travel as JSON. */
export function inFreshProcess(url, { name }, ...args) {
  return JSON.parse(outputOf(process.execPath, pathOf('child.mjs'), url, name, JSON.stringify(args)));
}

export const repeat = (times, measure) => Array.from({ length: times }, () => measure());

export async function millisecondsOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function percentile(values, percent) {
  return values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1];
}

export const median = (values) => percentile(values, 50);

export function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
