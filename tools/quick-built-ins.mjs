// Has the ESM bundle load Node's built-ins as CommonJS does, which the command starts sooner for.
//
// An `import` of `node:fs` reads every export, and so loads all of Node's streams. And commander requires
// `node:child_process`, and with it the network modules, for a feature that the command does not use.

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
      kind === 'require-call' || path === 'node:fs' ? { path, namespace: NAMESPACE } : undefined,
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
