// Lets commander, which is CommonJS, require Node's built-ins from the ESM bundle.
//
// It requires `node:child_process`, and with it the network modules, for a feature that the command does
// not use. So that one is loaded only if it is used.

const NAMESPACE = 'quick-built-in';
const LOADER =
  "import { createRequire } from 'node:module'; export const load = createRequire(import.meta.url);";

function shimFor(name) {
  const load = `require('./loader').load(${JSON.stringify(name)})`;
  const exported = name === 'node:child_process' ? `new Proxy({}, { get: (_, key) => ${load}[key] })` : load;
  return `module.exports = ${exported};`;
}

export const quickBuiltIns = {
  name: NAMESPACE,
  setup(build) {
    build.onResolve({ filter: /^node:/ }, ({ path, kind }) =>
      kind === 'require-call' ? { path, namespace: NAMESPACE } : undefined,
    );
    build.onResolve({ filter: /^\.\//, namespace: NAMESPACE }, ({ path }) => ({
      path,
      namespace: NAMESPACE,
    }));
    build.onLoad({ filter: /^/, namespace: NAMESPACE }, ({ path }) => ({
      contents: path.startsWith('node:') ? shimFor(path) : LOADER,
    }));
  },
};
