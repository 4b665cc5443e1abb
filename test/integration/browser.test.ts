// The `raffia` entry in real Chromium, bundled as an application would bundle it.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.js';
import { ROOT } from '../support/processes.js';

let server, browser, page;

beforeAll(async () => {
  // For this platform, an import of a Node built-in fails the build.
  const { outputFiles } = await build({
    stdin: { contents: "import * as raffia from 'raffia'; window.raffia = raffia;", resolveDir: ROOT },
    platform: 'browser',
    bundle: true,
    minify: true,
    write: false,
  });
  const bundle = outputFiles[0].text;
  server = createServer(({ url }, response) => {
    response.setHeader('content-type', url === '/raffia.js' ? 'text/javascript; charset=utf-8' : 'text/html');
    if (url.startsWith('/shout/')) response.end(url.slice('/shout/'.length).toUpperCase());
    else response.end(url === '/raffia.js' ? bundle : '<!doctype html><script src="/raffia.js"></script>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  browser = await launchBrowser();
  page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
});

afterAll(async () => {
  await browser?.close();
  server?.close();
});

test('fibers sleep, and make requests that the page serves with fetch', async () => {
  const source = `local fiber, leap = require 'fiber', require 'leap'
    return fiber.map({ 'one', 'two', 'three' }, function(word, index)
      fiber.sleep(0.01 * index)
      return leap.request('Shout', { op = 'shout', word = word }).data .. '✓'
    end)`;
  const results = await page.evaluate((source) => {
    const runtime = new window.raffia.Runtime();
    const shout = async ({ word }) => (await fetch(`/shout/${word}`)).text();
    runtime.api('Shout', { concurrency: 2, ops: { shout } });
    return runtime.run(source);
  }, source);
  expect(results).toEqual([['ONE✓', 'TWO✓', 'THREE✓']]);
});

test("the page's timers keep firing during a busy loop, and one of them can stop it", async () => {
  const outcome = await page.evaluate(async () => {
    const script = new window.raffia.Runtime().start('while true do end');
    let ticks = 0;
    const timer = setInterval(() => ++ticks === 20 && script.stop(), 5);
    const kind = await script.result.catch((error) => error.kind);
    clearInterval(timer);
    return { kind, hasTicked: ticks >= 20 };
  });
  expect(outcome).toEqual({ kind: 'stopped', hasTicked: true });
});

test('recursion deeper than the JavaScript stack works, and then overflows as a Luau error', async () => {
  const source = `local function depth(n) return if n == 0 then 0 else 1 + depth(n - 1) end
    return depth(19000), select(2, pcall(depth, 1e6))`;
  const results = await page.evaluate((source) => new window.raffia.Runtime().run(source), source);
  expect(results).toEqual([19000, expect.stringContaining('stack overflow')]);
});
