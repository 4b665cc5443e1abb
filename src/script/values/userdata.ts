// The handles that `host.userdata` gives to scripts.
// Invariant: an object that has come back out of a handle never goes in again as a copy, so a host
// function or a pump that echoes it shows nothing of its insides.
import { markOpaque } from '../../events/values.js';
import { typeError } from '../../vm/arguments.js';
import { unproxied } from '../../vm/loops.js';
import { Table } from '../../vm/table.js';
import { Userdata, type LuauFunction } from '../../vm/value.js';
import { currentScript, type ScriptServices } from '../services.js';
import type { UserdataMark } from './host.js';
import { methodFor } from './host-functions.js';
import { lockedMetatable } from './library.js';
import { encodeText } from './text.js';

class Wrapped {
  constructor(readonly mark: UserdataMark) {}
}

/** For each wrapped object, its handle in each script. */
const handles = new WeakMap<object, WeakMap<ScriptServices, Userdata>>();
/** How each object was wrapped when it last came out. Absent until one does, which spares a look-up. */
let returned: WeakMap<object, UserdataMark> | undefined;

function markIn(value: unknown): UserdataMark | undefined {
  return value instanceof Userdata && value.payload instanceof Wrapped ? value.payload.mark : undefined;
}

function signatureOf({ name, methods }: UserdataMark): string {
  return JSON.stringify([name, ...methods.keys()]);
}

/** The current script's handle. Wrapping an object in the same way again gives the same one. */
export function userdataFor(mark: UserdataMark): Userdata {
  let byScript = handles.get(mark.object);
  if (byScript === undefined) handles.set(mark.object, (byScript = new WeakMap()));
  const known = byScript.get(currentScript());
  const knownMark = markIn(known);
  if (known && knownMark && signatureOf(knownMark) === signatureOf(mark)) return known;
  const methods = new Table();
  for (const [name, method] of mark.methods) {
    methods.setString(encodeText(name), checkingSelf(mark, name, methodFor(method, name)));
  }
  const userdata = new Userdata(
    lockedMetatable({ __index: methods }),
    new Wrapped(mark),
    encodeText(mark.name),
  );
  byScript.set(currentScript(), userdata);
  return userdata;
}

function checkingSelf(mark: UserdataMark, name: string, method: LuauFunction): LuauFunction {
  return (call, ...args) => {
    if (markIn(unproxied(args[0]))?.object === mark.object) return method(call, ...args);
    throw typeError(args[0], 1, encodeText(name), args.length, encodeText(mark.name));
  };
}

/** The handle for an object that has come out of one, if it has. */
export function findUserdata(object: object): Userdata | undefined {
  const mark = returned?.get(object);
  return mark && (handles.get(object)?.get(currentScript()) ?? userdataFor(mark));
}

/** The host's object, for a handle that is on its way out. */
export function objectOf(userdata: Userdata): object | undefined {
  const mark = markIn(userdata);
  if (mark === undefined) return undefined;
  (returned ??= new WeakMap()).set(mark.object, mark);
  markOpaque(mark.object);
  return mark.object;
}
