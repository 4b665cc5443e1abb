// Which script and which thread are running. Native functions and compiled code are shared by all
// scripts, and find the state of the one that called them here.
import type { Meta } from './meta.js';
import type { Thread } from './thread.js';
import type { Vm } from './vm.js';

export interface Running {
  vm: Vm;
  thread: Thread;
  /** How many threads are under that one. */
  nesting: number;
  /** The summary of the script's string metatable, for `text:method()`. */
  strings: Meta;
}

/** Only valid while `Vm.run` is on the stack, which holds wherever a script's call can be. */
export const running = {
  vm: undefined,
  thread: undefined,
  nesting: 0,
  strings: undefined,
} as unknown as Running;
