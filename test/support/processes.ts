// Runs the built command, and other programs, as a user would. `npm test` builds dist/ first.
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/cli.js');

/** A folder with these files, which is removed after the test. */
export function makeFolder(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'raffia-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

/**
 * `result` is how it ended, and `printed(text)` waits until standard output has that text. With an `input`
 * of `null`, standard input stays open.
 */
export function start(command, args, { input = '', encoding = 'utf8', ...options } = {}) {
  const child = spawn(command, args, { cwd: ROOT, ...options });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding(encoding).on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin.on('error', () => {});
  if (input !== null) child.stdin.end(input);
  const result = new Promise((resolve, reject) => {
    child
      .on('error', reject)
      .on('close', (status, signal) => resolve({ status: status ?? signal, ...output }));
  });
  const printed = async (text) => {
    while (!output.stdout.includes(text)) await new Promise((resolve) => child.stdout.once('data', resolve));
  };
  return { child, result, printed };
}

export const startRaffia = (args, options) => start(process.execPath, [CLI, ...args], options);
export const raffia = (args, options) => startRaffia(args, options).result;
export const node = (args, options) => start(process.execPath, args, options).result;

/** Runs a TypeScript module from the project's root, where `raffia` resolves to the project itself. */
export async function runTypeScript(source) {
  const { code } = await transform(source, { loader: 'ts', target: 'node20' });
  return node(['--input-type=module'], { input: code });
}
