// How long the host's event loop is held up while scripts loop without end.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { Runtime } from '../../dist/index.js';
import { inFreshProcess, median, percentile, repeat } from '../measure.mjs';
import { count, figure, printParagraph, printTable } from '../report.mjs';

const SECONDS = 3;

const LOOPS = {
  'An empty loop': { source: 'while true do end' },
  'Allocating, with 100,000 records kept': {
    source: `
      local kept, id = {}, 0
      while true do
        id += 1
        local slot = id % 100000 + 1
        assert(kept[slot] == nil or kept[slot].id == id - 100000)
        kept[slot] = { id = id, position = { id, -id } }
      end`,
  },
  'Building trees of 130,000 tables': {
    source: `
      local function build(depth) return depth == 0 and {} or { build(depth - 1), build(depth - 1) } end
      local function size(tree) return tree[1] and 1 + size(tree[1]) + size(tree[2]) or 1 end
      while true do assert(size(build(16)) == 2 ^ 17 - 1) end`,
  },
  'Filling lists of a million records': {
    source: `
      while true do
        local rows = {}
        for id = 1, 1000000 do rows[id] = { id = id, name = 'row ' .. id } end
        assert(#rows == 1000000)
      end`,
  },
  'Counting 50,000 words in a dictionary': {
    source: `
      while true do
        local counts, total = {}, 0
        for i = 1, 200000 do
          local word = 'word' .. i % 50000
          counts[word] = (counts[word] or 0) + 1
        end
        for _, count in table.clone(counts) do total += count end
        assert(total == 200000)
      end`,
  },
  'A queue of 100,000 numbers': {
    source: `
      local queue = table.create(100000, 1)
      while true do table.insert(queue, table.remove(queue, 1)) end`,
  },
  'Recursion, closures and errors': {
    source: `
      local function dive(depth) return depth == 0 and error({}) or 1 + dive(depth - 1) end
      local function fib(n) return n < 2 and n or fib(n - 1) + fib(n - 2) end
      while true do
        assert(not pcall(dive, 10000) and fib(27) == 196418)
        for i = 1, 10000 do assert(coroutine.wrap(function() coroutine.yield(i) end)() == i) end
      end`,
  },
  'Building and splitting strings': {
    source: `
      while true do
        local parts = {}
        for i = 1, 20000 do parts[i] = string.format('%05d:%s', i, string.rep('ab', i % 20)) end
        assert(#table.concat(parts, ','):upper():reverse():split(',') == #parts)
      end`,
  },
  'Single passes over 2 MB of text': {
    source: `
      local text = string.rep('Grüße, "world"! ', 112000)
      while true do
        local copy = buffer.tostring(buffer.fromstring(text:upper():reverse():lower()))
        assert(#string.format('%q', copy) > #text and utf8.offset(text, 1700000))
        assert(string.unpack('z', string.pack('z', copy)) == copy)
      end`,
  },
  'JSON, of 5,000 records': {
    source: `
      local json, records = require 'json', {}
      for id = 1, 5000 do records[id] = { id = id, name = 'record ' .. id, tags = { 'a', 'b' } } end
      while true do assert(#json.decode(json.encode(records)) == #records) end`,
  },
  'Patterns, on 1 MB of text': {
    source: `
      local text = string.rep('width = 120; name = box; ', 40000)
      while true do
        assert(select(2, text:gsub('(%w+) = (%w+)', '%2 = %1')) == 80000)
        assert(not text:find('%a+%d+%a+'))
      end`,
  },
  'Sorting 200,000 numbers': {
    source: `
      local function isGreater(a, b) return a > b end
      while true do
        local list = {}
        for i = 1, 200000 do list[i] = math.random() end
        local copy = table.clone(list)
        table.sort(list)
        table.sort(copy, isGreater)
        assert(list[1] == copy[#copy])
      end`,
  },
  '10,000 fibers that yield': {
    source: `
      local fiber = require 'fiber'
      for _ = 1, 10000 do
        fiber.launch('spinner', function() while true do assert(fiber.yield()) end end)
      end`,
  },
  '100 scripts at once': { source: 'while true do end', scripts: 100 },
};

/** Gives the milliseconds between the ticks of a timer. */
export async function watchEventLoop(title) {
  const { source, scripts = 1 } = LOOPS[title];
  const runtime = new Runtime();
  // The first script of a process also compiles the built-in modules, which is no part of its loop.
  await runtime.run("require('fiber').yield()");

  const ticks = [performance.now()];
  const timer = setInterval(() => ticks.push(performance.now()), 1);
  const running = repeat(scripts, () => runtime.start(source));
  const endings = Promise.allSettled(running.map((script) => script.result));
  await sleep(SECONDS * 1000);
  ticks.push(performance.now());
  clearInterval(timer);

  await Promise.all(running.map((script) => script.stop()));
  for (const { reason } of await endings) assert.equal(reason?.kind, 'stopped', reason);
  return ticks.slice(1).map((tick, index) => tick - ticks[index]);
}

export function report() {
  printParagraph(
    `The gaps between the ticks of a 1 ms timer on the host, over ${SECONDS} s in a fresh process.`,
  );
  const rows = Object.keys(LOOPS).map((title) => {
    const gaps = inFreshProcess(import.meta.url, watchEventLoop, title);
    const summary = [median(gaps), percentile(gaps, 99), Math.max(...gaps)];
    return [title, count(gaps.length), ...summary.map((gap) => figure(gap, ' ms'))];
  });
  printTable(['', 'Ticks', 'Median', '99th percentile', 'Maximum'], rows);
}
