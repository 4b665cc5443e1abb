// Runs scripts through a Runtime, on virtual time, and checks that they leave nothing behind.
import { expect } from 'vitest';
import { Runtime, ScriptError, VirtualClock, type RuntimeOptions } from '../../src/index.js';

/** A runtime with the APIs that the script tests call. */
export function makeRuntime(options: RuntimeOptions = {}) {
  const clock = new VirtualClock();
  const lines: string[] = [];
  const log: string[] = [];
  const logAs = (level: string) => (message: string) => void log.push(`${level}: ${message}`);
  const runtime = new Runtime({
    clock,
    print: (line) => void lines.push(line),
    logger: { debug: logAs('debug'), info: logAs('info'), warning: logAs('warning') },
    ...options,
    globals: { later: async (value) => value, ...options.globals },
  });

  const seen = { started: 0, active: 0, peak: 0, aborted: 0 };
  runtime.api('Slow', {
    description: 'Answers after a delay.',
    concurrency: 3,
    ops: {
      echo: {
        required: ['text', 'ms'],
        handler: async ({ text, ms }, { signal, sleep }) => {
          signal.addEventListener('abort', () => seen.aborted++);
          seen.started++;
          seen.peak = Math.max(seen.peak, ++seen.active);
          await sleep(ms / 1000).finally(() => seen.active--);
          return { text };
        },
      },
      fail: async () => {
        throw new Error('disk on fire');
      },
      async *count({ to }, { signal, sleep }) {
        signal.addEventListener('abort', () => seen.aborted++);
        for (let n = 1; n <= to; n++) {
          yield { n };
          await sleep(1);
        }
      },
    },
  });
  runtime.api('Probe', { ops: { seen: () => ({ ...seen }), double: ({ n }) => n * 2 } });

  const warnings = () => log.filter((line) => line.startsWith('warning: '));
  const expectNothingLeft = async () => {
    // An aborted call gives up its place in the next turn. Any later timer must not fire meanwhile.
    const release = clock.hold();
    for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
    release();
    expect(clock.timerCount).toBe(0);
    expect(runtime.hub.stats()).toMatchObject({ apis: 3, timers: 0, requests: 0 });
  };
  return { runtime, clock, lines, log, warnings, expectNothingLeft };
}

export async function failureOf(result: Promise<unknown>): Promise<ScriptError> {
  const outcome = await result.catch((error) => error);
  expect(outcome).toBeInstanceOf(ScriptError);
  return outcome;
}

/**
 * A script states what it expects in comments: a closing `--[[ stdout` block, `-- error:` patterns for the
 * report of its failure, and one `-- log:` pattern for each warning, in order.
 */
export async function checkScript(name: string, source: string): Promise<void> {
  const patterns = (key: string) =>
    [...source.matchAll(new RegExp(`^-- ${key}: (.*)$`, 'gm'))].map(([, text]) => new RegExp(text, 'm'));
  const { runtime, lines, warnings, expectNothingLeft } = makeRuntime({ limits: { wallMs: 30_000 } });
  const report = await runtime.run(source, { name, args: ['one', 'two'] }).then(
    () => undefined,
    ({ kind, message, fiber, launchedAt, traceback }) =>
      `${kind}: ${message}\nfiber ${fiber}, launched at ${launchedAt}\n${traceback}`,
  );
  if (patterns('error').length === 0) expect(report).toBeUndefined();
  for (const pattern of patterns('error')) expect(report).toMatch(pattern);
  expect(lines.map((line) => `${line}\n`).join('')).toBe(
    /^--\[\[ stdout\n([^]*)^\]\]/m.exec(source)?.[1] ?? '',
  );
  expect(warnings()).toEqual(patterns('log').map((pattern) => expect.stringMatching(pattern)));
  await expectNothingLeft();
}
