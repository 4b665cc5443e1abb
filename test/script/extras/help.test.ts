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
