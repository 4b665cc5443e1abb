// Launches and ends fibers at random. Each must get the name that a search from suffix 2 up would find.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeRuntime } from '../support/scripts.js';

const SOURCE = `
local fiber, live, names = require 'fiber', {}, {}
for _, step in ... do
    for _ = 1, step.count do
        if step.base then
            table.insert(live, fiber.daemon(step.base, fiber.wait))
            table.insert(names, fiber.get_name(live[#live]))
        elseif #live > 0 then
            task.cancel(table.remove(live, step.place % #live + 1))
        end
    end
end
return table.concat(names, ' ')`;

function model(steps) {
  const [live, names, taken] = [[], [], new Set(['main'])];
  for (const { base, place, count } of steps) {
    for (let turn = 0; turn < count; turn++) {
      if (base === undefined) {
        if (live.length > 0) taken.delete(live.splice(place % live.length, 1)[0]);
        continue;
      }
      let name = base;
      for (let suffix = 2; taken.has(name); suffix++) name = base + suffix;
      taken.add(name);
      live.push(name);
      names.push(name);
    }
  }
  return names.join(' ');
}

async function agrees(steps) {
  expect(await makeRuntime().runtime.run(SOURCE, { args: [steps] })).toEqual([model(steps)]);
}

test('a name takes the lowest free suffix, whatever names end in digits', () => {
  const count = fc.oneof(fc.constant(1), fc.integer({ min: 1, max: 70 }));
  const base = fc.constantFrom('job', 'job1', 'job2', 'job02', 'job12', 'job33', 'main', '', '7');
  const step = fc.oneof(fc.record({ base, count }), fc.record({ place: fc.nat(200), count }));
  return fc.assert(fc.asyncProperty(fc.array(step, { maxLength: 25, size: 'max' }), agrees), {
    seed: 4,
    numRuns: 60,
  });
});

test('and among thousands of one name', () =>
  agrees([
    { base: 'job', count: 2200 },
    { place: 1500, count: 40 },
    { place: 3, count: 2 },
    { base: 'job', count: 50 },
  ]));
