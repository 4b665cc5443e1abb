// The playground in real Chromium, served by the script that serves it to people.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.js';
import { makeFolder, node, ROOT } from '../support/processes.js';

const SERVE = 'examples/playground/serve.mjs';

let server, address, browser, page, faults;

beforeAll(async () => {
  server = spawn(process.execPath, [SERVE, '--port', '0'], {
    cwd: ROOT,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [announcement] = await once(server.stdout, 'data');
  [address] = String(announcement).match(/http:\/\/127\.0\.0\.1:\d+\//);
  browser = await launchBrowser();
});

afterAll(async () => {
  await browser?.close();
  server?.kill();
});

beforeEach(async () => {
  faults = [];
  page = await browser.newPage();
  page.setDefaultTimeout(100_000);
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => request.url().startsWith(address) || faults.push(request.url()));
  await page.goto(address);
});

afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

const text = (selector) => page.textContent(selector);
const shows = (selector, hasText) => page.locator(selector, { hasText }).waitFor();
const type = (source) => page.fill('.cm-content', source);

async function run(source) {
  if (source !== undefined) await type(source);
  await page.click('#run');
}

async function ending() {
  await page.waitForSelector('#stop:disabled');
  return text('#status');
}

async function stop() {
  await page.click('#stop');
  expect(await ending()).toMatch(/^Stopped after/);
}

/** The statuses whose colour is somewhere on the timeline. */
const drawnStatuses = () =>
  page.$eval('canvas', (canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    const pixels = new Set(new Uint32Array(data.buffer));
    return ['running', 'ready', 'waiting'].filter((status) => {
      const channels = getComputedStyle(canvas).getPropertyValue(`--${status}`).match(/\w\w/g);
      return pixels.has(parseInt(`ff${channels.reverse().join('')}`, 16));
    });
  });

test('every example in the menu does what it says', async () => {
  const outcomes = {
    'Requests that overlap': ['Finished', 'Tromsø: dark, -8 °C'],
    'A producer and consumers': ['Finished', 'serves cake'],
    'Timeouts and races': ['Finished', 'Nairobi in 0.3 s:\tfalse'],
    'Dining philosophers': ['Finished', 'Rumi eats meal 3'],
    '100,000 fibers': ['Finished', '100000 fibers are rested'],
    'An error in a fiber': ['Failed at line 9', "in fiber 'lost', launched at script.luau:14"],
    'A deadlock': ['Failed at line', 'bob waits in Dequeue at script.luau:16'],
    'A loop without end': ['Stopped', 'modest counted to'],
  };
  expect(await page.locator('option').allTextContents()).toEqual(Object.keys(outcomes));
  for (const [title, [status, printed]] of Object.entries(outcomes)) {
    await page.selectOption('#examples', title);
    await run();
    if (status === 'Stopped') await shows('#ready', '2').then(() => shows('#waiting', '1').then(stop));
    expect(await ending(), title).toContain(status);
    expect(await text('#output'), title).toContain(printed);
  }
});

test('the timeline is drawn while the script runs, and says what a fiber waits in', async () => {
  expect(await drawnStatuses()).toEqual([]);
  await run(`local fiber = require 'fiber'
    require('leap').request('Weather', { op = 'forecast', city = 'Nairobi' })
    fiber.launch('napper', fiber.sleep, 1000) fiber.yield()
    fiber.launch('starved', print) print('looping') while true do end`);
  await shows('#output', 'looping');
  await expect.poll(drawnStatuses, { timeout: 30_000 }).toEqual(['running', 'ready', 'waiting']);
  expect(await page.locator('h2 b').allTextContents()).toEqual(['1', '1', '1', '0']);
  await stop();
  const { x, y, width } = await page.locator('canvas').boundingBox();
  const details = [];
  for (let offset = 0; offset < width; offset += 10) {
    await page.mouse.move(x + offset, y + 38);
    details.push(await text('#detail'));
  }
  expect(details).toContainEqual(expect.stringMatching(/^main, from .*: waiting .* in Weather forecast$/));
});

test("a script's text stays text", async () => {
  const markup = '<img src=x onerror=alert(1)><b>&amp;</b>';
  await run(`print('${markup}') require('fiber').launch('${markup}', function() error('${markup}') end)`);
  await ending();
  expect((await text('#output')).split(markup).length - 1).toBe(6);
  expect(await page.locator('#output :is(img, b)').count()).toBe(0);
});

test.each([
  ['a runtime error', 'local door\nprint(1)\ndoor.open()\nprint(2)', 'door.open()'],
  ['a syntax error', 'print(1)\n\nlocal = 1\nprint(2)', 'local = 1'],
  ['an error that is a table', 'print(1)\n\nerror({})\nprint(2)', 'error({})'],
])('%s shows its line, until the script is changed', async (_, source, line) => {
  await run(source);
  expect(await ending()).toBe('Failed at line 3');
  expect([await text('.failed-line'), await text('.failure button')]).toEqual([line, `3 | ${line}`]);
  await page.click('.failure button');
  await page.keyboard.type('-- ');
  expect(await page.locator('.cm-line').nth(2).textContent()).toBe(`-- ${line}`);
  expect(await page.locator('.failed-line').count()).toBe(0);
});

test.each([
  ['prints', 'while true do print(string.rep("x", 5000)) end', '#dropped', /the last \d+ of [\d,]{5,} lines/],
  [
    'switches',
    'local f = require("fiber") local function spin() while true do f.yield() end end f.launch("a", spin) print("go") spin()',
    '#output',
    'go',
  ],
  ['launches', 'while true do require("fiber").launch("f", print) end', '#detail', /first 300 of [\d,]{7,}/],
])('the page answers while a script %s without end', async (_, source, selector, sign) => {
  await run(source);
  await shows(selector, sign);
  await type('print("next")');
  await stop();
  expect((await text('#output')).length).toBeLessThan(60_000);
  await page.keyboard.press('Control+Enter');
  await shows('#status', 'Finished');
  expect(await text('#output')).toBe('next');
});

test('a new run stops the one before, which prints no more', async () => {
  await run('LL.atexit(function() print("old") end) while true do print("old") end');
  await shows('#output', 'old');
  await run('task.wait(0.2) print("new")');
  expect([await ending(), await text('#output')]).toEqual([expect.stringMatching(/^Finished/), 'new']);
});

test('changes outlast the menu and a reload, until they are reset', async () => {
  await type('print("mine")');
  await page.selectOption('#examples', 'A deadlock');
  await page.reload();
  await page.selectOption('#examples', { index: 0 });
  expect(await text('.cm-content')).toBe('print("mine")');
  await page.click('#reset');
  expect(await text('.cm-content')).toContain('Weather');
});

test('the members of a built-in module are completed', async () => {
  await type('');
  await page.keyboard.type('fiber.slee');
  await page.click('.cm-completionLabel');
  expect(await text('.cm-content')).toBe('fiber.sleep');
});

test('--out writes the page as static files', async () => {
  const folder = makeFolder();
  expect((await node([SERVE, '--out', folder])).status).toBe(0);
  expect(readdirSync(folder).sort()).toEqual(['index.html', 'main.js', 'style.css']);
});
