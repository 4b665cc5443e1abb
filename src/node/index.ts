// The `raffia/node` entry: what needs Node. All of it is kept in every later release.
export { runBatch, type BatchOptions, type BatchSummary } from './batch/batch.js';
export type { JobFailure, JobResult, JobSuccess } from './batch/job.js';
export type { PoolOptions } from './batch/options.js';
export { ScriptPool, type JobOptions } from './batch/pool.js';
export { fileLoader, type FileLoaderOptions } from './file-loader.js';
export {
  exitCodeOf,
  installSystemModules,
  type Permission,
  type Permissions,
  type SystemModulesOptions,
} from './system/index.js';
export {
  HostRole,
  LeapError,
  PluginRole,
  type HostRoleOptions,
  type PluginRoleOptions,
  type Transport,
} from '../leap/index.js';
export { startPlugin, type Plugin, type PluginExit, type PluginOptions } from './plugin.js';
export { streamTransport } from './stream-transport.js';
