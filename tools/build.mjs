#!/usr/bin/env node
// Installs the dependencies if they are missing or stale, and builds dist/.
//
//   build.mjs             everything: ESM, CommonJS and types
//   build.mjs --fast      ESM alone, and only if a source has changed since the last build
//   build.mjs --prepare   for npm: fast after an install in this folder, everything for a package
//
// All that it prints goes to standard error, so that `npm start` leaves standard output to the script.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const INPUTS = ['src', 'lib-scripts', 'tools', 'tsup.config.ts', 'package.json'];
const root = resolve(fileURLToPath(new URL('..', import.meta.url)));
process.chdir(root);

function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status === 0) return true;
  console.error(`${[command, ...args].join(' ')} failed${error ? `: ${error.message}` : ''}`);
  return false;
}

function isInstalled() {
  const read = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {});
  return Object.entries(read('package-lock.json').packages).every(
    ([folder, { version, optional }]) =>
      folder === '' || optional || read(join(folder, 'package.json')).version === version,
  );
}

function install() {
  console.error('Installing the dependencies...');
  // Without scripts, because one of them is this build.
  const args = [
    'ci',
    '--include=dev',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--no-dry-run',
    '--no-global',
  ];
  return run('npm', args, { shell: process.platform === 'win32' });
}

/** A folder's own time counts too, since that is all that a deleted file changes. */
function lastChange(path) {
  const stats = statSync(path);
  const children = stats.isDirectory() ? readdirSync(path) : [];
  return Math.max(stats.mtimeMs, ...children.map((name) => lastChange(join(path, name))));
}

function isBuilt() {
  return existsSync('dist/cli.js') && lastChange('dist/cli.js') > Math.max(...INPUTS.map(lastChange));
}

function build(isFast) {
  const clean = () => rmSync('dist', { recursive: true, force: true });
  clean();
  const args = ['node_modules/tsup/dist/cli-default.js', '--silent', ...(isFast ? ['--env.FAST', '1'] : [])];
  if (!run(process.execPath, args)) {
    clean();
    return false;
  }
  // The first run makes the command's code cache, and whoever runs it next may not be able to write here.
  run(process.execPath, ['dist/cli.js', '-e', ''], { timeout: 30_000 });
  return true;
}

const { INIT_CWD, npm_command: npmCommand } = process.env;
const isOwnInstall = INIT_CWD === root && ['install', 'ci'].includes(npmCommand);
const isFast = process.argv.includes('--fast') || (process.argv.includes('--prepare') && isOwnInstall);
const isOk = (isInstalled() || install()) && ((isFast && isBuilt()) || build(isFast));
process.exitCode = isOk ? 0 : 1;
