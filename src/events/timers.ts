// The `Timers` API: events that come later, on the hub's clock.
// Invariant: a live timer is known by its reply pump and id, and is cancelled along with its request.
import type { Call } from './call.js';
import type { ClockTimer } from './clock.js';
import type { ApiDefinition, OpDefinition } from './definition.js';
import { DispatchError } from './errors.js';
import type { EventHub } from './hub.js';
import type { Cancellable } from './pending.js';
import { replyPumpOf, reqidOf } from './replies.js';
import { convert, type EventMap, type EventValue } from './values.js';

export const TIMERS = 'Timers';
const SHORTEST_PERIOD = 0.001;

interface Timer extends Cancellable {
  deadline: number;
}

function keyOf(request: unknown, id: unknown): string {
  return `${convert.integer(id)} ${replyPumpOf(request) ?? ''}`;
}

function op(
  description: string,
  required: EventMap,
  handler: (request: EventValue, call: Call) => void,
): OpDefinition {
  return { description, required, repliesItself: true, handler: (args, call) => handler(args, call as Call) };
}

export class Timers {
  /** The reply pump of the client that is posting just now. */
  #sender: string | undefined;
  readonly #live = new Map<string, Timer>();

  constructor(private readonly hub: EventHub) {}

  get size(): number {
    return this.#live.size;
  }

  /** A timer that `post` makes ends with the client whose reply pump is `sender`, wherever it replies. */
  onBehalfOf(sender: string, post: () => boolean): boolean {
    const outerSender = this.#sender;
    this.#sender = sender;
    try {
      return post();
    } finally {
      this.#sender = outerSender;
    }
  }

  definition(): ApiDefinition {
    return {
      description: "Sends events later. Times are in seconds; a timer's id is the reqid that made it.",
      ops: {
        scheduleAfter: op(
          'Replies at once, and once more when `after` has passed.',
          { reqid: 0, after: 0 },
          ({ after }, call) => {
            if (!(after >= 0)) throw new DispatchError(`after must be 0 or more, got ${after}`);
            this.#schedule(call, after, false);
          },
        ),
        scheduleEvery: op(
          'Replies at once, and then with `i` = 0, 1, 2... each time `every` has passed.',
          { reqid: 0, every: 0 },
          ({ every }, call) => {
            if (every >= SHORTEST_PERIOD) this.#schedule(call, every, true);
            else throw new DispatchError(`every must be ${SHORTEST_PERIOD} or more, got ${every}`);
          },
        ),
        cancel: op(
          'Stops the timer `id`; `ok` tells if it was live.',
          { reqid: 0, id: 0 },
          (request, call) => {
            const timer = this.#find(request);
            timer?.cancel();
            call.send({ ok: timer !== undefined });
          },
        ),
        isRunning: op('`running` tells if the timer `id` is live.', { reqid: 0, id: 0 }, (request, call) =>
          call.send({ running: this.#find(request) !== undefined }),
        ),
        timeUntilCall: op(
          '`remaining` is the time until the timer `id` is due.',
          { reqid: 0 },
          (request, call) => {
            const timer = this.#find(request);
            call.send({
              ok: timer !== undefined,
              remaining: timer ? timer.deadline - this.hub.clock.now() : 0,
            });
          },
        ),
      },
    };
  }

  #find(request: EventMap): Timer | undefined {
    return this.#live.get(keyOf(request, request.id));
  }

  #schedule(call: Call, period: number, repeats: boolean): void {
    const { clock, pumps, pending } = this.hub;
    const replyPump = replyPumpOf(call.request);
    // Nobody could hear or cancel such a timer, and it would keep the process alive.
    if (replyPump === undefined || pumps.isClosed(replyPump)) return;
    const reqid = reqidOf(call.request);
    const key = keyOf(call.request, reqid);
    if (this.#live.has(key)) throw new DispatchError(`the timer ${convert.integer(reqid)} is still running`);

    const startedAt = clock.now();
    let ticks = 0;
    const timer: Timer = {
      deadline: startedAt + period,
      cancel: () => {
        if (this.#live.get(key) !== timer) return;
        this.#live.delete(key);
        clock.clearTimer(clockTimer);
        for (const unfile of filings) unfile();
      },
    };
    const fire = () => {
      if (repeats) {
        // Multiplied, not added up, so that rounding does not accumulate.
        timer.deadline = startedAt + (++ticks + 1) * period;
        clockTimer = clock.setTimerAt(timer.deadline, fire);
      } else timer.cancel();
      pumps.post(replyPump, repeats ? { reqid, i: ticks - 1 } : { reqid });
    };
    let clockTimer: ClockTimer = clock.setTimerAt(timer.deadline, fire);
    const filings = [pending.add(replyPump, reqid, timer)];
    const sender = this.#sender;
    if (sender !== undefined && sender !== replyPump) filings.push(pending.add(sender, timer, timer));
    this.#live.set(key, timer);
    call.send();
  }
}
