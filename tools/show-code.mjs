#!/usr/bin/env node
// Prints the JavaScript that the compiler makes of a script: node tools/show-code.mjs FILE [ARG...]
// It runs the script, since a function is compiled only when it is first needed, and so is each form that
// resumes it. The code goes to standard output, and what the script prints to standard error.
import { readFileSync } from 'node:fs';
import { format } from 'prettier';
import { importSources } from './import-sources.mjs';
import { esbuildPlugin } from './lib-scripts.mjs';

const INTERNALS = `
  export { compile } from './compiler/index.js';
  export { Runtime, VirtualClock } from './index.js';
  export { CompiledScript } from './script/compiled.js';
  export { decodeSource } from './script/modules/index.js';
  export { encodeText } from './script/values/index.js';
  export { findBuiltin } from './stdlib/index.js';`;

const [file, ...args] = process.argv.slice(2);
if (file === undefined) {
  console.error('usage: node tools/show-code.mjs FILE [ARG...]');
  process.exit(2);
}
const { compile, CompiledScript, decodeSource, encodeText, findBuiltin, Runtime, VirtualClock } =
  await importSources(INTERNALS, [esbuildPlugin]);
const pieces = [];
try {
  const onCode = (code) => pieces.push(code);
  const chunk = compile(decodeSource(readFileSync(file)), { name: encodeText(file), findBuiltin, onCode });
  const runtime = new Runtime({ clock: new VirtualClock(), print: console.error });
  await runtime.run(new CompiledScript(file, chunk), { args });
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
for (const code of pieces) console.log(await format(code, { parser: 'babel', printWidth: 110 }));
