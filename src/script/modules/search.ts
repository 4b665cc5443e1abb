// Finds the file that a name in `require` stands for, in any tree of files.
// Invariant: every place that is looked at in vain is added to `tried`, once, with its extension in lower case.
import { expandAlias } from './aliases.js';
import { isPublicBuiltIn } from './built-in.js';
import type { FoundModule, ModuleRequest } from './loader.js';
import { folderOf, joinPath } from './paths.js';
import type { Source } from './source.js';

export interface FileTree {
  readonly extensions: readonly string[];
  /** The folders to try after the requiring file's and the script's. */
  readonly searchPath: readonly string[];
  /** `undefined` if there is no such file. */
  read(path: string): Source | undefined;
}

const EXTENSION = /\.luau?$/i;
const INIT_FILE = /(^|\/)init(\.luau?|\.LUAU?)?$/;

export function searchModule(name: string, request: ModuleRequest, tree: FileTree): FoundModule | undefined {
  const files = placesOf(name, request, tree).flatMap((place) => [
    ...tree.extensions.map((extension) => place + extension),
    ...tree.extensions.map((extension) => joinPath(place, `init${extension}`)),
    ...(EXTENSION.test(name) ? [place] : []),
  ]);
  for (const path of new Set(files)) {
    // A script named timers.luau that requires 'timers' cannot mean itself.
    if ((path === request.from || path === request.script) && isPublicBuiltIn(name)) continue;
    const source = tree.read(path);
    if (source !== undefined) return { path, source };
    request.tried.push(path);
  }
  // Where file names ignore case, these were found above. They would only lengthen the list of places.
  for (const file of isPublicBuiltIn(name) ? [] : files) {
    const path = file.replace(EXTENSION, (extension) => extension.toUpperCase());
    const source = tree.read(path);
    if (source !== undefined) return { path, source };
  }
  return undefined;
}

/** Where the module may be, without an extension. */
function placesOf(name: string, { from, script }: ModuleRequest, tree: FileTree): string[] {
  const folder = folderOf(from);
  // As in Luau, an init file stands for its folder: `./x` is beside that folder, and `@self/x` inside it.
  const self = INIT_FILE.test(from) ? folder : from.replace(EXTENSION, '');
  if (/^@self(\/|$)/i.test(name)) return [joinPath(self, `.${name.slice('@self'.length)}`)];
  if (name.startsWith('@')) return [expandAlias(name, folder, tree)];
  const isRelative = /^\.\.?([\\/]|$)/.test(name);
  const folders = isRelative ? [folderOf(self), folder] : [folder, folderOf(script), ...tree.searchPath];
  return folders.map((each) => joinPath(each, name));
}
