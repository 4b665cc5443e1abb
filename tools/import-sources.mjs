// Lets a tool use parts of src/ that the package does not export, or that are not built yet.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** `contents` is a module whose imports start from src/. */
export async function importSources(contents, plugins = []) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: fileURLToPath(new URL('../src', import.meta.url)) },
    bundle: true,
    format: 'esm',
    write: false,
    plugins,
  });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}
