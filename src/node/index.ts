// The `raffia/node` entry: what needs Node. All of it is kept in every later release.
export { fileLoader, type FileLoaderOptions } from './file-loader.js';
export {
  exitCodeOf,
  installSystemModules,
  type Permission,
  type Permissions,
  type SystemModulesOptions,
} from './system/index.js';
