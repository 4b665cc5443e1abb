// The exceptions of the event system, and the text of anything thrown.

/** A request that cannot be served. When an op throws one, the API and the op are put before its message. */
export class DispatchError extends Error {
  override name = 'DispatchError';
  /** Where it happened, such as `Calc op[1] add`. Absent until it has passed through a dispatcher. */
  readonly place: string | undefined;

  constructor(message: string, options?: ErrorOptions & { place?: string }) {
    super(options?.place === undefined ? message : `${options.place}: ${message}`, options);
    this.place = options?.place;
  }
}

/** The dispatcher has no op of that name. */
export class UnknownOpError extends DispatchError {
  override name = 'UnknownOpError';
}

/** Whether work that was cut short has failed only for that: by its signal, or as its script was stopped. */
export function isEchoOfAbort(thrown: unknown): boolean {
  const { name, kind } = Object(thrown) as Record<string, unknown>;
  return name === 'AbortError' || (name === 'ScriptError' && kind === 'stopped');
}

/** Never throws and is never empty, whatever was thrown. */
export function messageOf(thrown: unknown): string {
  try {
    const { message, errors } = Object(thrown) as Partial<AggregateError>;
    if (typeof message === 'string' && message !== '') return message;
    // Node's error for a refused connection is such a one.
    if (Array.isArray(errors) && errors.length > 0 && thrown instanceof Error)
      return errors.map(messageOf).join('; ');
    return String(thrown) || 'unknown error';
  } catch {
    return 'unknown error';
  }
}
