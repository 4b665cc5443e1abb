// Follows the aliases of `.luaurc` files, as Luau does: the nearest file wins, and case does not matter.
import { messageOf } from '../../events/errors.js';
import { isMap } from '../../events/values.js';
import { decodeText } from '../values/text.js';
import { folderOf, joinPath } from './paths.js';
import type { FileTree } from './search.js';
import { decodeSource } from './source.js';

/** What a `.luaurc` may have that JSON may not. Strings are matched only to be stepped over. */
const COMMENT = /("(?:\\.|[^\\"])*")|(?:\/\/|--).*/g;
const TRAILING_COMMA = /("(?:\\.|[^\\"])*")|,(?=\s*[}\]])/g;

/** The path that `@alias/rest` stands for in a file in `folder`. Throws if there is none. */
export function expandAlias(name: string, folder: string, tree: FileTree, chain: string[] = []): string {
  const [alias, ...rest] = name.split('/');
  const key = alias.toLowerCase();
  if (chain.includes(key)) throw new Error(`the aliases form a cycle: ${[...chain, key].join(' -> ')}`);
  const tried: string[] = [];
  for (let at = folder; !/(^|\/)\.\.$/.test(at); at = folderOf(at)) {
    const file = joinPath(at, '.luaurc');
    if (tried.includes(file)) break;
    tried.push(file);
    const target = readAliases(file, tree).get(key);
    if (target === undefined) continue;
    const path = target.startsWith('@')
      ? expandAlias(target, at, tree, [...chain, key])
      : joinPath(at, target);
    return joinPath(path, ['.', ...rest].join('/'));
  }
  throw new Error(`${alias} is not a valid alias; it is in none of ${tried.join(', ')}`);
}

function readAliases(file: string, tree: FileTree): Map<string, string> {
  try {
    const text = decodeText(decodeSource(tree.read(file) ?? '{}'));
    const { aliases = {} } = JSON.parse(text.replace(COMMENT, '$1').replace(TRAILING_COMMA, '$1'));
    if (!isMap(aliases) || Object.values(aliases).some((target) => typeof target !== 'string')) {
      throw new Error("'aliases' must map names to paths");
    }
    return new Map(
      Object.entries(aliases).map(([alias, path]) => [`@${alias.toLowerCase()}`, path as string]),
    );
  } catch (error) {
    throw new Error(`cannot read ${file}: ${messageOf(error)}`, { cause: error });
  }
}
