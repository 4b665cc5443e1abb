// Keeps all of the `raffia` entry in one chunk of the bundle.
//
// The bundler makes a chunk for each set of entries that share a file, so every lazily loaded command that
// uses a part of the core would cut it further, and each piece costs the command a millisecond to load.
// Here whatever may use a part is made to import the whole.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const CORE = fileURLToPath(new URL('../src/index.ts', import.meta.url));
/** The same holds for the light half of the system modules, which these lazily loaded files share. */
const SYSTEM = fileURLToPath(new URL('../src/node/system/index.ts', import.meta.url));
const SYSTEM_USERS = /[\\/]node[\\/](plugin|system[\\/](files|programs|web))\.ts$/;

/** It uses nothing of the core, and must start soon. */
const WATCHDOG_THREAD = /[\\/]watchdog[\\/]thread\.ts$/;

function importsFor(path) {
  if (WATCHDOG_THREAD.test(path)) return '';
  const wholes = SYSTEM_USERS.test(path) ? [CORE, SYSTEM] : [CORE];
  return wholes.map((whole) => `import ${JSON.stringify(whole)};`).join('');
}

export const oneCoreChunk = {
  name: 'one-core-chunk',
  setup(build) {
    build.onLoad({ filter: /[\\/]src[\\/](cli|node|leap)[\\/].*\.ts$/ }, ({ path }) => ({
      contents: `${readFileSync(path, 'utf8')}\n${importsFor(path)}`,
      loader: 'ts',
    }));
  },
};
