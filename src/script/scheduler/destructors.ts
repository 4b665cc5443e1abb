// The functions that a script wants run when a value is collected, or else at its end.
// Invariant: each runs once at most, and its error is logged without failing the script.
import { forAll, UNWIND, type Call, type Result } from '../../vm/call.js';
import { addFrame, Frame, NativeRoutine, raiseThrown } from '../../vm/unwind.js';
import type { LuauFunction, Value } from '../../vm/value.js';
import type { Instance } from '../instance.js';
import { decodeText } from '../values/text.js';
import { CANCELLED, Failure } from './failures.js';

interface Destructor {
  /** Bytes. */
  readonly description: string;
  readonly fn: LuauFunction;
  readonly argument: Value;
}

export class Destructors {
  readonly #waiting = new Set<Destructor>();
  /** Filled when the script ends, and emptied from the back. */
  #due: Destructor[] = [];

  constructor(private readonly instance: Instance) {}

  get isEmpty(): boolean {
    return this.#waiting.size === 0;
  }

  /** Returns the function that has it run soon. */
  add(destructor: Destructor): () => void {
    this.#waiting.add(destructor);
    return () => {
      if (!this.#waiting.has(destructor)) return;
      // If the fiber is cancelled before it starts, the destructor still waits for the script's end.
      this.instance.runAsFiber('destructor', this.#toFunction(destructor), []).catch(() => {});
    };
  }

  /** The next to run at the script's end. */
  take(): LuauFunction | undefined {
    if (this.#due.length === 0) this.#due = [...this.#waiting];
    const destructor = this.#due.pop();
    return destructor && this.#toFunction(destructor);
  }

  #toFunction(destructor: Destructor): LuauFunction {
    const routine = new NativeRoutine('', {
      isBoundary: false,
      resume: () => undefined,
      recover: (_call, frame, error, thread) => {
        const context = `in the destructor of ${decodeText(destructor.description)}: `;
        if (error.value !== CANCELLED) this.instance.life.warnOf(Failure.of(error, thread), context);
        thread.popThrough(frame);
        return undefined;
      },
    });
    return (call: Call): Result => {
      if (!this.#waiting.delete(destructor)) return undefined;
      let result: Result;
      try {
        result = destructor.fn(forAll(call), destructor.argument);
      } catch (thrown) {
        result = raiseThrown(thrown);
      }
      return result === UNWIND ? addFrame(new Frame(routine, 0, [])) : undefined;
    };
  }
}
