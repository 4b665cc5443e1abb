// Runs benchmark suites against the build in dist/, and prints their results as Markdown.
//
//   [LUAU_BIN=path/to/luau] npm run bench [SUITE [ARGUMENT...]]...
//
// Each file in suites/ says what it measures and which arguments it takes.
import { arch, availableParallelism, cpus, loadavg, totalmem, type } from 'node:os';
import { describePeers } from './peers.mjs';
import { printTable } from './report.mjs';

const BY_DEFAULT = ['language', 'scheduler', 'host', 'footprint', 'latency'];
const SUITES = [...BY_DEFAULT, 'soak', 'llsd', 'batch'];

/** A word that names no suite is an argument of the suite before it. */
function parseCommandLine(words) {
  const runs = [];
  for (const word of words) {
    if (SUITES.includes(word)) runs.push({ suite: word, args: [] });
    else if (runs.length > 0) runs.at(-1).args.push(word);
    else {
      console.error(`unknown suite '${word}'; the suites are ${SUITES.join(', ')}`);
      process.exit(2);
    }
  }
  return runs;
}

const words = process.argv.slice(2);
const runs = parseCommandLine(words.length > 0 ? words : BY_DEFAULT);

console.log('# Benchmarks\n');
printTable(
  ['Measured with', ''],
  [
    ['Processor', `${cpus()[0]?.model ?? arch()}, ${availableParallelism()} cores`],
    ['System', `${type()} ${arch()}, ${Math.round(totalmem() / 2 ** 30)} GiB`],
    ['Load average at the start', loadavg()[0].toFixed(2)],
    ['Node', process.versions.node],
    ...describePeers(),
  ],
);

for (const { suite, args } of runs) {
  console.log(`## ${suite}\n`);
  try {
    const { report } = await import(`./suites/${suite}.mjs`);
    await report(...args);
  } catch (error) {
    console.log(`**Failed:** ${error.message}\n`);
    process.exitCode = 1;
  }
}
