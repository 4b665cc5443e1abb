// How native functions call into the modules in lib-scripts/.
// Invariant: those modules have globals of their own, which are frozen, so no script can disturb them.
import { openStandardLibrary } from '../../stdlib/index.js';
import { forTail, FRESH_CALL, type Call, type Result } from '../../vm/call.js';
import { Table } from '../../vm/table.js';
import { Thread } from '../../vm/thread.js';
import type { LuauFunction, Value } from '../../vm/value.js';
import { Vm, type VmHost } from '../../vm/vm.js';
import type { Instance } from '../instance.js';
import { currentInstance, kernelModule } from './kernel.js';

/** A run inside another shares its JavaScript stack. */
export const NESTED_CALL: Call = (FRESH_CALL >> 3) | 1;

let globals: Table | undefined;

export const requireForScript: LuauFunction = (call, ...args) =>
  currentInstance().modules.require(call, args);

function requireBuiltIn(call: Call, name?: Value): Result {
  if (name === 'kernel') return kernelModule();
  if (name === 'script/require') return requireForScript;
  return currentInstance().modules.requireBuiltIn(call, name as string);
}

/** One table for all scripts. */
export function builtInGlobals(): Table {
  if (globals === undefined) {
    const vm = new Vm({} as VmHost);
    openStandardLibrary(vm);
    globals = vm.globals;
    globals.setString('require', requireBuiltIn);
    globals.forEach((value) => value instanceof Table && value.freeze());
  }
  return globals;
}

/** A native function that loads a built-in module when it is called, and passes the call on to it. */
export function forwardTo(module: string, name: string): LuauFunction {
  return (call, ...args) => currentInstance().builtIns.find(module, name)(forTail(call), ...args);
}

export class BuiltIns {
  readonly #loaded = new Map<string, Table>();

  constructor(private readonly instance: Instance) {}

  /** A module's function. The module is loaded if need be. */
  find(module: string, name: string): LuauFunction {
    let table = this.#loaded.get(module);
    if (table === undefined) this.#loaded.set(module, (table = this.#load(module)));
    return table.getString(name) as LuauFunction;
  }

  #load(module: string): Table {
    const { vm, runner } = this.instance;
    const thread = new Thread(requireBuiltIn);
    let result = vm.run(thread, { args: [module], call: NESTED_CALL });
    while (result.kind === 'paused') result = vm.run(thread, { call: NESTED_CALL });
    if (runner.isInterrupted) runner.leaveVmSoon();
    if (result.kind === 'failed') throw result.error;
    return (result as { values: Value[] }).values[0] as Table;
  }
}
