// `LL.help` and `LL.leaphelp`. Each entry is printed, and posted to the pump `lua output`.
import { getKey, isMap } from '../../events/values.js';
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

// A LEAP host is another program, so nothing is assumed about the shape of its replies.

function textAt(map: unknown, key: string): string {
  return String(getKey(map, key) ?? '');
}

function describeApis(reply: unknown): string[] {
  const names = Object.keys(isMap(reply) ? reply : {}).filter((name) => name !== 'reqid');
  return names.sort().map((name) => `==== ${name}:\n${textAt(getKey(reply, name), 'desc')}`);
}

function describeApi(reply: unknown): string[] {
  const ops = getKey(reply, 'ops');
  const describeOp = (op: unknown): string => {
    const required = getKey(op, 'required');
    const keys = isMap(required) ? Object.keys(required).join(', ') : '';
    const heading = `${textAt(reply, 'key')} == '${textAt(op, 'name')}'${keys && ` (requires ${keys})`}`;
    return `---- ${heading}:\n${textAt(op, 'desc')}`;
  };
  return [
    `${textAt(reply, 'name')}:\n${textAt(reply, 'desc')}`,
    ...(Array.isArray(ops) ? ops.map(describeOp) : []),
  ];
}

export function leaphelp(call: Call, name?: Value): Result {
  const script = currentScript();
  const api = name === undefined ? undefined : decodeText(checkString(name, 1, 'leaphelp', 1));
  const showReply = (call: Call, reply: unknown): Result => {
    const error = getKey(reply, 'error');
    const describe = api === undefined ? describeApis : describeApi;
    (typeof error === 'string' ? [error] : describe(reply)).forEach(show);
    return returnNone(call);
  };
  let reply: unknown;
  let onReply = (event: unknown): void => void (reply = event);
  script.askCommandPump(api === undefined ? { op: 'getAPIs' } : { op: 'getAPI', api }, (event) =>
    onReply(event),
  );
  if (reply !== undefined) return showReply(call, reply);
  const later = new Promise((resolve) => (onReply = resolve));
  return script.awaitHost(later, { waitingIn: 'leaphelp', resolved: showReply, rejected: returnNone });
}
