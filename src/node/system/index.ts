// Gives a runtime's scripts the modules `fs`, `http` and `process`, and serves their calls as APIs too.
// Invariant: both ways lead to the same functions, which make the checks. Their files load on first use.
import { sep } from 'node:path';
import type { Readable } from 'node:stream';
import sources from 'virtual:lib-scripts/node';
import { check, checkOptions } from '../../events/checks.js';
import type { Runtime } from '../../script/runtime.js';
import type { ScriptServices } from '../../script/services.js';
import { host } from '../../script/values/host.js';
import { readVariable, visibleVariables } from './environment.js';
import { exitScript } from './exit.js';
import { lineFunctions, streamLines, type LineSource } from './lines.js';
import { lazily, toApi, toFunctions, type Operations } from './operations.js';
import { checkPermissions, type Permissions } from './permissions.js';

export { exitCodeOf } from './exit.js';
export type { Permission, Permissions } from './permissions.js';

export interface SystemModulesOptions {
  /** What `process.lines` reads: a stream of bytes, or `true` for the process's own. @default no lines */
  stdin?: Readable | boolean;
}

const PLACE = 'installSystemModules';
const SYSTEMS: Record<string, string> = { darwin: 'macos', win32: 'windows' };
const ARCHITECTURES: Record<string, string> = { x64: 'x86_64', arm64: 'aarch64' };

const PATH = { path: 'string' } as const;
const CONTENTS = { ...PATH, contents: 'bytes' } as const;
const TRANSFER = { from: 'string', to: 'string', overwrite: 'any?' } as const;

const FS = {
  readFile: { params: PATH, help: 'The bytes of a file.' },
  writeFile: { params: CONTENTS, help: 'Makes or replaces a file, in one step.' },
  appendFile: { params: CONTENTS, help: 'Adds to the end of a file, which is made if it is missing.' },
  readDir: { params: PATH, help: 'The names in a folder, sorted.' },
  writeDir: { params: PATH, help: 'Makes a folder, and the missing ones above it.' },
  removeFile: { params: PATH, help: 'Removes a file or a link.' },
  removeDir: { params: PATH, help: 'Removes a folder with all that is in it.' },
  metadata: { params: PATH, help: 'Whether a path exists, and its kind, size and times.' },
  isFile: { params: PATH, help: 'Whether a path leads to a file.' },
  isDir: { params: PATH, help: 'Whether a path leads to a folder.' },
  move: { params: TRANSFER, help: 'Moves a file or a folder.' },
  copy: { params: TRANSFER, help: 'Copies a file.' },
} satisfies Operations;

const HTTP = {
  request: { params: { url: 'string', options: 'table?' }, help: 'Makes a request, and reads the response.' },
} satisfies Operations;

const PROCESS = {
  exec: {
    params: { program: 'string', args: 'table?', options: 'table?' },
    help: 'Runs a program to its end, with no shell.',
  },
} satisfies Operations;

const resolveUrl = host.fn({ name: 'http.resolveUrl', params: ['string', 'string'] }, (base, link) =>
  URL.canParse(link, base) ? new URL(link, base).href : undefined,
);

function processMembers(script: ScriptServices, { env }: Permissions, input: LineSource): object {
  return {
    args: script.settings.args ?? [],
    cwd: process.cwd().replace(/[\\/]?$/, sep),
    os: SYSTEMS[process.platform] ?? process.platform,
    arch: ARCHITECTURES[process.arch] ?? process.arch,
    variables: visibleVariables(env),
    readVariable: (name: string) => readVariable(env, name),
    input: lineFunctions('process.readLine', input),
    stop: (code: number) => exitScript(script, code),
  };
}

/** Relative paths in `permissions` start from the current folder. Throws a `TypeError` for a wrong entry. */
export function installSystemModules(
  runtime: Runtime,
  permissions: Permissions = {},
  options: SystemModulesOptions = {},
): void {
  checkPermissions(PLACE, permissions);
  checkOptions(PLACE, 'the options', options, ['stdin']);
  const { stdin = false } = options;
  const isStream = typeof stdin === 'boolean' || typeof stdin?.pause === 'function';
  check(isStream, PLACE, 'stdin', 'a readable stream or a boolean', stdin);
  const allowed: Permissions = JSON.parse(JSON.stringify(permissions));
  const folder = process.cwd();

  const files = lazily(async () => (await import('./files.js')).Files.open(allowed, folder));
  const web = lazily(async () => new (await import('./web.js')).Web(allowed.net));
  const programs = lazily(async () => new (await import('./programs.js')).Programs(allowed.run, folder));
  const input = lazily(() => streamLines(() => (stdin === true ? process.stdin : stdin)));

  runtime.lazyApi('raffia.fs', toApi('fs', FS, files));
  runtime.lazyApi('raffia.http', toApi('http', HTTP, web));
  runtime.lazyApi('raffia.process', toApi('process', PROCESS, programs));

  const supply = (name: string, membersFor?: (script: ScriptServices) => object): void =>
    runtime.supplyModule(name, { source: sources.get(`node/${name}`)!, membersFor });
  supply('_lines');
  const openLines = host.fn({ name: 'fs.lines', params: ['string'] }, async (path) =>
    lineFunctions('fs.lines', await (await files()).lines(path)),
  );
  const fsFunctions = lazily(() => toFunctions('fs', FS, files));
  supply('fs', () => ({ calls: fsFunctions(), openLines }));
  supply(
    'http',
    lazily(() => ({ ...toFunctions('http', HTTP, web), resolveUrl })),
  );
  supply('process', (script) => ({
    ...toFunctions('process', PROCESS, programs),
    ...processMembers(script, allowed, input()),
  }));
}
