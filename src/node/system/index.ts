// Gives a runtime's scripts the modules `fs`, `http` and `process`.
import type { Runtime } from '../../script/runtime.js';
import { checkPermissions, type Permissions } from './permissions.js';

export { exitCodeOf } from './exit.js';
export type { Permission, Permissions } from './permissions.js';

export function installSystemModules(_runtime: Runtime, permissions: Permissions = {}): void {
  checkPermissions('installSystemModules', permissions);
}
