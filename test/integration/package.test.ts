// The package as its users get it: from a tarball or a git URL, installed in another folder.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { makeFolder, ROOT } from '../support/processes.js';

const MINUTES = 60_000;
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

const USE = `const runtime = new raffia.Runtime({ modules: node.fileLoader() });
  runtime.api('Math', { concurrency: 1, ops: { double: async ({ n }) => n * 2 } });
  runtime.run("return require('job')").then(([result]) => console.log(result, typeof llsd.parse));`;
const IMPORTS = `import * as raffia from 'raffia'; import * as node from 'raffia/node'; import * as llsd from 'raffia/llsd';`;
const TYPED = `${IMPORTS} ${USE}
  raffia.host.fn({ params: ['string', 'number?', 'signal'] }, (text, count, signal) => {
    // @ts-expect-error -- it may be undefined
    text.repeat(count);
    return signal.aborted;
  });
  // @ts-expect-error -- it is no number
  raffia.host.fn({ params: ['string'] }, (text: number) => text);`;

const POOL = `new node.ScriptPool().run('return ... * 2', { args: [21] }).then((job) => console.log(job.result));
  node.runBatch({ files: ['row.luau'], each: 'rows.csv', onResult: (job) => console.log(job.result) });`;

const CONSUMER = {
  'row.luau': 'return (...).n * 2',
  'rows.csv': 'n\n21\n',
  'pool.mjs': `${IMPORTS} ${POOL}`,
  'pool.cjs': `const node = require('raffia/node'); ${POOL}`,
  'package.json': '{ "private": true, "type": "module" }',
  'job.luau': "return require('leap').request('Math', { op = 'double', n = 21 }).data",
  'use.mjs': `${IMPORTS} ${USE}`,
  'use.cjs': `const raffia = require('raffia'), node = require('raffia/node'), llsd = require('raffia/llsd'); ${USE}`,
  'host.cjs': `const { host } = require('raffia');
    module.exports = (runtime) => runtime.api('Math', { ops: { double: ({ n }) => [n * 2, host.null] } });`,
  'typed.mts': TYPED,
  'typed.cts': TYPED,
  'example.mts': readFileSync(join(ROOT, 'examples/embedding/main.ts')),
};

function checkInstall(specifier) {
  const folder = makeFolder(CONSUMER);
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', specifier);
  expect(run(folder, 'node', 'use.mjs')).toBe('42 function\n');
  expect(run(folder, 'node', '--no-experimental-require-module', 'use.cjs')).toBe('42 function\n');
  const code = "local reply = require 'job' print(reply[1], reply[2] == host.null)";
  expect(run(folder, 'node_modules/.bin/raffia', '--host', 'host.cjs', '-e', code)).toBe('42\ttrue\n');
  expect(run(folder, 'node', 'pool.mjs')).toBe('42\n42\n');
  expect(run(folder, 'node', '--no-experimental-require-module', 'pool.cjs')).toBe('42\n42\n');
  expect(() => run(folder, 'node_modules/.bin/raffia', 'worker', '--redis', 'none')).toThrow(
    'npm install bullmq ioredis',
  );
  const types = ['--typeRoots', join(ROOT, 'node_modules/@types'), '--types', 'node'];
  const options = ['--noEmit', '--strict', '--module', 'node16', '--target', 'es2022', ...types];
  run(folder, join(ROOT, 'node_modules/.bin/tsc'), ...options, 'typed.mts', 'typed.cts', 'example.mts');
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
