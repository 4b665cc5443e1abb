// Modules: what the rest of src/script uses. A runtime has one `ModuleLibrary`, a script one `Modules`.
export { builtInChunk } from './built-in.js';
export { ModuleLibrary, type SuppliedModule } from './library.js';
export type { FoundModule, ModuleLoader, ModuleOption, ModuleRequest } from './loader.js';
export { folderOf, joinPath } from './paths.js';
export { Modules } from './require.js';
export { decodeSource, isSource, SourceError, type Source } from './source.js';
