// Loads modules from the file system.
// Invariant: a module is known by its real path, so it runs once however many names and links lead to it.
import { readFileSync, realpathSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { check, checkOptions, isNameList } from '../events/checks.js';
import type { ModuleLoader } from '../script/modules/loader.js';
import { searchModule, type FileTree } from '../script/modules/search.js';
import { errorCode } from './usage.js';

export interface FileLoaderOptions {
  /** The folders to search after the requiring file's and the script's. */
  path?: readonly string[];
}

const NO_SUCH_FILE = ['ENOENT', 'ENOTDIR', 'EISDIR', 'ENAMETOOLONG'];

function absolute(path: string): string {
  return resolve(path).replaceAll(sep, '/');
}

function read(path: string): Uint8Array | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (NO_SUCH_FILE.includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

/** Short for a file under the current folder. */
export function displayName(path: string): string {
  const short = relative('.', path);
  return short.startsWith(`..${sep}`) || isAbsolute(short) ? path : short;
}

/** For the `modules` option. A script that uses it can run any `.luau` or `.lua` file that the process can read. */
export function fileLoader(options: FileLoaderOptions = {}): ModuleLoader {
  checkOptions('fileLoader', 'the options', options, ['path']);
  const { path = [] } = options;
  check(isNameList(path), 'fileLoader', 'path', 'an array of folders', path);
  const tree: FileTree = { extensions: ['.luau', '.lua'], searchPath: path.map(absolute), read };
  return (name, { from, script, tried }) => {
    const request = { from: absolute(from), script: absolute(script), tried };
    let found = searchModule(name, request, tree);
    // A file that was named on macOS often has each accent as a character of its own.
    for (const spelling of [name.normalize('NFD'), name.normalize('NFC')]) {
      if (spelling !== name) found ??= searchModule(spelling, { ...request, tried: [] }, tree);
    }
    return found && { source: found.source, path: realpathSync(found.path), name: displayName(found.path) };
  };
}
