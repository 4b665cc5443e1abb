import { Runtime } from '../../../src/index.js';
import { installSystemModules } from '../../../src/node/index.js';

const PRELUDE =
  "local fs, http, process, fiber, leap = require 'fs', require 'http', require 'process', require 'fiber', require 'leap' ";

/** Gives a function that runs a script with the modules at hand, and resolves to its results. */
export function allow(permissions, options?) {
  const runtime = new Runtime({ logger: { debug() {}, info() {}, warning() {} } });
  installSystemModules(runtime, permissions, options);
  return (source: string, ...args: unknown[]) => runtime.run(PRELUDE + source, { args });
}
