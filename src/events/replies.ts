// The keys that tie a reply to its request.
import { isMap, typeOf, type EventMap } from './values.js';

/** The exception behind an error reply. It is kept beside the reply, so that no script or plugin gets it. */
export const causes = new WeakMap<object, unknown>();

/** The name of the pump that a request wants its replies on, if any. */
export function replyPumpOf(request: unknown, key = 'reply'): string | undefined {
  if (!isMap(request)) return undefined;
  const name = request[key];
  if (typeof name === 'string') return name || undefined;
  const type = typeOf(name);
  return type === 'uuid' || type === 'number' ? String(name) : undefined;
}

export function reqidOf(request: unknown): unknown {
  return isMap(request) ? request.reqid : undefined;
}

// Not a spread alone: V8 takes a microsecond to add a key to such a copy. But `assign` drops `__proto__`.
function copyMap(map: EventMap): EventMap {
  return Object.hasOwn(map, '__proto__') ? { ...map } : Object.assign({}, map);
}

/** Always a new map: the value may be frozen, or be returned again to another caller. */
export function makeReply(value: unknown, reqid: unknown): EventMap {
  if (value === undefined || value === null) return reqid === undefined ? {} : { reqid };
  const reply: EventMap = isMap(value) ? copyMap(value) : { data: value };
  if (reqid !== undefined) reply.reqid ??= reqid;
  return reply;
}
