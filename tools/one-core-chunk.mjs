// Keeps all of the `raffia` entry in one chunk of the bundle.
//
// The bundler makes a chunk for each set of entries that share a file, so every lazily loaded command that
// uses a part of the core would cut it further, and each piece costs the command a millisecond to load.
// Here whatever may use a part is made to import the whole.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const CORE = fileURLToPath(new URL('../src/index.ts', import.meta.url));

export const oneCoreChunk = {
  name: 'one-core-chunk',
  setup(build) {
    build.onLoad({ filter: /[\\/]src[\\/](cli|node|leap)[\\/].*\.ts$/ }, ({ path }) => ({
      contents: `${readFileSync(path, 'utf8')}\nimport ${JSON.stringify(CORE)};`,
      loader: 'ts',
    }));
  },
};
