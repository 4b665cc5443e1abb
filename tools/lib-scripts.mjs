// Embeds lib-scripts/ as the module `virtual:lib-scripts`, for the bundler and for the test runner.
// What is in lib-scripts/node/ goes into `virtual:lib-scripts/node` instead.
// Invariant: every line keeps its number, so positions in tracebacks hold for the files as written.
import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const FOLDER = fileURLToPath(new URL('../lib-scripts', import.meta.url));
const MODULE = 'virtual:lib-scripts';
const MODULES = new RegExp(`^${MODULE}(/node)?$`);

const COMMENT = /--(?:\[(?<commentLevel>=*)\[[^]*?\]\k<commentLevel>\]|.*)/;
const LONG_STRING = /\[(?<stringLevel>=*)\[[^]*?\]\k<stringLevel>\]/;
const QUOTED_STRING = /'(?:\\[^]|[^\\'])*'|"(?:\\[^]|[^\\"])*"/;
const PIECE = new RegExp(
  `(?<gap>(?:\\s|${COMMENT.source})+)|${LONG_STRING.source}|${QUOTED_STRING.source}|[^]`,
  'y',
);
/** The text of an interpolated string, up to its end or its next expression. */
const INTERPOLATED_TEXT = /[`}](?:\\u\{|\\[^]|[^\\`{])*[`{]/y;
/** The neighbours that would read as one token without a space between them. */
const JOINING = /^(\w\w|\d\.|\.[\d.]|--|\[[[=]|\{\{|[-+*/%^.<>=~:][=>:/])$/;

/** Drops comments, and all spaces that do not keep two tokens apart. */
export function stripLuau(source) {
  const openBraces = [];
  let output = '';
  for (let at = 0; at < source.length;) {
    const first = source[at];
    const closed = first === '}' ? openBraces.pop() : undefined;
    const pattern = first === '`' || closed === 'interpolation' ? INTERPOLATED_TEXT : PIECE;
    pattern.lastIndex = at;
    const { 0: text, groups } = pattern.exec(source);
    at += text.length;
    if (text.endsWith('{') && !groups?.gap) openBraces.push(pattern === PIECE ? 'table' : 'interpolation');
    if (!groups?.gap) output += text;
    else output += text.replace(/[^\n]/g, '') || (JOINING.test(output.slice(-1) + source[at]) ? ' ' : '');
  }
  return output;
}

/** Each file as bytes, by its path in the folder without the extension. */
export function readLibScripts() {
  const files = readdirSync(FOLDER, { recursive: true }).filter((file) => file.endsWith('.luau'));
  const read = (file) => readFileSync(join(FOLDER, file), 'latin1').replaceAll('\r\n', '\n');
  const nameOf = (file) => file.slice(0, -'.luau'.length).replaceAll(sep, '/');
  return new Map(files.sort().map((file) => [nameOf(file), read(file)]));
}

function moduleText(id) {
  const belongs = ([name]) => name.startsWith('node/') === id.endsWith('/node');
  const entries = [...readLibScripts()].filter(belongs).map(([name, source]) => [name, stripLuau(source)]);
  return `export default new Map(${JSON.stringify(entries)});`;
}

export const esbuildPlugin = {
  name: MODULE,
  setup(build) {
    build.onResolve({ filter: MODULES }, ({ path }) => ({ path, namespace: 'embedded' }));
    build.onLoad({ filter: /^/, namespace: 'embedded' }, ({ path }) => ({ contents: moduleText(path) }));
  },
};

export const vitePlugin = {
  name: MODULE,
  resolveId: (id) => (MODULES.test(id) ? `\0${id}` : undefined),
  load: (id) => (id.startsWith(`\0${MODULE}`) ? moduleText(id) : undefined),
};
