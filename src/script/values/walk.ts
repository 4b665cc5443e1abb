// Bounds one conversion, in either direction, and names the place at which it fails.
// Invariant: nothing is recorded on the way down. The path is collected by the exception on its way up,
// and a cycle is found in that path, once it has run into one of the limits.
import { messageOf } from '../../events/errors.js';
import { LuauError } from '../../vm/errors.js';

export const MAX_DEPTH = 256;
/** A container that is reached twice is copied twice, so 30 small ones can stand for a billion. */
const MAX_REPEATED_ENTRIES = 1_000_000;
const MAX_STRING_BYTES = 2 ** 29;
/** A value with fewer entries than this is not worth a set of what was seen. */
const UNWATCHED_ENTRIES = 1000;
const SHOWN_STEPS = 12;
const SHOWN_KEY_LENGTH = 60;

/** A value that cannot cross the boundary. */
export class ConversionError extends TypeError {
  override name = 'ConversionError';
}

interface Step {
  readonly container: object;
  /** `undefined` if the fault is the container's own. */
  readonly key: string | number | undefined;
}

/** A failure on its way up. It becomes a `ConversionError` once its path is complete. */
export class Refusal {
  readonly steps: Step[] = [];

  constructor(
    readonly problem: string,
    readonly cause?: unknown,
  ) {}

  /** A Luau error is a refusal of memory. Anything else comes from a getter or a proxy of the host's. */
  static from(thrown: unknown): Refusal {
    if (thrown instanceof LuauError) return new Refusal(thrown.value as string);
    return thrown instanceof Refusal
      ? thrown
      : new Refusal(`reading it failed: ${messageOf(thrown)}`, thrown);
  }

  within(container: object, key: Step['key']): this {
    this.steps.unshift({ container, key });
    return this;
  }

  toError(name: string): ConversionError {
    const { steps, cause } = this;
    const firstVisit = ({ container }: Step): number =>
      steps.findIndex((step) => step.container === container);
    const pathTo = (end: number): string => name + formatPath(steps.slice(0, end));
    const repeat = steps.findIndex((step, index) => firstVisit(step) < index);
    const message =
      repeat < 0
        ? `${pathTo(steps.length)}: ${this.problem}`
        : `${pathTo(repeat)}: it is a cycle, back to ${pathTo(firstVisit(steps[repeat]))}`;
    return new ConversionError(`cannot convert ${message}`, cause === undefined ? undefined : { cause });
  }
}

function formatPath(steps: Step[]): string {
  const parts = steps.flatMap(({ key }) => (key === undefined ? [] : formatKey(key)));
  return parts.slice(0, SHOWN_STEPS).join('') + (parts.length > SHOWN_STEPS ? '...' : '');
}

function formatKey(key: string | number): string {
  if (typeof key === 'number') return `[${key}]`;
  const shown = key.length > SHOWN_KEY_LENGTH ? `${key.slice(0, SHOWN_KEY_LENGTH)}...` : key;
  return /^[a-z_]\w*$/i.test(shown) ? `.${shown}` : `[${JSON.stringify(shown)}]`;
}

export class Walk {
  /** How many entries have been copied. */
  entries = 0;
  stringBytes = 0;
  private depth = 0;
  private repeatedEntries = 0;
  private seen: Set<object> | undefined = undefined;

  /** Starts on a container. Returns whether it is known to have been copied before. */
  enter(container: object): boolean {
    if (++this.depth > MAX_DEPTH) throw new Refusal(`it is nested more than ${MAX_DEPTH} levels deep`);
    if (this.entries < UNWATCHED_ENTRIES) return false;
    const seen = (this.seen ??= new Set());
    return seen.size === seen.add(container).size;
  }

  /** Counts the entries of the container that was last entered, before or after they are copied. */
  count(entries: number, isRepeat: boolean): void {
    this.entries += entries;
    if (isRepeat && (this.repeatedEntries += entries) > MAX_REPEATED_ENTRIES) {
      throw new Refusal('it refers to the same parts so often that over a million entries would be repeated');
    }
  }

  leave(): void {
    this.depth--;
  }

  countString(length: number): void {
    if ((this.stringBytes += length) > MAX_STRING_BYTES) throw new Refusal('its strings come to over 512 MB');
  }
}
