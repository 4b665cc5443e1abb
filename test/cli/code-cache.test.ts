// The command's code cache, on a copy of the build.
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeFolder, node, ROOT } from '../support/processes.js';

const CACHE = `command-${process.version}-${process.arch}.cache`;
const PRINTED = { status: 0, stdout: 'Luau\n', stderr: '' };

function install(files = {}) {
  const folder = makeFolder({ 'package.json': readFileSync(join(ROOT, 'package.json')), ...files });
  const dist = join(folder, 'dist');
  cpSync(join(ROOT, 'dist'), dist, { recursive: true, filter: (file) => !file.includes('.cache') });
  const run = ({ flags = [], args = ['-e', 'print(_VERSION)'], env = {} } = {}) =>
    node([...flags, join(dist, 'cli.js'), ...args], { cwd: folder, env });
  const caches = () => readdirSync(dist).filter((file) => file.includes('.cache'));
  return { dist, cache: join(dist, CACHE), run, caches };
}

test('first runs that race leave one cache, and later runs accept it', async () => {
  const { cache, run, caches } = install();
  expect(await Promise.all([run(), run(), run()])).toEqual([PRINTED, PRINTED, PRINTED]);
  expect(caches()).toEqual([CACHE]);
  const { mtimeMs } = statSync(cache);
  expect(await run()).toEqual(PRINTED);
  expect(statSync(cache).mtimeMs).toBe(mtimeMs);
});

test('the run that fills the cache is left with no listener of the rehearsal', async () => {
  const { run, caches } = install({
    'count.cjs': `process.on('exit', () => console.error(process.listenerCount('SIGINT')));`,
  });
  const env = { NODE_OPTIONS: '--require ./count.cjs' };
  expect(await run({ env })).toEqual({ ...PRINTED, stderr: '1\n' });
  expect(caches()).toEqual([CACHE]);
});

test('it works where Node has no `process.getBuiltinModule`', async () => {
  const { run, caches } = install({ 'old.cjs': 'delete process.getBuiltinModule;' });
  const env = { NODE_OPTIONS: '--require ./old.cjs' };
  expect([await run({ env }), await run({ env })]).toEqual([PRINTED, PRINTED]);
  expect(caches()).toEqual([CACHE]);
});

test('a change to the code is seen, even if the length stays', async () => {
  const { dist, run } = install();
  await run();
  const script = join(dist, 'command.cjs');
  writeFileSync(script, readFileSync(script, 'utf8').replaceAll('"Luau"', '"Luna"'));
  expect((await run()).stdout).toBe('Luna\n');
});

test.each([
  ['empty', () => ''],
  ['cut short', (bytes) => bytes.subarray(0, bytes.length >> 1)],
  ['cut in the middle', (bytes) => Buffer.concat([bytes.subarray(0, 1000), bytes.subarray(-1000)])],
  ['from another V8', (bytes) => bytes.fill(1, 4, 8)],
])('a cache that is %s is replaced', async (_name, spoil) => {
  const { cache, run } = install();
  await run();
  const spoiled = Buffer.from(spoil(readFileSync(cache)));
  writeFileSync(cache, spoiled);
  expect(await run()).toEqual(PRINTED);
  expect(readFileSync(cache).equals(spoiled)).toBe(false);
});

test('a cache that cannot be written costs nothing but time', async () => {
  const { cache, run, caches } = install();
  // A folder in its place stops even a user who may write anywhere.
  mkdirSync(cache);
  expect(await run()).toEqual(PRINTED);
  expect(caches()).toEqual([CACHE]);
});

test.each([
  ['flags for Node', { flags: ['--max-old-space-size=500'] }],
  ['NODE_DISABLE_COMPILE_CACHE', { env: { NODE_DISABLE_COMPILE_CACHE: '1' } }],
])('a run with %s writes no cache', async (_name, options) => {
  const { run, caches } = install();
  expect(await run(options)).toEqual(PRINTED);
  expect(caches()).toEqual([]);
});

test.each([[['--host', 'host.mjs']], [['--host=host.mjs']]])(
  'with %j, the module and the command share their classes',
  async (option) => {
    const { run } = install({
      'host.mjs': `import { Runtime } from 'raffia';
        export default (runtime) => console.log(runtime instanceof Runtime);`,
    });
    await run();
    expect((await run({ args: [...option, '-e', ''] })).stdout).toBe('true\n');
  },
);
