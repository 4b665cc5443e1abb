// The reply that an op builds piece by piece, and that is sent once when the op finishes.
import { setKey, type EventMap } from './values.js';

export class ResponseBuilder {
  /** @internal */
  readonly keys: EventMap = {};

  set(key: string, value: unknown): this {
    setKey(this.keys, key, value);
    return this;
  }

  /** Adds to `warnings`, which does not mean failure. */
  warn(message: string): this {
    ((this.keys.warnings ??= []) as string[]).push(String(message));
    return this;
  }

  /** Sets `error`. The other keys are still sent. */
  error(message: string): this {
    return this.set('error', String(message));
  }
}
