// Indexing, with `__index` and `__newindex`. Compiled code comes here when its fast path fails.
import { FRESH_CALL, resultList, returnList, type Call, type OneResult } from './call.js';
import { OperatorError } from './errors.js';
import type { FieldKey } from './fields.js';
import { Metamethod } from './meta.js';
import { andThen, callMetamethod, findMetamethod, toFunction } from './metamethods.js';
import { Table } from './table.js';
import type { Input } from './unwind.js';
import { NativeRecord, typeName, Userdata, Vector, type Value } from './value.js';

/** Luau's limit on a chain of `__index` or `__newindex` tables. */
const MAX_CHAIN = 100;
/** A longer key is left out of messages. As in the reference, they quote a key up to its first zero byte. */
const MAX_QUOTED_KEY = 64;

function indexError(object: Value, key: Value): OperatorError {
  const described =
    typeof key === 'string' && key.length <= MAX_QUOTED_KEY ? `'${key.split('\0')[0]}'` : typeName(key);
  return new OperatorError(`attempt to index ${typeName(object)} with ${described}`);
}

function componentOf(vector: Vector, key: Value): number | undefined {
  if (key === 'x' || key === 'X') return vector.x;
  if (key === 'y' || key === 'Y') return vector.y;
  return key === 'z' || key === 'Z' ? vector.z : undefined;
}

/** `object[key]` */
export function getIndex(call: Call, object: Value, key: Value): OneResult {
  if (object instanceof Table) {
    const value = object.get(key);
    if (value !== undefined || object.meta.index === undefined) return value;
  }
  return getMissing(call, object, key, undefined);
}

/** `object.name` */
export function getField(call: Call, object: Value, key: FieldKey): OneResult {
  if (object instanceof Table) {
    const value = object.getField(key);
    if (value !== undefined || object.meta.index === undefined) return value;
  }
  return getMissing(call, object, key.text, key);
}

/** `object.name`, where the name is known to be neither among its fields nor among those it inherits. */
export function getFarField(call: Call, object: Value, key: FieldKey): OneResult {
  if (!(object instanceof Table)) return getMissing(call, object, key.text, key);
  // Up a chain of classes, each one's fields are looked at once. Any other way is followed from the start.
  let { meta } = object;
  for (let links = 1; meta.inherited !== undefined && links < MAX_CHAIN - 1; links++) {
    meta = (meta.index as Table).meta;
    const value = meta.inherited && key.read(meta.inherited);
    if (value !== undefined) return value;
  }
  return meta.hasOnlyFields ? undefined : getField(call, object, key);
}

/** Follows `__index` from an object that does not have the key itself. */
function getMissing(call: Call, object: Value, key: Value, fieldKey: FieldKey | undefined): OneResult {
  for (let links = 0; links < MAX_CHAIN; links++) {
    let handler: Value;
    if (object instanceof Table) {
      handler = object.meta.index;
      if (handler === undefined) return undefined;
    } else {
      if (object instanceof NativeRecord) return object.read(key);
      const component = object instanceof Vector ? componentOf(object, key) : undefined;
      if (component !== undefined) return component;
      handler = findMetamethod(object, Metamethod.index);
      if (handler === undefined) throw indexError(object, key);
    }
    if (typeof handler === 'function') return callMetamethod(call, handler, object, key);
    if (handler instanceof Table && links < MAX_CHAIN - 1) {
      const value = fieldKey === undefined ? handler.get(key) : handler.getField(fieldKey);
      if (value !== undefined) return value;
    }
    object = handler;
  }
  throw new OperatorError("'__index' chain too long; possible loop");
}

/**
 * The function that `object:name()` calls. `near` is what its own and its inherited fields have under the
 * name. If the last argument is a call, `pending` is what that has returned:
 * its results must still be in the registers after whatever `__index` does.
 */
export function getMethod(
  call: Call,
  object: Value,
  name: FieldKey | string,
  near: Value,
  pending: Input,
): OneResult {
  const handler = object instanceof Userdata ? findMetamethod(object, Metamethod.namecall) : undefined;
  if (handler !== undefined) return toFunction(handler);
  const results = typeof pending === 'symbol' ? resultList(pending) : undefined;
  const found =
    typeof name === 'string' ? getIndex(call, object, name) : (near ?? getFarField(call, object, name));
  if (typeof found === 'function' && results === undefined) return found;
  return checkMethod(found, object, typeof name === 'string' ? name : name.text, results);
}

function checkMethod(found: OneResult, object: Value, name: string, results: Value[] | undefined): OneResult {
  return andThen(found, (method) => {
    if (method === undefined)
      throw new OperatorError(`attempt to call missing method '${name}' of ${typeName(object)}`);
    if (results !== undefined) returnList(FRESH_CALL, results);
    return toFunction(method);
  });
}

/** `object[key] = value` */
export function setIndex(call: Call, object: Value, key: Value, value: Value): OneResult {
  if (!(object instanceof Table && object.meta.isWritable && object.meta.newIndex === undefined)) {
    return setWithHandlers(call, object, key, value);
  }
  object.set(key, value);
  return undefined;
}

/** `object.name = value` */
export function setField(call: Call, object: Value, key: FieldKey, value: Value): OneResult {
  if (!(object instanceof Table && object.meta.isWritable && object.meta.newIndex === undefined)) {
    return setWithHandlers(call, object, key.text, value);
  }
  object.setField(key, value);
  return undefined;
}

export function requireWritable(table: Table): void {
  if (!table.meta.isWritable) throw new OperatorError('attempt to modify a readonly table');
}

function setWithHandlers(call: Call, object: Value, key: Value, value: Value): OneResult {
  for (let links = 0; links < MAX_CHAIN; links++) {
    const handler =
      object instanceof Table ? object.meta.newIndex : findMetamethod(object, Metamethod.newIndex);
    if (object instanceof Table && (handler === undefined || object.get(key) !== undefined)) {
      requireWritable(object);
      object.set(key, value);
      return undefined;
    }
    if (handler === undefined) throw indexError(object, key);
    if (typeof handler === 'function')
      return callMetamethod(call, (token) => handler(token, object, key, value), key, value);
    object = handler;
  }
  throw new OperatorError("'__newindex' chain too long; possible loop");
}
