// Finds out where a path really leads, and whether that is allowed.
// Invariant: the path that was checked is the one that is used, and it has no `..` or link left to follow.
import { readlink, realpath } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { shorten } from './operations.js';
import { entriesOf, refusal, type Permission } from './permissions.js';

const MAX_LINKS = 40;
const MAX_PATH_LENGTH = 4096;

/** Not `resolve`, which would cancel `link/..` without a look at the link. Windows does that itself. */
function startFrom(folder: string, path: string): string {
  if (process.platform === 'win32') return resolve(folder, path);
  return isAbsolute(path) ? path : folder + sep + path;
}

/** Follows the links on the way to an entry, but not the entry itself. */
async function locate(path: string, links = { count: 0 }): Promise<string> {
  const parent = dirname(path);
  return parent === path ? path : join(await follow(parent, links), basename(path));
}

/** Follows every link, also one that leads to nothing yet. */
async function follow(path: string, links = { count: 0 }): Promise<string> {
  const existing = await realpath(path).catch(() => undefined);
  if (existing !== undefined) return existing;
  const entry = await locate(path, links);
  const target = await readlink(entry).catch(() => undefined);
  if (target === undefined) return entry;
  if (++links.count > MAX_LINKS) throw new Error('it leads through too many symbolic links');
  return follow(startFrom(dirname(entry), target), links);
}

export function isWithin(root: string, path: string): boolean {
  return path === root || path.startsWith(root.endsWith(sep) ? root : root + sep);
}

export class PathGuard {
  private constructor(
    private readonly kind: 'read' | 'write',
    /** `undefined` if everything is allowed. */
    private readonly roots: readonly string[] | undefined,
    private readonly folder: string,
  ) {}

  /** The entries are followed once, so that nothing a script does later can move them. */
  static async open(
    kind: 'read' | 'write',
    permission: Permission | undefined,
    folder: string,
  ): Promise<PathGuard> {
    const roots = await Promise.all(entriesOf(permission).map((entry) => follow(startFrom(folder, entry))));
    return new PathGuard(kind, permission === true ? undefined : roots, folder);
  }

  /** The real path of what `path` leads to. */
  async target(path: string): Promise<string> {
    const target = await follow(this.complete(path));
    if (this.allows(target)) return target;
    throw refusal(this.kind, shorten(path));
  }

  /** The same, but a link at the end stands for itself. */
  async entry(path: string): Promise<string> {
    const entry = await locate(this.complete(path));
    if (this.allows(entry)) return entry;
    throw refusal(this.kind, shorten(dirname(path)));
  }

  private allows(path: string): boolean {
    return this.roots?.some((root) => isWithin(root, path)) ?? true;
  }

  private complete(path: string): string {
    if (path === '' || path.includes('\0')) throw new Error('a path cannot be empty or hold a zero byte');
    if (path.length > MAX_PATH_LENGTH) throw new Error(`the path is longer than ${MAX_PATH_LENGTH} bytes`);
    return startFrom(this.folder, path);
  }
}
