#!/usr/bin/env node
// Checks that Luau files are as StyLua would format them, with the settings of stylua.toml.
//
//   check-luau-format.mjs [--write] [PATH...]
//
// A PATH is a file or a folder; the default is the whole project. In a folder, files that git ignores
// are left out. So is everything under a folder named `unformatted`, such as deliberate syntax errors,
// and every definition file, since StyLua cannot parse `declare`.
import * as stylua from '@johnnymorganz/stylua';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const CHOICES = {
  block_newline_gaps: stylua.BlockNewlineGaps,
  call_parentheses: stylua.CallParenType,
  collapse_simple_statement: stylua.CollapseSimpleStatement,
  indent_type: stylua.IndentType,
  line_endings: stylua.LineEndings,
  quote_style: stylua.QuoteStyle,
  space_after_function_names: stylua.SpaceAfterFunctionNames,
  syntax: stylua.LuaVersion,
};

/** StyLua's npm package reads no settings file. Ours has only `name = value` lines. */
function readSettings() {
  const lines = readFileSync(join(ROOT, 'stylua.toml'), 'utf8').split('\n');
  const settings = {};
  for (const line of lines.filter((line) => !/^\s*(#|$)/.test(line))) {
    const [, name, choice, number] = line.match(/^(\w+) *= *(?:"(\w+)"|(\d+))\s*$/) ?? [];
    settings[name] = number ? Number(number) : CHOICES[name]?.[choice];
    if (settings[name] === undefined || !(name in stylua.Config.prototype)) {
      throw new Error(`stylua.toml: unknown setting: ${line}`);
    }
  }
  return settings;
}

function listFiles(path) {
  if (!statSync(path).isDirectory()) return [path];
  const args = ['ls-files', '-z', '--cached', '--others', '--exclude-standard', '*.luau', '*.lua'];
  const names = execFileSync('git', args, { cwd: path, encoding: 'utf8' }).split('\0').filter(Boolean);
  // Git still lists a file that was deleted since the last commit.
  return names.map((name) => join(path, name)).filter(existsSync);
}

/** Gives what is wrong with the file, if anything is. */
function checkFile(file, settings, shouldWrite) {
  const bytes = readFileSync(file);
  let source, formatted;
  try {
    source = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    // Each call consumes its Config.
    const config = Object.assign(stylua.Config.new(), settings);
    formatted = stylua.formatCode(source, config, undefined, stylua.OutputVerification.None);
  } catch (error) {
    return `cannot be formatted; fix it, or move it into a folder named 'unformatted': ${error}`;
  }
  if (formatted === source) return undefined;
  if (!shouldWrite) return "is not formatted; run 'npm run format'";
  writeFileSync(file, formatted);
  return undefined;
}

try {
  const { values, positionals } = parseArgs({
    options: { write: { type: 'boolean' } },
    allowPositionals: true,
  });
  const settings = readSettings();
  for (const file of (positionals.length > 0 ? positionals : [ROOT]).flatMap(listFiles)) {
    if (file.endsWith('.d.luau') || relative(ROOT, file).split(sep).includes('unformatted')) continue;
    const fault = checkFile(file, settings, values.write);
    if (fault === undefined) continue;
    console.error(`${relative('.', file)} ${fault}`);
    process.exitCode = 1;
  }
} catch (error) {
  console.error(`${error.message}\nusage: check-luau-format.mjs [--write] [PATH...]`);
  process.exitCode = 2;
}
