// Tests that are short Luau scripts with what they print beside each line.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { execute, runLuau } from './run-luau.js';

export const SEEDED = { seed: 735, numRuns: 200 };

/** `try(f, ...)` prints what `f` returns, or its error. */
const PRELUDE = 'local function try(...) print(select(2, pcall(...))) end ';

export function runReference(binary: string, source: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'raffia-'));
  try {
    writeFileSync(join(folder, 'test.luau'), source, 'latin1');
    const output = execFileSync(binary, ['test.luau'], { cwd: folder, encoding: 'latin1' });
    return output.replaceAll('./test.luau', 'test').replace(/\n$/, '');
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Each line of `script` that prints says what, after `-->`. A blank there stands for a tab too. */
function check(script: string, run: (source: string) => string): void {
  const expected = [...script.matchAll(/--> ?(.*)/g)].map(([, line]) => line);
  expect(expected).not.toHaveLength(0);
  expect(
    run(PRELUDE + script)
      .replaceAll('\t', ' ')
      .split('\n'),
  ).toEqual(expected);
}

function checkEveryWay(script: string): void {
  check(script, (source) => runLuau(source));
  check(script, (source) => runLuau(source, { alwaysPause: true }));
  check(script, (source) => runLuau(source, { room: 0 }));
}

/** A script that prints the same on the reference, which is run too if `LUAU_BIN` names it. */
export function itPrints(title: string, script: string): void {
  it(title, () => {
    checkEveryWay(script);
    const binary = process.env.LUAU_BIN;
    if (binary) check(script, (source) => runReference(binary, source));
  });
}

/** A script that shows a known difference from the reference. */
export function itDiffers(title: string, script: string): void {
  it(title, () => checkEveryWay(script));
}

/** Runs `statement` after `setup`, and counts the time slices that end in it, up to `limit`. */
export function countPauses(setup: string, statement: string, limit: number): number {
  let isCounting = false;
  let pauses = 0;
  const run = execute(`${setup} print() ${statement}`, () => (isCounting = true), { sliceMs: 0 });
  for (let step = run.next(); pauses < limit; step = run.next()) {
    if (step.done) return step.value === undefined ? pauses : expect.fail(step.value);
    if (isCounting) pauses++;
  }
  return pauses;
}

/** A string literal for any bytes. */
export function literal(bytes: string): string {
  return `"${Array.from(bytes, (byte) => `\\${`${byte.charCodeAt(0)}`.padStart(3, '0')}`).join('')}"`;
}
