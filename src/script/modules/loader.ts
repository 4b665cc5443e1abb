// How a host supplies modules: the `modules` option of a runtime.
import { check } from '../../events/checks.js';
import { isMap } from '../../events/values.js';
import { searchModule } from './search.js';
import { isSource, type Source } from './source.js';

/** The second argument of a loader. */
export interface ModuleRequest {
  /** The path of the module, or of the script, that calls `require`. */
  readonly from: string;
  /** The path of the script, or else its name. */
  readonly script: string;
  /** A loader may add each place where it looked in vain, for the error message. */
  readonly tried: string[];
}

/** For a loader whose answer depends on who asks. A bare source is short for the name as the path. */
export interface FoundModule {
  readonly source: Source;
  /** What tells it from every other module. A script runs each path once. */
  readonly path: string;
  /** What messages call it. @default the path */
  readonly name?: string;
}

type Answer = Source | FoundModule | null | undefined;

/** Gets the name as it is written in `require`. Returning nothing leaves it to the built-in modules. */
export type ModuleLoader = (name: string, request: ModuleRequest) => Answer | PromiseLike<Answer>;

export type ModuleOption = Readonly<Record<string, Source>> | ModuleLoader;

/** Checks the option. The keys of a record are searched as if they were the paths of files. */
export function toLoader(modules: ModuleOption | undefined): ModuleLoader | undefined {
  if (modules === undefined || typeof modules === 'function') return modules;
  check(isMap(modules), 'Runtime', 'modules', 'a function, or a map from names to sources', modules);
  const sources = new Map(Object.entries(modules));
  for (const [name, source] of sources) {
    check(isSource(source), 'Runtime', `modules['${name}']`, 'a string or a Uint8Array', source);
  }
  const tree = {
    extensions: ['', '.luau', '.lua'],
    searchPath: [''],
    read: (path: string) => sources.get(path),
  };
  return (name, request) => {
    // A key such as `./x` or `@scope/x` is no path, and means what it says.
    const source = /^[.@]/.test(name) ? sources.get(name) : undefined;
    return source ?? searchModule(name, request, tree);
  };
}
