// The `--allow-*` options.
// Invariant: a list follows an `=`, so a flag without one never takes the script's name for its list.
import { InvalidArgumentError, type Command } from 'commander';
import { findEntryProblem, PERMISSION_KINDS } from '../node/system/permissions.js';
import type { Permission, PermissionKind } from '../node/system/permissions.js';

export type PermissionOptions = { [Kind in PermissionKind as `allow${Capitalize<Kind>}`]?: Permission };

const DESCRIPTIONS: Record<PermissionKind, string> = {
  read: 'let scripts read these files and folders',
  write: 'let scripts change these files and folders',
  net: 'let scripts make requests to these hosts',
  run: 'let scripts run these programs',
  env: 'let scripts see these environment variables',
};

/** Commander would take the next word for a missing list, so it is given this one, which nobody can type. */
const EVERYTHING = '\0';

function parseList(kind: PermissionKind, list: string, earlier: Permission = []): Permission {
  if (list === EVERYTHING) return true;
  const entries = list.split(',');
  const expected = entries.map((entry) => findEntryProblem(kind, entry)).find(Boolean);
  if (expected) throw new InvalidArgumentError(`Each entry must be ${expected}.`);
  return typeof earlier === 'object' ? [...earlier, ...entries] : earlier;
}

export function addPermissionOptions(command: Command): Command {
  const flags = PERMISSION_KINDS.map((kind) => {
    command.option<Permission>(`--allow-${kind} [=list]`, `${DESCRIPTIONS[kind]}, or any`, (list, earlier) =>
      parseList(kind, list, earlier),
    );
    return `--allow-${kind}`;
  });
  const parseOptions = command.parseOptions.bind(command);
  const restore = (words: string[]) => words.map((word) => word.replace(`=${EVERYTHING}`, ''));
  command.parseOptions = (words) => {
    const completed = words.map((word) => (flags.includes(word) ? `${word}=${EVERYTHING}` : word));
    const { operands, unknown } = parseOptions(completed);
    return { operands: restore(operands), unknown: restore(unknown) };
  };
  return command;
}
