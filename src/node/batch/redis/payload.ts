// What a job and its result look like on the queue. Every later release must read version 1.
// Invariant: a job carries a script and its arguments, and no permission or limit.
import { isMap } from '../../../events/values.js';
import { isSource } from '../../../script/modules/source.js';
import { failureOf, type Job, type JobResult } from '../job.js';
import { fromJson, toJson, type Json } from '../json.js';

const VERSION = 1;

export function encodeJob({ name, path, source, args }: Job): Json {
  return { v: VERSION, name, path, source: toJson(source), args };
}

function fieldsOf(payload: unknown, what: string): Record<string, Json> {
  if (!isMap(payload) || typeof payload.v !== 'number') throw new Error(`it is not a ${what} of Raffia's`);
  if (payload.v !== VERSION) throw new Error(`the ${what} is in format ${payload.v}, of another release`);
  return payload as Record<string, Json>;
}

/** Throws if it is not a job that this release knows. */
export function decodeJob(payload: unknown): Job {
  const { name, path, source: encoded, args } = fieldsOf(payload, 'job');
  const source = fromJson(encoded);
  if (typeof name === 'string' && typeof path === 'string' && isSource(source) && Array.isArray(args))
    return { name, path, source, args };
  throw new Error('the job lacks its name, path, source or args');
}

export function encodeResult(result: JobResult): Json {
  return toJson({ v: VERSION, ...result });
}

export function decodeResult(name: string, payload: unknown): JobResult {
  const { v: version, ...fields } = isMap(payload) ? payload : { v: undefined };
  if (version === VERSION) return { ...(fromJson(fields as Json) as JobResult), name };
  return failureOf(name, 'crash', "the worker's answer is not in a format that this release knows");
}
