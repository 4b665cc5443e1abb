// What a running script offers to the native functions that it calls: conversion, `require`, `LL`.
// Invariant: native functions are shared by all scripts, and find their own with `currentScript`.
import type { EventHub } from '../events/hub.js';
import { spend } from '../vm/budget.js';
import type { Call, Result, UNWIND } from '../vm/call.js';
import { running } from '../vm/running.js';
import type { LuauFunction, Value } from '../vm/value.js';
import type { Vm, VmHost } from '../vm/vm.js';
import type { Settings } from './options.js';

/** How a native function waits for the host. `resolved` and `rejected` run in the fiber, as its own code does. */
export interface HostWait<T> {
  /** What reports say that the fiber waits in, such as the function's name. Bytes. */
  readonly waitingIn: string;
  resolved(call: Call, value: T): Result;
  /** Usually throws a `LuauError`. */
  rejected(call: Call, reason: unknown): Result;
  /** Called in place of both if the fiber is cancelled or interrupted, or the script ends. */
  abort?(): void;
}

export interface ScriptServices extends VmHost {
  readonly vm: Vm;
  readonly hub: EventHub;
  readonly settings: Settings;
  /** Once true, no more of its code can be run. It is still false while destructors run. */
  readonly hasEnded: boolean;

  /** Blocks the whole fiber until `promise` settles. The native function returns what this returns. */
  awaitHost<T>(promise: PromiseLike<T>, wait: HostWait<T>): typeof UNWIND;

  /**
   * Blocks the whole fiber until another one of this script calls the `wake` that `enlist` was given; a
   * late call is ignored. Unlike a host call, this can be part of a deadlock, and lets virtual time pass.
   */
  awaitFiber(
    waitingIn: string,
    enlist: (wake: () => void) => void,
    next: (call: Call) => Result,
  ): typeof UNWIND;

  /** Makes a request to the command pump, unseen by the script. A host in this process replies at once. */
  askCommandPump(request: object, onReply: (reply: unknown) => void): void;

  /** Runs `fn` as a new fiber. Rejects with a `ScriptError`, also if the script has ended or ends first. */
  runAsFiber(name: string, fn: LuauFunction, args: readonly Value[]): Promise<Value[]>;

  /** Runs `fn` now, from inside the script or outside. Throws a `ScriptError` if it fails or would block. */
  runAtOnce(fn: LuauFunction, args: readonly Value[]): Value[];

  /**
   * Has `fn(argument)` run once: when the script ends, last registered first, or soon after the
   * returned function is called, which a finalizer may do at any time.
   */
  addDestructor(description: string, fn: LuauFunction, argument: Value): () => void;

  /** Runs `action` without counting its time towards `limits.cpuMs`. */
  unmetered<T>(action: () => T): T;

  /** For a long step that no slice can end. Past a limit it stops the script, and throws or returns why. */
  checkLimits(): string | undefined;

  /** Stops the script within a few calls. Its result rejects with a `ScriptError` made of these. */
  stop(kind: 'stopped' | 'limit', message: string, cause?: unknown): void;
}

/** More units than go between two looks at the clock. */
const UNKNOWN_COST = 4096;

/** Has the next check read the clock, since there is no telling how long the host's own code takes. */
export function spendOnHost(): void {
  spend(UNKNOWN_COST);
}

/** Only valid while script code is on the stack, or inside `vm.enter`. */
export function currentScript(): ScriptServices {
  return running.vm.host as ScriptServices;
}
