// One call of one op, from its start to its outcome. It is also the context that the handler gets.
// Invariant: a call ends once, and after it has failed or been cancelled its handler can send nothing.
// A synchronous call makes no promise, closure or AbortController: each is made when first asked for.
import { check, checkName } from './checks.js';
import type { CallContext } from './definition.js';
import type { Dispatcher } from './dispatcher.js';
import { DispatchError, isEchoOfAbort, messageOf } from './errors.js';
import type { EventHub } from './hub.js';
import { runLimited } from './limits.js';
import { nextTurn } from './next-turn.js';
import type { Op } from './op-table.js';
import { replyPumpOf, reqidOf } from './replies.js';
import { ResponseBuilder } from './response.js';
import { isThenable } from './values.js';

type Ending = 'succeeded' | 'failed' | 'cancelled';

/** Shared by all calls: a script may end with 100,000 pending, and a stack trace for each takes seconds. */
let cancellation: DOMException | undefined;

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.asyncIterator in value;
}

export class Call implements CallContext {
  state: 'open' | Ending = 'open';
  /** The result, or what was thrown. */
  outcome: unknown;
  /** Whether the op's replies are its own business, so that its result is not one. */
  repliesItself = false;
  /** Whether the caller takes the result itself, as it is, instead of getting replies. */
  isDirect = false;
  /** Whether the handler is yet to settle. This can outlast the call, if that is cut short. */
  isWorking = false;
  onWorkDone: (() => void) | undefined;
  private isAborted = false;
  private isTracked = false;
  private isPending = false;
  private controller: AbortController | undefined;
  private responses: Map<string, ResponseBuilder> | undefined;
  private endListeners: (() => void)[] | undefined;
  private sleepers = 0;
  private releaseClock: (() => void) | undefined;

  constructor(
    readonly hub: EventHub,
    readonly dispatcher: Dispatcher,
    readonly request: unknown,
    /** Empty for a batch as a whole, and for a request that names no op. */
    readonly name: string,
    /** Its key or index in a batch. */
    private readonly entry?: string | number,
  ) {}

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.isAborted) this.controller.abort(this.outcome);
    return this.controller.signal;
  }

  get hasSignal(): boolean {
    return this.controller !== undefined;
  }

  get reply(): CallContext['reply'] {
    return (value) => {
      this.checkRepliesItself('reply');
      // The receiver of this reply may cancel the rest at once.
      this.track();
      this.send(value);
    };
  }

  get response(): CallContext['response'] {
    return (replyKey = 'reply') => {
      this.checkRepliesItself('response');
      checkName('response', 'replyKey', replyKey);
      if (this.state === 'succeeded') throw new Error(`${this.place}: too late for a response; use reply()`);
      const response = this.responses?.get(replyKey) ?? new ResponseBuilder();
      (this.responses ??= new Map()).set(replyKey, response);
      return response;
    };
  }

  get sleep(): CallContext['sleep'] {
    return (seconds) => {
      check(typeof seconds === 'number' && seconds >= 0, 'sleep', 'seconds', 'a number from 0 up', seconds);
      const slept = this.waitOnClock(seconds);
      // The loser of a `Promise.race` is awaited by nobody.
      slept.catch(() => {});
      return slept;
    };
  }

  /** Whether its caller has gone, and it is only waiting for its turn to be cancelled. */
  get isAbandoned(): boolean {
    return this.isPending && this.hub.pumps.isClosed(replyPumpOf(this.request)!);
  }

  /** Names the API and the op, and in a batch the entry. */
  get place(): string {
    const { name, entry, dispatcher } = this;
    if (entry === undefined) return name ? `${dispatcher.name} ${dispatcher.key} '${name}'` : dispatcher.name;
    const place = `${dispatcher.name} ${dispatcher.key}[${entry}]`;
    return name && name !== entry ? `${place} ${name}` : place;
  }

  /** The failure as it is logged: with its place, which the caller's copy may lack. */
  get report(): string {
    const { outcome } = this;
    return outcome instanceof DispatchError ? outcome.message : `${this.place}: ${messageOf(outcome)}`;
  }

  warn(message: string): void {
    this.hub.pumps.warnOf(this.request, `${this.place}: ${message}`);
  }

  send(value?: unknown): void {
    if (this.state === 'open' || this.state === 'succeeded') this.hub.pumps.reply(this.request, value);
  }

  /** Starts the op. `args` is what its style made of the request. */
  start(op: Op, args: unknown): void {
    this.repliesItself = op.repliesItself;
    if (op.limits) runLimited(this, op.limits, this.hub.clock, () => this.run(op, args));
    else this.run(op, args);
    this.track();
  }

  /** Lets the caller cancel this call for as long as it is open. */
  track(): void {
    if (this.state !== 'open' || this.isTracked) return;
    this.isTracked = true;
    const replyPump = replyPumpOf(this.request);
    const reqid = reqidOf(this.request);
    // Without a reqid nobody waits for the op, so it is meant to outlive its sender.
    if (replyPump === undefined || reqid === undefined) return;
    this.isPending = true;
    if (this.isAbandoned) this.cancel();
    else this.whenEnded(this.hub.pending.add(replyPump, reqid, this));
  }

  /** Calls back at once if the call has ended already. */
  whenEnded(listener: () => void): void {
    if (this.state === 'open') (this.endListeners ??= []).push(listener);
    else listener();
  }

  succeed(value: unknown): void {
    this.end('succeeded', this.repliesItself ? undefined : value);
  }

  fail(error: unknown): void {
    if (this.state === 'open') return this.end('failed', this.withPlace(error));
    if (error === this.outcome || isEchoOfAbort(error)) return;
    this.warn(`failed after it was cut short: ${messageOf(error)}`);
  }

  cancel(): void {
    this.abort('cancelled', (cancellation ??= new DOMException('the request was cancelled', 'AbortError')));
  }

  /** Ends the call without waiting for its handler, and tells the handler so. */
  abort(ending: Ending, reason: unknown): void {
    if (this.state !== 'open') return;
    this.isAborted = true;
    this.end(ending, this.withPlace(reason));
  }

  private withPlace(error: unknown): unknown {
    if (!(error instanceof DispatchError) || error.place !== undefined) return error;
    // A new error, because overlapping calls may throw the same one.
    return new DispatchError(error.message, { place: this.place, cause: error });
  }

  private run(op: Op, args: unknown): void {
    try {
      this.adopt(op.handler.call(op.target ? op.target() : this.dispatcher, args, this));
    } catch (error) {
      this.fail(error);
    }
  }

  private adopt(result: unknown): void {
    if (isThenable(result) || this.isStream(result)) void this.work(result);
    else this.succeed(result);
  }

  private isStream(result: unknown): result is AsyncIterable<unknown> {
    return isAsyncIterable(result) && !this.isDirect;
  }

  private async work(started: unknown): Promise<void> {
    this.setWorking(true);
    try {
      let result = await started;
      if (this.isStream(result)) result = await this.stream(result[Symbol.asyncIterator]());
      this.setWorking(false);
      this.succeed(result);
    } catch (error) {
      this.setWorking(false);
      this.fail(error);
    }
    this.onWorkDone?.();
  }

  private async stream(iterator: AsyncIterator<unknown>): Promise<void> {
    this.repliesItself = true;
    const replyPump = replyPumpOf(this.request);
    let closing: Promise<unknown> | undefined;
    // At once, not at the next value: that is what wakes an iterator such as `events.on` from its wait.
    this.whenEnded(() => {
      if (this.state === 'succeeded') return;
      closing = (async () => iterator.return?.())().catch((error) => this.fail(error));
    });
    for (let isFirst = true; this.state === 'open'; isFirst = false) {
      const { done, value } = await iterator.next();
      // A stream without any value still answers, so that its caller does not wait forever.
      if (!done || value !== undefined || (isFirst && reqidOf(this.request) !== undefined)) this.send(value);
      if (done) return;
      // A generator that never really waits would otherwise keep the event loop from turning.
      await new Promise<void>(nextTurn);
      if (replyPump !== undefined && this.hub.pumps.isClosed(replyPump)) this.cancel();
    }
    await closing;
  }

  private waitOnClock(seconds: number): Promise<void> {
    const { clock } = this.hub;
    const { signal } = this;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const wake = () => {
        clock.clearTimer(timer);
        signal.removeEventListener('abort', wake);
        this.sleepers--;
        this.updateHold();
        if (signal.aborted) reject(signal.reason);
        else resolve();
      };
      const timer = clock.setTimerAt(clock.now() + seconds, wake);
      signal.addEventListener('abort', wake);
      this.sleepers++;
      this.updateHold();
    });
  }

  private setWorking(isWorking: boolean): void {
    this.isWorking = isWorking;
    this.updateHold();
  }

  /** A virtual clock must not move while the handler waits for something else than that clock. */
  private updateHold(): void {
    if (this.isWorking && this.state === 'open' && this.sleepers === 0) {
      this.releaseClock ??= this.hub.clock.hold?.();
    } else {
      this.releaseClock?.();
      this.releaseClock = undefined;
    }
  }

  private end(ending: Ending, outcome: unknown): void {
    if (this.state !== 'open') return;
    this.state = ending;
    this.outcome = outcome;
    this.updateHold();
    if (this.isAborted) this.controller?.abort(outcome);
    if (this.responses) this.sendResponses(this.responses);
    if (this.endListeners) for (const listener of this.endListeners) listener();
  }

  private sendResponses(responses: Map<string, ResponseBuilder>): void {
    const { request, hub, state } = this;
    for (const [replyKey, { keys }] of responses) {
      if (state === 'succeeded') {
        if (keys.error !== undefined) this.warn(messageOf(keys.error));
        hub.pumps.reply(request, keys, replyKey);
      } else if (state === 'failed' && replyPumpOf(request, replyKey) !== replyPumpOf(request)) {
        // The pump under `reply` gets its one error from the dispatcher.
        hub.pumps.replyWithError(request, this.outcome, undefined, replyKey);
      }
    }
  }

  private checkRepliesItself(member: string): void {
    if (!this.repliesItself) throw new DispatchError(`${member}() needs repliesItself: true on the op`);
  }
}
