// Values at the boundary between a host and its scripts: what the rest of src/script uses.
export type { Ref, ScriptFunction } from './handles.js';
export { host, type HostFunctionOptions, type HostValue, type UserdataOptions } from './host.js';
export { fromHostError } from './host-functions.js';
export { hostLibrary } from './library.js';
export { decodeExactly, decodeText, encodeText } from './text.js';
export { eventToHost, listToHost, toHost } from './to-host.js';
export { listToScript, toScript } from './to-script.js';
export { ConversionError } from './walk.js';
