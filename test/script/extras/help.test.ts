import { expect, test } from 'vitest';
import { host, Runtime } from '../../../src/index.js';
import { printed, run } from '../values/support.js';

test('help() has an entry for every function of LL, sorted, each starting with its signature', async () => {
  const [names] = await run('local names = {} for name in LL do table.insert(names, name) end return names');
  const lines = await printed('help()');
  expect(lines.map((line) => /^LL\.(\w+)\(/.exec(line)?.[1])).toEqual(names.sort());
});

test('help finds built-ins and host functions, by name or by value', async () => {
  const find = host.fn({ help: 'Finds a row.', params: ['string', 'signal', 'number?'] }, () => {});
  const lines = await printed("LL.help('sleep', 'LL.sleep', LL.sleep, 'db.find', db.find, 'nope', {})", {
    db: { find },
  });
  expect(lines).toEqual([
    ...Array(3).fill('LL.sleep(seconds): Pauses the whole script.'),
    ...Array(2).fill('find(string, number?): Finds a row.'),
    'nope: NOT FOUND',
    '<unknown table>: NOT FOUND',
  ]);
});

test('leaphelp prints and posts each entry, and builds no lazy API', async () => {
  const [lines, posted] = [[], []];
  const runtime = new Runtime({ print: (line) => lines.push(line) });
  runtime.pumps.obtain('lua output').listen('test', (text) => void posted.push(text));
  runtime.api('Door', {
    description: 'A door.',
    ops: { open: { description: 'Opens it.', required: ['key', 'force'], handler() {} }, shut() {} },
  });
  runtime.lazyApi('Lazy', { description: 'Later.', ops: { go() {} }, setup: () => void lines.push('built') });
  await runtime.run("leaphelp('Door') leaphelp('Lazy') leaphelp('None') leaphelp()");
  expect(lines.slice(0, 6)).toEqual([
    ...['Door:\nA door.', "---- op == 'open' (requires key, force):\nOpens it.", "---- op == 'shut':\n"],
    ...['Lazy:\nLater.', "---- op == 'go':\n", ':\n'],
  ]);
  expect(lines).toContain('==== Door:\nA door.');
  expect(posted).toEqual(lines);
});

test('leaphelp leaves the inbox and the reqids alone', async () => {
  const source = `local leap = require 'leap'
    post_on(leap.replypump(), 'first') leaphelp() post_on(leap.replypump(), 'second')
    local _, first = get_event_next()
    local _, second = get_event_next()
    return first, second, leap.request(leap.cmdpump(), { op = 'ping' }).reqid`;
  expect(await run(source, {}, { print() {} })).toEqual(['first', 'second', 1]);
});

test('leaphelp waits for a host in another process, and shows its error', async () => {
  const lines = [];
  const replies = { getAPIs: { B: { desc: 'b' }, A: {} }, getAPI: { error: 'not today' } };
  const connect = (deliver) => ({
    replyPump: 'replies',
    commandPump: 'commands',
    pendingCount: 0,
    post: (_pump, { op, reqid }) => void setImmediate(deliver, 'replies', { ...replies[op], reqid }),
    cancel: () => false,
    close() {},
  });
  await new Runtime().run("leaphelp() leaphelp('A')", { connect, print: (line) => lines.push(line) });
  expect(lines).toEqual(['==== A:\n', '==== B:\nb', 'not today']);
});
