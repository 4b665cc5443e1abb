// Wraps the core chunk of the ESM bundle in a function.
//
// The bundler turns every top-level `const` and `class` into a `var`, and V8 takes a module's `var` for
// one that may change. In a function it sees that none does, and folds them into the code as constants.
// That matters most where the VM uses typed arrays, as vector arithmetic does.
const CHUNK =
  /^(?<imports>(?:import\s*(?:\{[^}]*\}\s*from\s*)?"[^"]*";\s*)*)(?<body>[^]*)export\s*\{(?<names>[\w$,\s]*)\};\s*$/;

export const functionScope = {
  name: 'function-scope',
  renderChunk(code) {
    if (!/\bvar Runtime\s*=/.test(code)) return undefined;
    const { imports, body, names } = CHUNK.exec(code).groups;
    // Two modules that export one name come out as `name2 as name`.
    const locals = [...new Set(names.split(',').map((name) => name.trim().split(/\s+/)[0]))];
    return { code: `${imports}var{${locals}}=(function(){${body};return{${locals}}})();export{${names}};\n` };
  },
};
