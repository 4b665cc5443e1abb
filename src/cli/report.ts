// Puts a script's failure, and the state of its fibers, into words for a terminal.
// Invariant: no report holds a JavaScript stack.
import type { FiberInfo, ScriptError } from '../index.js';
import { decodeSource, type Source } from '../script/modules/source.js';
import { decodeText } from '../script/values/text.js';

/** The source of each chunk that has been loaded, by its name. */
export type Sources = Map<string, Source>;

const SHOWN_COLUMNS = 200;
const SHOWN_FIBERS = 50;

interface Place {
  readonly name: string;
  readonly line: number;
}

/** The `FILE:LINE` that `text` starts with. Matched by name, because a file's name may hold anything. */
function placeAt(text: string, sources: Sources): Place | undefined {
  for (const name of sources.keys()) {
    const line = text.startsWith(name) && /^:(\d+)/.exec(text.slice(name.length));
    if (line) return { name, line: Number(line[1]) };
  }
  return undefined;
}

function quoteLine({ name, line }: Place, sources: Sources): string[] {
  const text = decodeText(decodeSource(sources.get(name)!).split('\n')[line - 1] ?? '').trimEnd();
  // Control characters could rewrite what the terminal already shows.
  const shown = text.slice(0, SHOWN_COLUMNS).replace(/(?!\t)\p{Cc}/gu, '?');
  return text === '' ? [] : [`  ${line} | ${shown}${text.length > SHOWN_COLUMNS ? '...' : ''}`];
}

export function formatFailure(error: ScriptError, sources: Sources): string {
  const { message, fiber, launchedAt, traceback = '' } = error;
  const calls = traceback.split('\n').filter((call) => call !== '');
  const ownPlace = placeAt(message, sources);
  const place = ownPlace ?? placeAt(calls[0] ?? '', sources);
  const lines = [place === ownPlace || !place ? message : `${place.name}:${place.line}: ${message}`];
  if (place) lines.push(...quoteLine(place, sources));
  if (fiber) lines.push(`in fiber '${fiber}'${launchedAt ? `, launched at ${launchedAt}` : ''}`);
  if (calls.length > 0) lines.push('traceback:', ...calls.map((call) => `  ${call}`));
  return lines.join('\n');
}

export function formatFibers(heading: string, fibers: readonly FiberInfo[]): string {
  const lines = fibers.slice(0, SHOWN_FIBERS).map(({ name, status, waiting_in: waitingIn, where }) => {
    return `${name}: ${status}${waitingIn ? ` in ${waitingIn}` : ''}${where ? ` at ${where}` : ''}`;
  });
  if (fibers.length > SHOWN_FIBERS) lines.push(`and ${fibers.length - SHOWN_FIBERS} more`);
  return [heading, ...lines].join('\n  ');
}
