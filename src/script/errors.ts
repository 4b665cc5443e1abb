// How a script's failure reaches the host.

export type ScriptErrorKind = 'syntax' | 'runtime' | 'deadlock' | 'limit' | 'stopped';

export interface ScriptErrorDetails {
  value?: unknown;
  fiber?: string;
  traceback?: string;
  launchedAt?: string;
  cause?: unknown;
}

export class ScriptError extends Error {
  override name = 'ScriptError';
  readonly kind: ScriptErrorKind;
  /** What the script raised, converted. The message, if it raised nothing or that cannot be converted. */
  readonly value: unknown;
  /** The name of the fiber in which it happened. */
  readonly fiber: string | undefined;
  /** The Luau calls that led to it, innermost first, one `FILE:LINE function NAME` to a line. */
  readonly traceback: string | undefined;
  /** The `FILE:LINE` that launched the fiber. */
  readonly launchedAt: string | undefined;

  constructor(kind: ScriptErrorKind, message: string, details: ScriptErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.kind = kind;
    this.value = 'value' in details ? details.value : message;
    this.fiber = details.fiber;
    this.traceback = details.traceback;
    this.launchedAt = details.launchedAt;
  }
}
