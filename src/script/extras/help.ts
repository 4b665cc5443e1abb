// `LL.help` and `LL.leaphelp`. Each entry is printed, and posted to the pump `lua output`.
import type { OpMetadata, OpSummary } from '../../events/definition.js';
import { isMap } from '../../events/values.js';
import { checkString } from '../../vm/arguments.js';
import { returnNone, type Call, type Result } from '../../vm/call.js';
import { Table } from '../../vm/table.js';
import { typeName, type Value } from '../../vm/value.js';
import { currentScript } from '../services.js';
import { describeNative } from '../values/host-functions.js';
import { decodeText, encodeText } from '../values/text.js';

/** Sorted by name. */
const HELP = [
  "abspath(path): Returns path, resolved against the script's folder.",
  'atexit(fn): Runs fn when the script ends, last registered first.',
  'check_stop(): A point at which a stop takes effect. Scripts never need it.',
  'get_event_next(): Blocks until an event is in the inbox; returns its pump and its data.',
  "get_event_pumps(): Returns the names of the script's reply pump and command pump.",
  'help(...): Shows the help of each function, by name or by value, or of all of LL.',
  "leaphelp(api?): Lists the host's APIs, or the ops of one.",
  'post_on(pump, data): Posts data to a pump.',
  'print_debug(...): Logs at debug level.',
  'print_info(...): Logs at info level.',
  'print_warning(...): Logs a warning.',
  'setdtor(desc, obj, fn): Returns a proxy for obj; fn(obj) runs when it is collected or the script ends.',
  'sleep(seconds): Pauses the whole script.',
  "source_dir(): Returns the script's folder.",
  "source_path(): Returns the script's file.",
];

function show(text: string): void {
  const script = currentScript();
  script.print(encodeText(text));
  script.hub.pumps.post('lua output', text);
}

/** The value at a path of globals, such as `db.get`. */
function findGlobal(path: string): Value {
  let value: Value = currentScript().vm.globals;
  for (const key of path.split('.')) value = value instanceof Table ? value.getString(key) : undefined;
  return value;
}

function helpOnBuiltIn(isWanted: (name: string) => boolean): string | undefined {
  const text = HELP.find((text) => isWanted(`LL.${text.slice(0, text.indexOf('('))}`));
  return text && `LL.${text}`;
}

function helpOnFunction(fn: Value): string | undefined {
  if (typeof fn !== 'function') return undefined;
  const description = describeNative(fn);
  if (description === undefined) return helpOnBuiltIn((name) => findGlobal(name) === fn);
  const { name, help, params = ['...'] } = description;
  if (help?.startsWith(`${name}(`)) return help;
  const signature = `${name}(${params.filter((parameter) => parameter !== 'signal').join(', ')})`;
  return help ? `${signature}: ${help}` : signature;
}

function helpOn(subject: Value): string {
  if (typeof subject !== 'string')
    return helpOnFunction(subject) ?? `<unknown ${typeName(subject)}>: NOT FOUND`;
  return (
    helpOnFunction(findGlobal(subject)) ??
    helpOnBuiltIn((name) => name === subject || name === `LL.${subject}`) ??
    `${decodeText(subject)}: NOT FOUND`
  );
}

export function help(call: Call, ...subjects: Value[]): Result {
  (subjects.length === 0 ? HELP.map((text) => `LL.${text}`) : subjects.map(helpOn)).forEach(show);
  return returnNone(call);
}

function describeOp(key: string, op: OpMetadata | OpSummary): string {
  const required = 'required' in op && isMap(op.required) ? Object.keys(op.required).join(', ') : '';
  return `---- ${key} == '${op.name}'${required && ` (requires ${required})`}:\n${op.desc}`;
}

export function leaphelp(call: Call, name?: Value): Result {
  const { hub } = currentScript();
  if (name === undefined) {
    for (const api of hub.listApis()) show(`==== ${api.name}:\n${api.desc}`);
  } else {
    const api = hub.describeApi(decodeText(checkString(name, 1, 'leaphelp', 1)));
    show(`${api?.name ?? ''}:\n${api?.desc ?? ''}`);
    api?.ops.forEach((op) => show(describeOp(api.key, op)));
  }
  return returnNone(call);
}
