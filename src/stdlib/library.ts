// How a library is written, and how each script gets its own copy.
import { copyFields, makeFields, type Fields } from '../vm/fields.js';
import { Table } from '../vm/table.js';
import type { Value } from '../vm/value.js';

/** Its functions are methods of an object literal, whose names survive minifying; `debug.info` gives them. */
export type Library = Record<string, Value>;

const templates = new Map<Library, Fields>();

/** A table of the script's own, so that no script can change another's libraries. */
export function openLibrary(library: Library): Table {
  let template = templates.get(library);
  if (template === undefined) templates.set(library, (template = makeFields(library)));
  return new Table(copyFields(template));
}
