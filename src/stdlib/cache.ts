// Remembers what patterns and formats compile to, for all scripts. Invariant: its memory is bounded.

const MAX_ENTRIES = 512;
export const MAX_CACHED_LENGTH = 512;

export class Cache<T> {
  readonly #entries = new Map<string, T>();
  readonly #compile: (text: string) => T;

  constructor(compile: (text: string) => T) {
    this.#compile = compile;
  }

  get(text: string): T {
    if (text.length > MAX_CACHED_LENGTH) return this.#compile(text);
    return this.#entries.get(text) ?? this.#add(text);
  }

  #add(text: string): T {
    // A copy, since `text` may be a slice that keeps a huge string alive.
    const key = ` ${text}`.slice(1);
    const compiled = this.#compile(key);
    if (this.#entries.size === MAX_ENTRIES) this.#entries.clear();
    this.#entries.set(key, compiled);
    return compiled;
  }
}
