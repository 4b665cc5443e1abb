// Measures `raffia batch`: what a job costs, how it scales to two threads, and what a kill loses.
//
//   npm run build:fast && node bench/batch/run.mjs [overhead] [scaling] [kill]
//
// Each time is the median of five runs, in a new process. It exits 1 if a goal is missed.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const RUNS = 5;
const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const LIBRARY = new URL('../../dist/index.js', import.meta.url).href;
const OUT = 'results.jsonl';

const SMALL = 'local n = ... return n * 2';
const HEAVY = 'local function fib(n) return if n < 2 then n else fib(n - 1) + fib(n - 2) end return fib(36)';
const WAITING = "require('fiber').sleep(0.002) return ...";

/** Returns the arguments of a batch that runs `source` for the numbers from 1 to `count`. */
function prepare(source, count) {
  writeFileSync('job.luau', source);
  writeFileSync('input.jsonl', Array.from({ length: count }, (_, index) => `${index + 1}\n`).join(''));
  rmSync(OUT, { force: true });
  return [CLI, 'batch', 'job.luau', '--each', 'input.jsonl', '--out', OUT];
}

function readResults() {
  return readFileSync(OUT, 'utf8').trimEnd().split('\n').map(JSON.parse);
}

/** The whole command, from the start of its process to the end. */
function timeBatch(source, count, ...options) {
  const args = prepare(source, count);
  const start = performance.now();
  execFileSync(process.execPath, [...args, ...options], { stdio: 'pipe' });
  const ms = performance.now() - start;
  if (readResults().filter(({ ok }) => ok).length !== count) throw new Error('a job has no result');
  return ms;
}

/** The calls alone, without the start of their process. */
function timeCalls(source, count) {
  const program = `const runtime = new (await import(${JSON.stringify(LIBRARY)})).Runtime();
    const start = performance.now();
    for (let n = 1; n <= ${count}; n++) await runtime.run(${JSON.stringify(source)}, { args: [n] });
    console.log(performance.now() - start);`;
  return Number(execFileSync(process.execPath, ['--input-type=module'], { input: program }));
}

/** They take turns, so that a busy spell of the machine falls on both. */
function medians(...measures) {
  const rounds = Array.from({ length: RUNS }, () => measures.map((measure) => measure()));
  return measures.map((_, index) => rounds.map((round) => round[index]).sort((a, b) => a - b)[RUNS >> 1]);
}

function report(isMet, text) {
  console.log(`${isMet ? 'met   ' : 'MISSED'} ${text}`);
  if (!isMet) process.exitCode = 1;
}

function overhead() {
  const [calls, batch] = medians(
    () => timeCalls(SMALL, 10_000),
    () => timeBatch(SMALL, 10_000),
  );
  const times = `${batch.toFixed(0)} ms as a batch, ${calls.toFixed(0)} ms with runtime.run`;
  report(batch < 5 * calls, `10,000 small scripts: ${times}: ${(batch / calls).toFixed(2)} times (under 5)`);
}

function scaling() {
  const [one, two] = medians(...['1', '2'].map((count) => () => timeBatch(HEAVY, 32, '--threads', count)));
  const times = `${one.toFixed(0)} ms on one thread, ${two.toFixed(0)} ms on two`;
  report(one >= 1.7 * two, `32 CPU-bound jobs: ${times}: ${(one / two).toFixed(2)} times (at least 1.7)`);
}

async function kill() {
  const count = 20_000;
  const args = [...prepare(WAITING, count), '--resume'];
  const linesAtKills = [];
  for (const bytes of [200_000, 600_000, 1_000_000]) {
    const child = spawn(process.execPath, args, { stdio: 'ignore' });
    const exited = once(child, 'exit');
    while (child.exitCode === null && !(existsSync(OUT) && statSync(OUT).size > bytes)) await sleep(5);
    child.kill('SIGKILL');
    if ((await exited)[1] !== 'SIGKILL') throw new Error('the batch ended before it could be killed');
    linesAtKills.push(readFileSync(OUT, 'utf8').split('\n').length - 1);
  }
  const { status } = spawnSync(process.execPath, args);
  const results = readResults();
  const distinct = new Set(results.filter(({ ok }) => ok).map(({ result }) => result)).size;
  report(
    status === 0 && results.length === count && distinct === count,
    `killed at ${linesAtKills.join(', ')} lines and resumed: ${results.length} lines for ${distinct} of ${count} jobs`,
  );
}

const parts = { overhead, scaling, kill };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
const folder = mkdtempSync(join(tmpdir(), 'raffia-bench-'));
console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
process.chdir(folder);
try {
  for (const name of chosen) await parts[name]();
} finally {
  process.chdir(tmpdir());
  rmSync(folder, { recursive: true });
}
