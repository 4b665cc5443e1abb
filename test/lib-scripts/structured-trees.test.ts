// Runs random trees of scopes, timeouts, queues and locks, with cancels and errors at random moments.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeRuntime } from '../support/scripts.js';

// Only cancels and timeouts end some waits, so every tree runs under a timeout of its own.
const INTERPRETER = `
local fiber, sync, leap, WaitQueue = require 'fiber', require 'sync', require 'leap', require 'WaitQueue'
local trees = ...
local queues, lock, permits = { WaitQueue(), WaitQueue(2) }, sync.Lock(), sync.Semaphore(2)
local fibers, serial, holders = {}, 0, 0
local function nextId() serial += 1 return serial end
local steps = {}

local function perform(nodes)
    for _, node in nodes do steps[node.op](node) end
end
local function body(nodes)
    return function()
        table.insert(fibers, fiber.running())
        perform(nodes)
    end
end
local function pick(node) return fibers[node.n % #fibers + 1] end
local function queueOf(node) return queues[node.n % 2 + 1] end

function steps.yield() fiber.yield() end
function steps.sleep(node) fiber.sleep(node.n % 3) end
function steps.host(node) later(node.n) end
function steps.request(node) leap.request('Slow', { op = 'echo', text = 'x', ms = node.n % 3 * 1000 }) end
function steps.cancel(node) fiber.cancel(pick(node)) end
function steps.close(node) task.cancel(pick(node)) end
function steps.wake(node) if fiber.status(pick(node)) == 'waiting' then fiber.wake(pick(node)) end end
function steps.fail()
    local id = nextId()
    print('raised', id)
    error(\`problem {id};\`, 0)
end
function steps.put(node)
    local id = nextId()
    queueOf(node):Enqueue(id)
    print('put', id)
end
function steps.take(node) print('taken', queueOf(node):Dequeue()) end
function steps.select(node)
    local queue, item = fiber.select(queues, node.n % 3)
    if queue then print('taken', item) end
end
function steps.defer(node)
    local id = nextId()
    print('deferred', id)
    fiber.defer(function()
        print('cleaned', id)
        if node.n % 3 == 0 then fiber.sleep(1) elseif node.n % 7 == 1 then steps.fail() end
    end)
end
function steps.lock(node)
    lock:acquire()
    holders += 1
    assert(holders == 1, 'two holders')
    local isHeld = true
    local function release()
        if isHeld then isHeld, holders = false, holders - 1 lock:release() end
    end
    fiber.defer(release)
    local isOk, problem = pcall(fiber.sleep, node.n % 2)
    release()
    if not isOk then error(problem, 0) end
end
function steps.permit()
    permits:acquire()
    fiber.defer(function() permits:release() end)
end
function steps.timeout(node) fiber.timeout(node.n % 4, body(node.left)) end
function steps.all(node) fiber.all { body(node.left), body(node.right) } end
function steps.race(node) fiber.race { body(node.left), body(node.right) } end
function steps.scope(node)
    fiber.scope(function(scope)
        scope:launch('left', body(node.left))
        body(node.right)()
        if node.n % 3 == 0 then scope:cancel() end
    end)
end
function steps.join(node)
    fiber.scope(function(scope) fiber.join(scope:launch('joined', body(node.left))) end)
end

for _, tree in trees do fiber.launch('root', fiber.timeout, 50, body(tree)) end
repeat
    local isOk, problem = pcall(fiber.run)
    if not isOk then print('caught', problem) end
until isOk

for _, queue in queues do
    queue:close()
    for item in queue do print('taken', item) end
end
local isFree = fiber.timeout(1, function() lock:acquire() permits:acquire() permits:acquire() end)
return #fiber.list(), isFree, (fiber.timeout(1, permits.acquire, permits))`;

const LEAVES = 'yield sleep host request cancel close wake fail put put take select defer defer lock permit';
const n = fc.nat(20);
const { nodes } = fc.letrec((tie) => ({
  nodes: fc.array(tie('node'), { minLength: 1, maxLength: 5 }),
  node: fc.oneof(
    { maxDepth: 3 },
    { weight: 3, arbitrary: fc.record({ op: fc.constantFrom(...LEAVES.split(' ')), n }) },
    {
      weight: 2,
      arbitrary: fc.record({
        op: fc.constantFrom('timeout', 'all', 'race', 'scope', 'join'),
        n,
        left: tie('nodes'),
        right: tie('nodes'),
      }),
    },
  ),
}));

test('cleanups run once, items are delivered once, errors are seen, and nothing is left', async () => {
  const { runtime, lines, log, warnings, expectNothingLeft } = makeRuntime();
  const totals = { deferred: 0, put: 0, raised: 0 };
  const idsOf = (word) => lines.flatMap((line) => (line.startsWith(word) ? line.split('\t')[1] : [])).sort();

  const property = fc.asyncProperty(fc.array(nodes, { minLength: 2, maxLength: 4 }), async (trees) => {
    lines.length = log.length = 0;
    expect(await runtime.run(INTERPRETER, { args: [trees] })).toEqual([1, true, false]);
    expect(idsOf('cleaned')).toEqual(idsOf('deferred'));
    expect(idsOf('taken')).toEqual(idsOf('put'));
    const reports = [...idsOf('caught'), ...warnings()].filter(
      (report) => !report.includes('it was cancelled'),
    );
    const seen = reports.map((report) => /problem (\d+);/.exec(report)?.[1] ?? report);
    expect(new Set(seen)).toEqual(new Set(idsOf('raised')));
    await expectNothingLeft();
    for (const word in totals) totals[word] += idsOf(word).length;
  });
  await fc.assert(property, { seed: 5, numRuns: 400 });
  for (const total of Object.values(totals)) expect(total).toBeGreaterThan(100);
});
