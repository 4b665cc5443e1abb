// Runs random programs on the scheduler and on a naive model of it, which must agree step for step.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeRuntime } from '../support/scripts.js';

const FIBERS = 5;
const QUEUES = 2;

const INTERPRETER = `
local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
local programs = ...
local fibers, queues, serial = { 'main' }, { WaitQueue(), WaitQueue() }, 0
local steps = { yield = fiber.yield, wait = function() fiber.wait() end }
local function perform(index)
    for _, step in programs[index] do print(index, step.op, (steps[step.op](step.target))) end
end
function steps.launch(target)
    if fibers[target] then return fiber.status(fibers[target]) end
    fibers[target] = fiber.launch('job', perform, target)
    return nil
end
function steps.wake(target) return (pcall(fiber.wake, fibers[target])) end
function steps.enqueue(target) serial += 1 return (pcall(queues[target].Enqueue, queues[target], serial)) end
function steps.dequeue(target) return queues[target]:Dequeue() end
function steps.close(target) queues[target]:close() end
perform(1)`;

function model(programs) {
  const lines = [];
  const fibers = new Map();
  const queues = Array.from({ length: QUEUES }, () => ({ items: [], waiters: [], isClosed: false }));
  const ready = [];
  let serial = 0;

  const wake = (fiber) => {
    for (const queue of queues) queue.waiters = queue.waiters.filter((waiter) => waiter !== fiber);
    fiber.status = 'ready';
    ready.push(fiber);
  };
  const others = (self) => [...fibers.values()].filter((each) => each !== self && each.status !== 'dead');
  const launch = (index) => {
    const fiber = { index, isInRun: false };
    fiber.body = perform(fiber);
    fibers.set(index, fiber);
    wake(fiber);
  };

  function* step(self, { op, target }) {
    const [other, queue] = [fibers.get(target), queues[target - 1]];
    switch (op) {
      case 'launch':
        return other ? other.status : launch(target);
      case 'yield':
        yield wake(self);
        return others(self).some((each) => !each.isInRun);
      case 'wait':
        return yield (self.status = 'waiting');
      case 'wake':
        if (other?.status !== 'waiting') return false;
        wake(other);
        return true;
      case 'enqueue':
        serial++;
        if (queue.isClosed) return false;
        queue.items.push(serial);
        queue.waiters.slice(0, 1).forEach(wake);
        return true;
      case 'dequeue':
        while (queue.items.length === 0 && !queue.isClosed) {
          queue.waiters.push(self);
          yield (self.status = 'waiting');
        }
        return queue.items.shift();
      case 'close':
        queue.isClosed = true;
        return queue.waiters.forEach(wake);
    }
  }

  function* perform(self) {
    for (const each of programs[self.index - 1]) {
      const result = yield* step(self, each);
      lines.push(`${self.index}\t${each.op}\t${result ?? 'nil'}`);
    }
    self.isInRun = self.index === 1;
    while (self.isInRun && others(self).length > 0) yield (self.status = 'waiting');
  }

  launch(1);
  for (let fiber = ready.shift(); fiber; fiber = ready.shift()) {
    fiber.status = 'running';
    if (fiber.body.next().done) fiber.status = 'dead';
  }
  return {
    lines,
    outcome: others(fibers.get(1)).length > 0 || !fibers.get(1).isInRun ? 'deadlock' : 'returned',
  };
}

const stepOf = (op, targets) =>
  fc.record({ op: fc.constant(op), target: fc.integer({ min: 1, max: targets }) });
const anyStep = fc.oneof(
  { weight: 4, arbitrary: stepOf('launch', FIBERS) },
  { weight: 4, arbitrary: stepOf('yield', 1) },
  { weight: 1, arbitrary: stepOf('wait', 1) },
  { weight: 4, arbitrary: stepOf('wake', FIBERS) },
  { weight: 4, arbitrary: stepOf('enqueue', QUEUES) },
  { weight: 3, arbitrary: stepOf('dequeue', QUEUES) },
  { weight: 1, arbitrary: stepOf('close', QUEUES) },
);
const anyPrograms = fc.array(fc.array(anyStep, { minLength: 4, maxLength: 20, size: 'max' }), {
  minLength: FIBERS,
  maxLength: FIBERS,
});

test('the scheduler does what its model does', async () => {
  const { runtime, lines } = makeRuntime();
  const outcomes = new Set();
  const property = fc.asyncProperty(anyPrograms, async (programs) => {
    lines.length = 0;
    const outcome = await runtime.run(INTERPRETER, { args: [programs] }).then(
      () => 'returned',
      (error) => error.kind,
    );
    outcomes.add(outcome);
    expect({ lines, outcome }).toEqual(model(programs));
  });
  await fc.assert(property, { seed: 2, numRuns: 500 });
  expect(outcomes).toEqual(new Set(['returned', 'deadlock']));
});
