// The `raffia` entry. It runs anywhere, and all that it exports is kept in every later release.
export * from './events/index.js';
export type { CompiledScript, ScriptSource } from './script/compiled.js';
export { ScriptError, type ScriptErrorKind } from './script/errors.js';
export type { FoundModule, ModuleLoader, ModuleRequest, Source } from './script/modules/index.js';
export type { ChunkOptions, Limits, RuntimeOptions, ScriptOptions } from './script/options.js';
export { Runtime } from './script/runtime.js';
export type { HeapProbe } from './script/scheduler/heap.js';
export type { TraceEvent } from './script/scheduler/trace.js';
export type { FiberInfo, Script, Session } from './script/script.js';
export { host } from './script/values/index.js';
export type {
  HostFunctionOptions,
  HostValue,
  Ref,
  ScriptFunction,
  UserdataOptions,
} from './script/values/index.js';
