import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI, makeFolder, node, raffia, ROOT, runTypeScript } from './support/processes.js';
import { serve } from './support/server.js';

const success = (...lines) => ({ status: 0, stderr: '', stdout: `${lines.join('\n')}\n` });

test('npm start makes overlapping HTTP requests, three at a time', async () => {
  const { status, stdout, stderr } = await node(['tools/start.mjs']);
  const lines = stdout.trimEnd().split('\n');
  expect([status, stderr]).toEqual([0, '']);
  expect(lines.slice(0, 6).every((line) => line.startsWith('asking for'))).toBe(true);
  expect(lines).toContain('limes: 5 in stock');
  expect(lines.slice(-2)).toEqual(['total: 78', expect.stringMatching(/at most [23] requests at once/)]);
});

test('npm start -- FILE runs that file, from where the command was typed', async () => {
  const env = { ...process.env, INIT_CWD: makeFolder({ 'mine.luau': 'print(...)' }) };
  expect(await node(['tools/start.mjs', 'mine.luau', 'hello'], { env })).toEqual(success('hello'));
});

test('producer-consumers', async () => {
  const dishes = ['soup', 'pasta', 'salad', 'cake'];
  expect(await raffia(['--virtual-time', 'examples/producer-consumers.luau'])).toEqual(
    success(
      ...dishes.map((dish) => `waiter takes an order for ${dish}`),
      ...dishes.map((dish, turn) => `${turn % 2 ? 'cook2' : 'cook'} serves ${dish}`),
    ),
  );
});

test('batch-drain', async () => {
  expect(await raffia(['--virtual-time', 'examples/batch-drain.luau', '3', '1', '2'])).toEqual(
    success('all jobs are launched', 'job2 is done', 'job3 is done', 'job1 is done', '3 of 3 jobs done'),
  );
});

test('chat-bot', async () => {
  const args = ['--virtual-time', '--host', 'examples/chat-bot/room.mjs', 'examples/chat-bot/bot.luau'];
  expect(await raffia(args)).toEqual(
    success(
      ...['<ann> !ping', '<bot> pong', '<ann> !remind 1 tea', '<bot> will do, ann'],
      ...['<bob> nice bot', '<bob> !quit', '<bot> ann, time for tea'],
    ),
  );
});

test('embedding', async () => {
  expect(await runTypeScript(readFileSync(`${ROOT}/examples/embedding/main.ts`, 'utf8'))).toEqual(
    success('total: $10.50', 'runtime error: bill.luau:4: we have no soup'),
  );
});

test('callbacks', async () => {
  expect(await node(['examples/callbacks/main.mjs'])).toEqual(
    success('our first customer!', 'booked 30', 'booked 120', 'takings: 150', 'shop closed'),
  );
});

test('link-checker', async () => {
  const other = await serve((_request, response) => response.end());
  const pages = {
    '/': `<a href="docs/#top">, <A HREF='/gone'>, <!-- <a href="/old"> --> <a href="mailto:x"> <a href="${other.url}">`,
    '/docs/': '<a href="..">, <img src="logo.png?a&amp;b">',
  };
  const { url, host } = await serve((request, response) => {
    response
      .writeHead(request.url in pages ? 200 : 404, { 'content-type': 'text/html' })
      .end(pages[request.url]);
  });
  const report = success(
    `${url}/gone: 404 Not Found (from ${url}/)`,
    `${url}/docs/logo.png?a&b: 404 Not Found (from ${url}/docs/)`,
    '4 checked, 2 broken, 1 skipped',
  );
  expect(await raffia([`--allow-net=${host}`, 'examples/link-checker.luau', url])).toEqual({
    ...report,
    status: 1,
  });
  expect(other.requests).toEqual([]);
});

test('stand-in-viewer runs its script as a plugin, which also runs in-process', async () => {
  const folder = 'examples/stand-in-viewer';
  const chat = ['Ann', 'Bob'].flatMap((name) => [
    `[chat] ${name}: hello!`,
    `[chat] You: Nice to meet you, ${name}.`,
  ]);
  const last = 'ended up at\t200, 64, 25.5';
  const command = `"${process.execPath}" "${CLI}" leap ${folder}/greeter.luau`;
  expect(await node([`${folder}/viewer.mjs`, command])).toEqual(success(...chat, `greeter.luau: ${last}`));
  expect(await raffia(['--host', `${folder}/world.mjs`, `${folder}/greeter.luau`])).toEqual(
    success(...chat, last),
  );
});
