// The speed of the language: the programs in programs/language, in Raffia and in each peer.
// They keep to what Lua 5.3, Lua 5.4 and Luau share, and to integers of 32 bits, which is all that fengari has.
//
//   language [PROGRAM...]
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { RUNS, timeRuns } from '../engines.mjs';
import { geometricMean, inFreshProcess, pathOf } from '../measure.mjs';
import { installPeers, LUAU_BIN } from '../peers.mjs';
import { beside, figure, printParagraph, printTable } from '../report.mjs';

const FOLDER = pathOf('programs/language');
const PEERS = [...(LUAU_BIN ? ['Luau'] : []), 'wasmoon', 'luau-web', 'fengari'];

export function timeProgram(engine, name) {
  return timeRuns(engine, readFileSync(join(FOLDER, `${name}.lua`), 'utf8'));
}

function printTimes(title, results, pick) {
  const rows = results.map(({ name, ours, peers }) => [
    name,
    figure(pick(ours), ' ms'),
    ...peers.map((theirs) => beside(pick(ours), pick(theirs), ' ms')),
  ]);
  const means = PEERS.map((_, index) => {
    const ratios = results.map(({ ours, peers }) => pick(peers[index]) / pick(ours));
    return `**${figure(geometricMean(ratios), '×')}**`;
  });
  printTable([title, 'Raffia', ...PEERS], [...rows, ['**Geometric mean**', '', ...means]]);
}

export function report(...chosen) {
  const names = readdirSync(FOLDER).map((file) => basename(file, '.lua'));
  const unknown = chosen.find((name) => !names.includes(name));
  if (unknown) throw new Error(`unknown program '${unknown}'; the programs are ${names.join(', ')}`);
  installPeers();
  printParagraph(
    `Each engine runs each program ${RUNS} times in a fresh process. Starting up and parsing are not timed.`,
    "In brackets is a peer's time over Raffia's: above 1, Raffia is faster.",
  );
  const results = (chosen.length > 0 ? chosen : names).map((name) => {
    const time = (engine) => inFreshProcess(import.meta.url, timeProgram, engine, name);
    return { name, ours: time('Raffia'), peers: PEERS.map(time) };
  });
  printTimes('Warm: the fastest run', results, (times) => Math.min(...times));
  printTimes('Cold: the first run', results, (times) => times[0]);
}
