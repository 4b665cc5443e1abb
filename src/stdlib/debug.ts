// The `debug` library. The stack is unwound to be looked at, so code that never asks pays nothing.
import { argumentError, checkInteger, checkString } from '../vm/arguments.js';
import { copyNow, spend } from '../vm/budget.js';
import { returnList, returnNone, type Call, type Result } from '../vm/call.js';
import { CLOSURE_PREFIX, describeClosure, describeFrame, type ClosureInfo } from '../vm/closure.js';
import { asNumber } from '../vm/coerce.js';
import { running } from '../vm/running.js';
import { Link, Status, Thread } from '../vm/thread.js';
import { formatTraceback } from '../vm/traceback.js';
import { keep, NativeRoutine, Reason, unwind } from '../vm/unwind.js';
import type { Value } from '../vm/value.js';
import { baseLibrary } from './base.js';
import { optionalInteger } from './checks.js';
import { coroutineLibrary } from './coroutine.js';
import type { Library } from './library.js';
import { protectedCalls } from './protected-calls.js';
import { stringLibrary } from './string.js';
import { tableLibrary } from './table.js';

const INFO = new NativeRoutine('info');
const TRACEBACK = new NativeRoutine('traceback');

/** What `debug.info` can say of a function, or of a call of one. */
interface Subject {
  readonly name: string;
  readonly line: number;
  readonly fn: Value;
  readonly compiled?: ClosureInfo;
}

/** Runs `look` once all of the thread's calls are among its saved frames. */
function inspect(routine: NativeRoutine, call: Call, thread: Thread, look: (call: Call) => Result): Result {
  if (thread.status !== Status.Active) return look(call);
  // Only a pause unwinds the threads below the running one.
  unwind(thread === running.thread ? Reason.Inspect : Reason.Pause);
  return keep(routine, look);
}

/** The name of the native function at a thread's level 0, if the thread is in one that has no frame. */
function unsavedCall(thread: Thread): string | undefined {
  if (thread === running.thread) return 'info';
  if (thread.status === Status.Active) return thread.child?.link === Link.Resume ? 'resume' : '';
  return thread.status === Status.Suspended && thread.hasStarted ? 'yield' : undefined;
}

/** A native frame has only a name, which is enough for the functions that can be on a stack. */
function describeNativeCall(name: string): Subject {
  const libraries: Library[] = [
    debugLibrary,
    protectedCalls,
    coroutineLibrary,
    baseLibrary,
    stringLibrary,
    tableLibrary,
  ];
  return { name, line: -1, fn: libraries.find((library) => Object.hasOwn(library, name))?.[name] };
}

function describeLevel(thread: Thread, level: number): Subject | undefined {
  const unsaved = unsavedCall(thread);
  if (unsaved !== undefined && level === 0) return describeNativeCall(unsaved);
  spend(Math.min(level, thread.depth));
  const frame = thread.frameAt(unsaved === undefined ? level : level - 1);
  if (frame === undefined) return undefined;
  const compiled = describeFrame(frame);
  if (compiled === undefined) return describeNativeCall(frame.routine.name);
  return { name: frame.routine.name, line: frame.line, fn: compiled.closure, compiled };
}

function report(
  call: Call,
  { name, line, fn, compiled }: Subject,
  options: string,
  position: number,
): Result {
  const values: Value[] = [];
  for (let i = 0; i < options.length && options[i] !== '\0'; i++) {
    const option = options[i];
    if (options.indexOf(option) < i) throw argumentError(position, 'info', 'duplicate option');
    if (option === 's') values.push(compiled?.prototype.source ?? '[C]');
    else if (option === 'l') values.push(line);
    else if (option === 'n') values.push(name);
    else if (option === 'f') values.push(fn);
    else if (option === 'a')
      values.push(compiled?.prototype.parameterCount ?? 0, compiled?.prototype.isVararg ?? true);
    else throw argumentError(position, 'info', 'invalid option');
  }
  return returnList(call, values);
}

/** Both functions take a thread as an optional first argument. Returns it, and how many arguments it took. */
function takeThread(args: Value[]): [Thread, number] {
  return args[0] instanceof Thread ? [args[0], 1] : [running.thread, 0];
}

export const debugLibrary: Library = {
  info(call, ...args) {
    const [thread, skipped] = takeThread(args);
    const target = args[skipped];
    const position = skipped + 2;
    if (typeof target === 'function' && skipped === 0) {
      const compiled = describeClosure(target);
      const name = compiled?.prototype.name ?? (target.name.startsWith(CLOSURE_PREFIX) ? '' : target.name);
      const subject = { name, line: compiled?.prototype.line ?? -1, fn: target, compiled };
      return report(call, subject, checkString(args[1], position, 'info', args.length), position);
    }
    if (asNumber(target) === undefined)
      throw argumentError(skipped + 1, 'info', 'function or level expected');
    const level = checkInteger(target, skipped + 1, 'info', args.length);
    if (level < 0) throw argumentError(skipped + 1, 'info', "level can't be negative");
    const options = checkString(args[skipped + 1], position, 'info', args.length);
    return inspect(INFO, call, thread, (call) => {
      const subject = describeLevel(thread, level);
      return subject === undefined ? returnNone(call) : report(call, subject, options, position);
    });
  },

  traceback(call, ...args) {
    const [thread, skipped] = takeThread(args);
    const message = args[skipped];
    const heading =
      message === undefined ? '' : `${checkString(message, skipped + 1, 'traceback', args.length)}\n`;
    const level = optionalInteger(
      args[skipped + 1],
      skipped + 2,
      'traceback',
      thread === running.thread ? 1 : 0,
    );
    if (level < 0) throw argumentError(skipped + 2, 'traceback', "level can't be negative");
    return inspect(TRACEBACK, call, thread, () => {
      spend(thread.depth * 20);
      const firstLevel = unsavedCall(thread) === undefined ? level : Math.max(0, level - 1);
      return copyNow(heading + formatTraceback(thread, firstLevel));
    });
  },
};
