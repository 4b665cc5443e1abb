// Builds dist/. In each format the entries share their chunks, so that there is one copy of every class.
import { readFileSync, writeFileSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';
import { writeCommandScripts } from './tools/command-script.mjs';
import { functionScope } from './tools/function-scope.mjs';
import { esbuildPlugin } from './tools/lib-scripts.mjs';
import { oneCoreChunk } from './tools/one-core-chunk.mjs';
import { quickBuiltIns } from './tools/quick-built-ins.mjs';

const LIBRARIES = { index: 'src/index.ts', node: 'src/node/index.ts', llsd: 'src/llsd/index.ts' };

/** CommonJS cannot load p-queue, and the command starts sooner if it need not look for any of these. */
const BUNDLED = ['p-queue', 'p-timeout', 'eventemitter3', 'commander'];

function writeLicenses(): void {
  const read = (name: string, file: string) => readFileSync(`node_modules/${name}/${file}`, 'utf8');
  const texts = BUNDLED.map(
    (name) => `${name}\n\n${read(name, name.startsWith('p-') ? 'license' : 'LICENSE')}`,
  );
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', texts.join('\n\n'));
}

const shared: Options = {
  target: 'es2022',
  splitting: true,
  noExternal: BUNDLED,
  removeNodeProtocol: false,
  esbuildPlugins: [esbuildPlugin],
  // Less to parse at each start. Names stay for profiles, and lines stay short since Node quotes one in a crash.
  minifyWhitespace: true,
  minifySyntax: true,
  esbuildOptions: (options) => void (options.lineLimit = 120),
};

// `--env.FAST 1` builds only what the command and an `import` need.
export default defineConfig(({ env }) => {
  const isFull = env?.FAST === undefined;
  const dts = isFull && { entry: LIBRARIES, compilerOptions: { stripInternal: true } };
  const esm: Options = {
    ...shared,
    format: 'esm',
    entry: {
      ...LIBRARIES,
      command: 'src/cli/command.ts',
      'pool-thread': 'src/node/batch/thread/main.ts',
      'watchdog-thread': 'src/cli/watchdog/thread.ts',
    },
    dts,
    esbuildPlugins: [esbuildPlugin, quickBuiltIns, oneCoreChunk],
    plugins: [functionScope],
    async onSuccess() {
      writeCommandScripts();
      writeLicenses();
    },
  };
  // Built apart, since it runs before any chunk is loaded.
  const start: Options = {
    ...shared,
    format: 'esm',
    entry: { cli: 'src/cli/start.ts' },
    splitting: false,
    external: ['./command.js'],
  };
  // With `treeshake` Rollup makes the CommonJS. Without, Sucrase does, and turns each `?.` into a slow call.
  const commonJs: Options = { ...shared, format: 'cjs', entry: LIBRARIES, dts, treeshake: true, shims: true };
  return isFull ? [esm, start, commonJs] : [esm, start];
});
