// Tells a list from a map by its keys, for the host's boundary and for JSON.
// Invariant: a table that is neither is refused, so nothing is dropped in silence.
import { typeName, type Value } from '../../vm/value.js';
import { decodeText } from './text.js';
import { Refusal } from './walk.js';

/** A list may have this many more holes than items. */
const SPARE_HOLES = 1000;
/** On a pump the limit is the viewer's. */
const MAX_EVENT_HOLES = 100;

export class KeySurvey {
  /** How many string keys there are, and the highest index. After `check`, one of them is 0. */
  names = 0;
  length = 0;
  private items = 0;
  private someName = '';

  add(key: Value): void {
    if (typeof key === 'string') {
      if (this.names++ === 0) this.someName = key;
    } else if (typeof key === 'number' && Number.isInteger(key) && key > 0) {
      this.items++;
      this.length = Math.max(this.length, key);
    } else {
      const described = typeof key === 'number' ? `the key ${key}` : `a ${typeName(key)} as a key`;
      throw new Refusal(`it has ${described}; keys must be strings, or list indexes from 1`);
    }
  }

  check(isEvent = false): this {
    const { names, length, items } = this;
    if (names > 0 && items > 0) {
      const name = decodeText(this.someName.slice(0, 60));
      throw new Refusal(`it has mixed keys, such as ${length} and '${name}'; make it a list or a map`);
    }
    if (length - items > (isEvent ? MAX_EVENT_HOLES : items + SPARE_HOLES)) {
      throw new Refusal(`it is too sparse for a list (${items} of ${length} items); use strings as its keys`);
    }
    return this;
  }
}
