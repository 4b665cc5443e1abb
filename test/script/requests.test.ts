// What the host learns when an op that a script has called fails.
import { expect, test, vi } from 'vitest';
import { failureOf, makeRuntime } from '../support/scripts.js';

const problem = new RangeError('no funds');

function makeBank() {
  const made = makeRuntime();
  const ops = {
    now() {
      throw problem;
    },
    later: () => Promise.reject(problem),
    async *midway() {
      yield 1;
      throw problem;
    },
  };
  made.runtime.api('Bank', { ops });
  return made;
}

test.each([
  "leap.request('Bank', { op = 'now' })",
  "leap.request('Bank', { op = 'later' })",
  "leap.eventstream('Bank', { op = 'later' }, print)",
  "local replies = leap.generate('Bank', { op = 'midway' }) replies.next() replies.next()",
])("the op's exception is the cause of the failure of %s", async (source) => {
  const error = await failureOf(makeBank().runtime.run(`local leap = require 'leap' ${source}`));
  expect(error).toMatchObject({ message: 'no funds', traceback: 'script:1' });
  expect(error.cause).toBe(problem);
});

test("a run's own logger is told of its requests, and the runtime's of the others", async () => {
  const { runtime, warnings } = makeBank();
  const logger = { debug: vi.fn(), info: vi.fn(), warning: vi.fn() };
  const source = "require('leap').try('Bank', { op = ... })";
  await Promise.all([
    runtime.run(source, { args: ['later'], logger }),
    runtime.run(source, { args: ['now'] }),
  ]);
  expect(logger.warning.mock.calls).toEqual([["Bank op 'later': no funds"]]);
  expect(warnings()).toEqual(["warning: Bank op 'now': no funds"]);
  expect(runtime.pumps.clientLoggers.size).toBe(0);
});

test('a result whose own reqid is null still answers its request', async () => {
  const { runtime } = makeRuntime({ limits: { wallMs: 10_000 } });
  runtime.api('Rows', { ops: { first: () => ({ reqid: null, name: 'Ada' }) } });
  const source = "return require('leap').request('Rows', { op = 'first' })";
  expect(await runtime.run(source)).toEqual([{ reqid: 1, name: 'Ada' }]);
});
