// `leap.request` and `leap.try`, from the post to the reply.
// Invariant: a request is pending at the host exactly as long as its fiber wants the reply.
import { causes } from '../../events/replies.js';
import { firstResult, forOne, UNWIND, type Call, type Result } from '../../vm/call.js';
import { LuauError } from '../../vm/errors.js';
import type { Table } from '../../vm/table.js';
import { addFrame, Frame, keep, NativeRoutine, Reason, unwind } from '../../vm/unwind.js';
import type { LuauFunction, Value } from '../../vm/value.js';
import type { Fiber } from './fiber.js';
import { currentFibers } from './fibers.js';
import type { PendingRequest } from './mailbox.js';
import { WAIT } from './threads.js';

const WAITING = { isBoundary: false, resume: (_call: Call, frame: Frame) => (frame as Request).finish() };
const REQUEST = new NativeRoutine('request', WAITING);
const TRY = new NativeRoutine('try', WAITING);
const NOTHING_SAVED: unknown[] = [];

/**
 * The mailbox's record, the fiber's blocker and its innermost frame in one. Among many fibers, whatever a
 * request keeps alive outlasts the young generation, and that is most of its cost.
 */
export class Request extends Frame implements PendingRequest {
  id = 0;
  isOpen = true;
  private reply: Table | undefined = undefined;

  constructor(
    private readonly fiber: Fiber,
    isTry: boolean,
  ) {
    super(isTry ? TRY : REQUEST, 0, NOTHING_SAVED);
  }

  get what(): string {
    return `leap.${this.routine.name}`;
  }

  withdraw(): void {
    currentFibers().instance.mailbox.forget(this.id, true);
  }

  receive(reply: Value): void {
    this.reply = reply as Table;
    currentFibers().release(this.fiber, this);
  }

  /** Returns the reply, or blocks for it, however often the fiber is woken before. */
  finish(): Result {
    const { reply } = this;
    if (reply === undefined) {
      currentFibers().suspendUnlessTroubled(this.fiber, this);
      unwind(Reason.Block);
      return addFrame(this);
    }
    // A request that has grown old would keep its reply alive until the next full collection.
    this.reply = undefined;
    if (this.routine === REQUEST) checkReply(reply);
    return reply;
  }
}

/** Raises a reply's `error`, with the op's exception as its cause. */
export function checkReply(reply: Table): undefined {
  const error = reply.getString('error');
  if (error !== undefined) throw new LuauError(error, 0, causes.get(reply));
}

const finishInput = (_call: Call, input: Result): Result =>
  (firstResult(input as Value) as unknown as Request).finish();

/** Makes a function that has `begin` make a request, and waits for the reply with no frame of `begin` left. */
export function awaitingReply(_call: Call, begin: LuauFunction): LuauFunction {
  return (call, pump, data) => {
    const request = begin(forOne(call), pump, data);
    return request === UNWIND ? keep(WAIT, finishInput) : finishInput(call, request);
  };
}
