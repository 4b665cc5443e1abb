// The two roles of LEAP, over any byte stream.

export { LeapError } from './error.js';
export { HostRole, type HostRoleOptions } from './host.js';
export { PluginRole, type PluginRoleOptions } from './plugin.js';
export type { Transport } from './transport.js';
