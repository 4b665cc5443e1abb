// Finds the runtimes that Raffia is compared with, and installs those that come from npm.
import { execSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { pathOf } from './measure.mjs';

const readPackage = (file) => (existsSync(pathOf(file)) ? JSON.parse(readFileSync(pathOf(file))) : {});
const packages = Object.entries(readPackage('package.json').dependencies);

export const LUAU_BIN = process.env.LUAU_BIN || undefined;

export function tarantoolVersion() {
  return spawnSync('tarantool', ['--version'], { encoding: 'utf8' }).stdout?.match(/\d[\d.]+/)?.[0];
}

export function installPeers() {
  const isInstalled = ([name, version]) =>
    readPackage(`node_modules/${name}/package.json`).version === version;
  if (packages.every(isInstalled)) return;
  // npm's output goes to standard error, to keep it out of the Markdown.
  execSync('npm ci --ignore-scripts --no-audit --no-fund', { cwd: pathOf('.'), stdio: ['ignore', 2, 2] });
}

export function describePeers() {
  return [
    ['Raffia', readPackage('../package.json').version],
    ...packages,
    ['Tarantool', tarantoolVersion() ?? 'not installed'],
    ['Luau', LUAU_BIN ? 'the interpreter at `LUAU_BIN`, with `-O2`' : 'left out: `LUAU_BIN` is not set'],
  ];
}
