// Embeds lib-scripts/ as the module `virtual:lib-scripts`, for the bundler and for the test runner.
// What is in lib-scripts/node/ goes into `virtual:lib-scripts/node` instead.
// Invariant: every function starts on its own line number, so a profile's `luau$LINE` holds for the files as written.
import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { importSources } from './import-sources.mjs';
import { minifyLuau } from './minify-luau.mjs';

const FOLDER = fileURLToPath(new URL('../lib-scripts', import.meta.url));
const MODULE = 'virtual:lib-scripts';
const MODULES = new RegExp(`^${MODULE}(/node)?$`);

let syntax;

/** Each file as bytes, by its path in the folder without the extension. */
export function readLibScripts() {
  const files = readdirSync(FOLDER, { recursive: true }).filter((file) => file.endsWith('.luau'));
  const read = (file) => readFileSync(join(FOLDER, file), 'latin1').replaceAll('\r\n', '\n');
  const nameOf = (file) => file.slice(0, -'.luau'.length).replaceAll(sep, '/');
  return new Map(files.sort().map((file) => [nameOf(file), read(file)]));
}

async function moduleText(id) {
  const { parse } = await (syntax ??= importSources("export { parse } from './syntax/index.js';"));
  const minify = ([name, source]) => {
    try {
      return [name, minifyLuau(parse(source))];
    } catch (error) {
      throw new Error(`lib-scripts/${name}.luau:${error.line ?? 1}: ${error.message}`, { cause: error });
    }
  };
  const belongs = ([name]) => name.startsWith('node/') === id.endsWith('/node');
  return `export default new Map(${JSON.stringify([...readLibScripts()].filter(belongs).map(minify))});`;
}

export const esbuildPlugin = {
  name: MODULE,
  setup(build) {
    build.onResolve({ filter: MODULES }, ({ path }) => ({ path, namespace: 'embedded' }));
    build.onLoad({ filter: /^/, namespace: 'embedded' }, async ({ path }) => ({
      contents: await moduleText(path),
    }));
  },
};

export const vitePlugin = {
  name: MODULE,
  resolveId: (id) => (MODULES.test(id) ? `\0${id}` : undefined),
  load: (id) => (id.startsWith(`\0${MODULE}`) ? moduleText(id) : undefined),
};
