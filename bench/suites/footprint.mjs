// What Raffia costs before any work is done: starting, compiling, the size of the bundle, and idle fibers.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { liveBytes } from '../heap.mjs';
import { CLI, inFreshProcess, median, millisecondsOf, pathOf, repeat } from '../measure.mjs';
import { count, figure, megabytes, printParagraph, printTable } from '../report.mjs';

const STARTS = 21;
const COMPILATIONS = 3;
const PARKED_FIBERS = 1_000_000;
const LINES_PER_FUNCTION = 20;

const PRINT = { args: [CLI, '-e', 'print(1)'], printed: '1\n' };
const REQUEST = `local fiber, leap = require 'fiber', require 'leap'
  fiber.launch('asker', function() print(type(leap.request(leap.cmdpump(), { op = 'ping' }))) end)`;
const COMMANDS = [
  { label: '`node -e 0`', args: ['-e', '0'], printed: '' },
  { label: "`raffia -e 'print(1)'`", ...PRINT },
  { label: 'The same, without the code cache', ...PRINT, variables: { NODE_DISABLE_COMPILE_CACHE: '1' } },
  { label: 'A script whose fiber makes one request', args: [CLI, '-e', REQUEST], printed: 'table\n' },
];

function startUpRows() {
  // Node reads these certificates at every start, which would flatter the ratio.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  function timeNode({ args, printed, variables }) {
    const start = performance.now();
    const output = execFileSync(process.execPath, args, { env: { ...env, ...variables }, encoding: 'utf8' });
    assert.equal(output, printed);
    return performance.now() - start;
  }
  // In turns, so that a busy moment slows all alike.
  const rounds = repeat(STARTS, () => COMMANDS.map(timeNode));
  const times = COMMANDS.map((_, index) => median(rounds.map((round) => round[index])));
  const ratio = (index) => (index === 0 ? '' : ` (${figure(times[index] / times[0], '×')} Node's)`);
  return COMMANDS.map(({ label }, index) => [label, figure(times[index], ' ms') + ratio(index)]);
}

/** No two have the same text, so that no cache can stand in for the work. */
const pricingFunction = (number) => `function shop.price${number}(order)
    local total, notes = ${number}, {}
    for index, item in ipairs(order.items) do
        local cost = item.price * item.quantity
        if item.kind == 'kind${number}' and cost > 100 then
            cost -= math.floor(cost / 10)
            table.insert(notes, string.format('line %d has a discount', index))
        elseif item.quantity == 0 then
            continue
        end
        total += cost
    end
    local receipt = { total = total, notes = notes, customer = order.customer }
    if order.onPriced then
        order.onPriced(receipt, #notes)
    end
    receipt.title = 'Order ' .. order.id .. ' for ' .. order.customer:upper()
    return receipt
end

`;

export async function timeCompiling(lines) {
  const { Runtime } = await import('../../dist/index.js');
  const functions = lines / LINES_PER_FUNCTION;
  const source = `local shop = {}
    ${Array.from({ length: functions }, (_, index) => pricingFunction(index + 1)).join('')}
    return shop.price${functions}({ id = 1, customer = 'Ada', items = { { price = 3, quantity = 2 } } }).total`;
  // A function becomes JavaScript when its first closure is made, so the chunk has to run too.
  return millisecondsOf(async () => assert.deepEqual(await new Runtime().run(source), [functions + 6]));
}

function compilingRow(lines) {
  const times = repeat(COMPILATIONS, () => inFreshProcess(import.meta.url, timeCompiling, lines));
  return [`Compiling ${count(lines)} lines, and defining their functions`, figure(median(times), ' ms')];
}

/** As an application's bundler would have it, with all that it imports. */
export async function gzippedEntryBytes() {
  const { build } = await import('esbuild');
  const entryPoints = [pathOf('../dist/index.js')];
  const { outputFiles } = await build({
    entryPoints,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

export async function weighParkedFibers() {
  const { Runtime } = await import('../../dist/index.js');
  const [bytes, parked, woken] = await new Runtime({ globals: { liveBytes } }).run(`
    local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
    local gate, parked, woken = WaitQueue(), 0, 0
    local function park()
      parked += 1
      gate:Dequeue()
      woken += 1
    end
    for _ = 1, ${PARKED_FIBERS} do fiber.launch('sleeper', park) end
    fiber.yield()
    local bytes, waiting = liveBytes(), parked - woken
    gate:close()
    fiber.run()
    return bytes, waiting, woken`);
  assert.deepEqual([parked, woken], [PARKED_FIBERS, PARKED_FIBERS]);
  return bytes;
}

export async function report() {
  printParagraph(
    `Times are medians of fresh processes: ${STARTS} for starting, ${COMPILATIONS} for compiling.`,
  );
  const parkedBytes = inFreshProcess(import.meta.url, weighParkedFibers);
  printTable(
    ['', 'Measured'],
    [
      ...startUpRows(),
      ...[10_000, 100_000].map(compilingRow),
      ['The `raffia` entry, minified and gzipped', figure((await gzippedEntryBytes()) / 1000, ' kB')],
      [`The whole heap, with ${count(PARKED_FIBERS)} fibers parked on a queue`, megabytes(parkedBytes)],
    ],
  );
}
