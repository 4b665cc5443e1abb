// The package as its users get it: from a tarball or a git URL, installed in another folder.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { makeFolder, ROOT } from '../support/processes.js';

const MINUTES = 60_000;
const read = (...path) => readFileSync(join(...path), 'utf8');

function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${error ?? stdout + stderr}`);
  return stdout;
}

/** Reaches each part that is loaded apart: the queue, XML, the system modules, CSV and a worker thread. */
const USE = `async function main() {
    const runtime = new raffia.Runtime({ modules: node.fileLoader() });
    node.installSystemModules(runtime, { read: ['.'] });
    runtime.api('Math', { concurrency: 1, ops: { double: async ({ n }) => n * 2 } });
    console.log(...(await runtime.run("return require('job'), require('fs').isFile('job.luau')")));
    console.log(llsd.parse(llsd.format({ a: [1] }, 'xml')));
    console.log(await runtime.run('error()').catch((error) => error instanceof raffia.ScriptError));
    await node.runBatch({ files: ['row.luau'], each: 'rows.csv', onResult: (job) => console.log(job.ok && job.result) });
  }
  void main();`;
const USED = '42 true\n{ a: [ 1 ] }\ntrue\nOslo\n';
const IMPORTS = `import * as raffia from 'raffia'; import * as node from 'raffia/node'; import * as llsd from 'raffia/llsd';`;

const TYPED = `${IMPORTS} ${USE}
  raffia.host.fn({ params: ['string', 'number?', 'signal'] }, (text, count, signal) => {
    // @ts-expect-error -- it may be undefined
    text.repeat(count);
    return signal.aborted;
  });
  // @ts-expect-error -- it is no number
  raffia.host.fn({ params: ['string'] }, (text: number) => text);
  // @ts-expect-error -- there is no such limit
  new node.ScriptPool({ limits: { seconds: 1 } });
  // @ts-expect-error -- there is no such form
  llsd.format(1, 'yaml');

  export async function embed(source: string, signal: AbortSignal, forecast: (city: string, signal: AbortSignal) => Promise<object>) {
    const log: string[] = [];
    const runtime = new raffia.Runtime({
      globals: { lookup: async (id: number) => id },
      modules: { greet: 'return print' },
      limits: { cpuMs: 1000 },
      print: (line) => log.push(line),
    });
    runtime.api('Weather', {
      description: 'Forecasts by city.',
      concurrency: 4,
      ops: {
        forecast: { required: ['city'], handler: async ({ city }, { signal }) => forecast(city, signal) },
        version: () => 3,
      },
    });
    const [total] = await runtime.run(source, { name: 'job.luau', args: [1, 'a'], signal });
    return total;
  }`;

const SAMPLES = readdirSync(join(ROOT, 'docs'))
  .filter((page) => page.endsWith('.md'))
  .flatMap((page) =>
    [...read(ROOT, 'docs', page).matchAll(/^```ts\n(import [^]*?)^```$/gm)].map(([, source], index) => [
      `${page}.${index + 1}.mts`,
      source,
    ]),
  );

const CONSUMER = {
  'package.json': '{ "private": true, "type": "module" }',
  'job.luau': "return require('leap').request('Math', { op = 'double', n = 21 }).data",
  'row.luau': 'return (...).city',
  'rows.csv': 'city\nOslo\n',
  'stock.luau': read(ROOT, 'examples/http-requests/stock.luau'),
  'use.mjs': `${IMPORTS} ${USE}`,
  'use.cjs': `const raffia = require('raffia'), node = require('raffia/node'), llsd = require('raffia/llsd'); ${USE}`,
  'host.cjs': `const { host } = require('raffia');
    module.exports = (runtime) => {
      runtime.api('Math', { ops: { double: ({ n }) => [n * 2, host.null] } });
      runtime.api('Warehouse', { concurrency: 3, ops: { stock: async ({ item }) => ({ count: item.length }) } });
    };`,
  'typed.mts': TYPED,
  'typed.cts': TYPED,
  ...Object.fromEntries(SAMPLES),
};

function checkCommand(folder) {
  const raffia = (...args) => run(folder, 'node_modules/.bin/raffia', '--host', 'host.cjs', ...args);
  expect(raffia('stock.luau')).toMatch(/^(asking for \w+\n){6}(\w+: \d in stock\n){6}total: 30\n$/);
  expect(raffia('-e', "local reply = require 'job' print(reply[1], reply[2] == host.null)")).toBe(
    '42\ttrue\n',
  );
}

function checkTypes(folder) {
  const types = ['--typeRoots', join(ROOT, 'node_modules/@types'), '--types', 'node'];
  const options = ['--noEmit', '--strict', '--module', 'node16', '--target', 'es2022', ...types];
  const files = Object.keys(CONSUMER).filter((name) => /\.[cm]ts$/.test(name));
  expect(files).toContain('embedding.md.1.mts');
  run(folder, join(ROOT, 'node_modules/.bin/tsc'), ...options, ...files);
}

/** A type that a public signature mentions is declared too, with all that it mentions in turn. */
function checkDeclarations(dist) {
  const declarations = readdirSync(dist).filter((file) => /\.d\.c?ts$/.test(file));
  const text = declarations.map((file) => read(dist, file)).join('\n');
  const entries = ['index', 'node', 'llsd'].map((entry) => read(dist, `${entry}.d.ts`)).join('\n');
  const exported = entries
    .match(/^export \{.*\}/gm)
    .join()
    .match(/\w+/g);
  const classes = [...text.matchAll(/^declare class (\w+)/gm)].map(([, name]) => name);
  expect(classes).toContain('Runtime');
  expect(classes.filter((name) => !exported.includes(name))).toEqual([]);
  expect(
    text.match(
      /^(interface|type) (Value|Chunk|Closure|Instance|Library)\b|^import .* from '(?!\.|node:).*/gm,
    ),
  ).toBeNull();
}

function checkInstall(specifier) {
  const folder = makeFolder(CONSUMER);
  const installed = join(folder, 'node_modules/raffia');
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', specifier);
  expect(
    readdirSync(installed)
      .filter((name) => name !== 'README.md')
      .sort(),
  ).toEqual(['LICENSE', 'dist', 'docs', 'package.json', 'types']);
  expect(read(installed, 'types/raffia.d.luau')).toContain('declare LL');
  expect(run(folder, 'node', 'use.mjs')).toBe(USED);
  expect(run(folder, 'node', '--no-experimental-require-module', 'use.cjs')).toBe(USED);
  checkCommand(folder);
  checkDeclarations(join(installed, 'dist'));
  checkTypes(folder);
}

test(
  'a tarball passes publint, and works with import, require, types and the command',
  () => {
    const folder = makeFolder();
    const tarball = join(folder, run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', folder).trim());
    run(ROOT, 'node_modules/.bin/publint', 'run', '--strict', tarball);
    checkInstall(tarball);
  },
  10 * MINUTES,
);

test(
  'so does an install from a git URL',
  () => {
    // A copy, so that what is tested is the working tree and not the last commit.
    const repository = makeFolder();
    const files = run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split(
      '\0',
    );
    for (const file of files.filter((file) => file !== '' && existsSync(join(ROOT, file)))) {
      cpSync(join(ROOT, file), join(repository, file));
    }
    run(repository, 'git', 'init');
    run(repository, 'git', 'add', '.');
    run(
      repository,
      'git',
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.test',
      'commit',
      '-m',
      'Copy',
    );
    checkInstall(`git+${pathToFileURL(repository)}`);
  },
  10 * MINUTES,
);
