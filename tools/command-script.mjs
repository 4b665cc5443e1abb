// Writes the command's chunks a second time, as two plain scripts, since V8 can keep the bytecode of a
// script between runs and Node 20 cannot do that for a module. `src/cli/code-cache.ts` loads them.
//
// `command.cjs` has what every run of a script loads, and `command-rest.cjs` has all the other chunks.
// Each is a table of functions, one for each chunk, that take a linker, a clock and `process`, and return
// its exports.
// Invariant: the code is that of the chunks, so the chunks must not import in a cycle or export a `let`.
import { readFileSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

const ENTRY = './command.js';
const IMPORT = /\bimport\s*(?:(?<names>\{[^}]*\})\s*from\s*)?(?<path>"[^"]*");/g;
const DYNAMIC_IMPORT = /(?<![.\w])import\(\s*(?<path>"[^"]*")\s*\)/g;
const EXPORT = /\bexport\s*\{(?<names>[\w$,\s]*)\};\s*$/;

const read = (chunk) => readFileSync(`dist/${chunk}`, 'utf8');

/** `chunks`, and all that these patterns lead to from them. */
function follow(chunks, patterns) {
  const found = new Set(chunks);
  for (const chunk of found) {
    for (const { groups } of patterns.flatMap((pattern) => [...read(chunk).matchAll(pattern)])) {
      if (groups.path.startsWith('"./')) found.add(JSON.parse(groups.path));
    }
  }
  return [...found];
}

function toFunction(chunk) {
  const imports = [];
  const body = read(chunk)
    .replace(IMPORT, (_, names = '{}', path) => {
      imports.push(`const${names.replace(/\s+as\s+/g, ':')}=linker.load(${path});`);
      return '';
    })
    .replace(DYNAMIC_IMPORT, 'linker.import($<path>)')
    .replace(/\bimport\.\s*meta\.\s*url\b/g, 'linker.url')
    .replace(EXPORT, (_, names) => `return{${names.replace(/([\w$]+)\s+as\s+([\w$]+)/g, '$2:$1')}}`);
  return `function(linker,performance,process){${imports.join('')}\n${body}}`;
}

function write(file, chunks, wrap) {
  const entries = chunks.map((chunk) => `${JSON.stringify(chunk)}:${wrap(toFunction(chunk))},\n`);
  const code = `"use strict";({\n${entries.join('')}})\n`;
  if (/[^\0-\x7f]/.test(code)) throw new Error(`${file} must be ASCII; escape what is not in the source`);
  // Throws if the bundler wrote an import or an export in a form that is not known here.
  new Script(code, { filename: file });
  writeFileSync(`dist/${file}`, code);
}

export function writeCommandScripts() {
  const first = follow([ENTRY], [IMPORT]);
  const rest = follow(first, [IMPORT, DYNAMIC_IMPORT]).slice(first.length);
  // The parentheses tell V8 to compile a function at once, which saves parsing it twice.
  write('command.cjs', first, (code) => `(${code})`);
  write('command-rest.cjs', rest, (code) => code);
}
