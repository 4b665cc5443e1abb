// `--host`: loads a JavaScript module, and hands it the runtime.
import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../events/errors.js';
import type { Runtime } from '../index.js';
import { describeFileError, UsageError } from './usage.js';

async function register(file: string, runtime: Runtime): Promise<void> {
  const { default: exported } = await import(pathToFileURL(file).href);
  // CommonJS that was compiled from ESM keeps its default export one level down.
  const setUp: unknown = typeof exported === 'function' ? exported : exported?.default;
  if (typeof setUp !== 'function')
    throw new Error('its default export must be a function that takes the Runtime');
  await setUp(runtime);
}

/** Throws a `UsageError` if the module cannot be loaded, fails, or never finishes. */
export async function loadHostModule(file: string, runtime: Runtime): Promise<void> {
  const refuse = (problem: string): UsageError => new UsageError(`--host ${file}: ${problem}`);
  try {
    statSync(file);
  } catch (error) {
    throw refuse(describeFileError(error));
  }
  let onStall!: () => void;
  await new Promise<void>((resolve, reject) => {
    onStall = () => reject(refuse('it waits for something that can never happen'));
    process.on('beforeExit', onStall);
    register(file, runtime).then(resolve, (error) => reject(refuse(messageOf(error))));
  }).finally(() => process.off('beforeExit', onStall));
}
