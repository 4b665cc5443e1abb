// What the formatter needs from each form. The formatter decides what a value is; a writer spells it.

import type { LlsdDate, Uuid } from './values.js';

export interface Writer {
  begin(): void;
  end(): void;
  undef(): void;
  boolean(value: boolean): void;
  integer(value: number): void;
  real(value: number): void;
  string(value: string): void;
  uuid(value: Uuid): void;
  date(value: LlsdDate): void;
  uri(text: string): void;
  binary(value: Uint8Array): void;
  beginArray(count: number): void;
  endArray(): void;
  beginMap(): void;
  key(key: string): void;
  /** `start` is where in the output the map began. */
  endMap(start: number, count: number): void;
  /** Comes between two items of an array, and between two entries of a map. */
  separate(): void;
}
