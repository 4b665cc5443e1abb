// The `raffia/llsd` entry: LLSD in its notation, binary and XML forms.

export { LlsdError } from './error.js';
export { format } from './format.js';
export { parse, type ParseOptions } from './parse.js';
export { LlsdDate, Uri, Uuid, type Form, type LlsdMap, type LlsdValue } from './values.js';
