// What scripts may touch, as plain data.
// Invariant: whatever is not listed is refused, and a refusal names the flag that would allow it.
import { check, checkOptions, isNameList } from '../../events/checks.js';

/** `true` allows everything of its kind. */
export type Permission = boolean | readonly string[];

/** It can be sent to a worker thread as it is. */
export interface Permissions {
  /** Files, and folders with all that is in them. */
  read?: Permission;
  write?: Permission;
  /** Each `HOST`, for any port, or `HOST:PORT`. */
  net?: Permission;
  /** Programs, by name or by path. */
  run?: Permission;
  /** Environment variables. A name that ends in `*` is a prefix. */
  env?: Permission;
}

export const PERMISSION_KINDS = ['read', 'write', 'net', 'run', 'env'] as const;

export type PermissionKind = (typeof PERMISSION_KINDS)[number];

export interface Endpoint {
  /** As a URL spells it: in lower case, and an IPv6 address in brackets. */
  readonly hostname: string;
  readonly port: number | undefined;
}

export function parseEndpoint(text: string): Endpoint | undefined {
  const [, host, port] = /^(\[[^\]]*\]|[^\s:/\\@?#*]+)(?::(\d+))?$/.exec(text) ?? [];
  if (host === undefined || !URL.canParse(`http://${text}`)) return undefined;
  return { hostname: new URL(`http://${text}`).hostname, port: port === undefined ? port : Number(port) };
}

/** What an entry should have been, if it is wrong. */
export function findEntryProblem(kind: PermissionKind, entry: string): string | undefined {
  if (kind === 'net') return parseEndpoint(entry) ? undefined : 'HOST or HOST:PORT, such as example.com';
  return entry === '' || entry.includes('\0') ? 'a name that is not empty' : undefined;
}

export function checkPermissions(place: string, permissions: Permissions): void {
  checkOptions(place, 'the permissions', permissions, PERMISSION_KINDS);
  for (const kind of PERMISSION_KINDS) {
    const permission = permissions[kind];
    if (permission === undefined || typeof permission === 'boolean') continue;
    check(isNameList(permission), place, kind, 'a boolean or an array of strings', permission);
    for (const entry of permission) {
      const expected = findEntryProblem(kind, entry);
      check(expected === undefined, place, `each of ${kind}`, expected!, entry);
    }
  }
}

export function entriesOf(permission: Permission | undefined): readonly string[] {
  return typeof permission === 'object' ? permission : [];
}

export function refusal(kind: PermissionKind, entry: string): Error {
  return new Error(`permission denied; allow it with --allow-${kind}=${entry}`);
}
