// The types in which a host describes an API and its ops.
import type { Api } from './api.js';
import type { ResponseBuilder } from './response.js';
import type { EventValue } from './values.js';

/** The second parameter of every handler. Its members may be destructured. */
export interface CallContext {
  /** Fires if the caller cancels or goes away, or `timeoutMs` passes. Never fires once the op has finished. */
  readonly signal: AbortSignal;
  /** The request as it was posted. In a batch, or a call by name, the arguments of that one call. */
  readonly request: EventValue;
  /** Sends one reply, now or later. Needs `repliesItself`. */
  readonly reply: (value?: unknown) => void;
  /** The reply that is sent when the op finishes, to the pump named under `replyKey`. Needs `repliesItself`. */
  readonly response: (replyKey?: string) => ResponseBuilder;
  /** Waits on the hub's clock, letting a virtual one move. Rejects when `signal` fires. */
  readonly sleep: (seconds: number) => Promise<void>;
}

/** May return a value or a promise, or be an async generator, which sends one reply for each value. */
export type Handler<Arguments = EventValue> = (
  this: EventValue,
  args: Arguments,
  context: CallContext,
) => unknown;

export interface ApiLimits {
  /** How many calls may run at once. */
  concurrency?: number;
  /** At most `count` calls start within any `perMs` milliseconds. */
  rate?: { count: number; perMs: number };
  /** How long a call may run, not counting its wait for the other limits. */
  timeoutMs?: number;
}

/** What a parameter is converted to, leniently. `'any'` leaves it as it is. */
export type ParameterType = 'any' | 'boolean' | 'integer' | 'real' | 'string';

interface OpOptions extends ApiLimits {
  description?: string;
  handler: Handler;
  /** What the handler returns is ignored: it answers through `reply` or `response`. */
  repliesItself?: boolean;
  /** Runs on each call, and gives the handler its `this`. */
  target?: () => unknown;
}

/** The handler gets the request. */
interface WholeRequestOp extends OpOptions {
  /** A prototype, or a list of the keys that must be present. */
  required?: readonly string[] | Readonly<Record<string, unknown>> | null;
  positional?: never;
  named?: never;
  defaults?: never;
}

/** The handler gets an array. */
interface PositionalOp extends OpOptions {
  /** The number of parameters, or the type of each. */
  positional: number | readonly ParameterType[];
  required?: never;
  named?: never;
  defaults?: never;
}

/** The handler gets a map with exactly these names. */
interface NamedOp extends OpOptions {
  /** The names of the parameters in order, or each name with its type. */
  named: readonly string[] | Readonly<Record<string, ParameterType>>;
  /** By name, or as an array that is matched to the last parameters. */
  defaults?: readonly unknown[] | Readonly<Record<string, unknown>>;
  required?: never;
  positional?: never;
}

/** A bare handler is short for `{ handler }`. */
export type OpDefinition = Handler | WholeRequestOp | PositionalOp | NamedOp;

export interface DispatcherDefinition extends ApiLimits {
  description?: string;
  /** The key that names the op. @default 'op' */
  key?: string;
  /** The key that holds positional or named arguments. @default 'args' */
  argsKey?: string;
  ops?: Readonly<Record<string, OpDefinition>>;
}

export interface ApiDefinition extends DispatcherDefinition {
  /** Runs once, when the API is built. It may return a function for `dispose()` to call. */
  setup?: (api: Api) => void | (() => void);
}

export interface OpSummary {
  name: string;
  desc: string;
}

export interface OpMetadata extends OpSummary {
  required: Record<string, unknown> | null[] | null;
  /** The defaults of an op with named parameters. */
  optional?: Record<string, unknown> | null;
}

export interface ApiMetadata extends OpSummary {
  key: string;
  /** A lazy API that is not built yet has summaries only. */
  ops: (OpMetadata | OpSummary)[];
}
