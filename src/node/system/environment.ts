// The environment variables that scripts may see.
import { entriesOf, refusal, type Permission } from './permissions.js';

/** Windows ignores case. */
const fold = (name: string): string => (process.platform === 'win32' ? name.toUpperCase() : name);

function isVisible(permission: Permission | undefined, name: string): boolean {
  const matches = (entry: string): boolean =>
    entry.endsWith('*') ? fold(name).startsWith(fold(entry.slice(0, -1))) : fold(name) === fold(entry);
  return permission === true || entriesOf(permission).some(matches);
}

export function visibleVariables(permission: Permission | undefined): Record<string, string | undefined> {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => isVisible(permission, name)));
}

export function readVariable(permission: Permission | undefined, name: unknown): string | undefined {
  if (typeof name !== 'string') return undefined;
  if (!isVisible(permission, name)) throw new Error(`process.env.${name}: ${refusal('env', name).message}`);
  return Object.hasOwn(process.env, name) ? process.env[name] : undefined;
}
