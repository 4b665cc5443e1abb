// Bundles the playground and serves it to this machine alone, or writes it out for any static file server.
//
//   npm run playground [-- --port NUMBER | --out FOLDER]
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { build, context } from 'esbuild';

const USAGE = 'usage: npm run playground [-- --port NUMBER | --out FOLDER]';
const BUNDLE = {
  absWorkingDir: fileURLToPath(new URL('.', import.meta.url)),
  entryPoints: ['index.html', 'style.css', 'main.ts'],
  loader: { '.html': 'copy', '.luau': 'text' },
  bundle: true,
  format: 'esm',
  minify: true,
  outdir: 'dist',
};

/** Without a port, takes the first free one from 8000. */
async function serve(port) {
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 2 ** 16)) {
    throw new Error(`--port must be a number from 0 to 65535, got '${port}'`);
  }
  const bundler = await context(BUNDLE);
  await bundler.rebuild();
  const server = await bundler.serve({ host: '127.0.0.1', port: port && Number(port) });
  console.log(`The playground is at http://127.0.0.1:${server.port}/ (Ctrl+C ends it)`);
}

try {
  const { values } = parseArgs({ options: { port: { type: 'string' }, out: { type: 'string' } } });
  if (values.out === undefined) await serve(values.port);
  else await build({ ...BUNDLE, outdir: resolve(process.env.INIT_CWD ?? '.', values.out) });
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exit(2);
}
