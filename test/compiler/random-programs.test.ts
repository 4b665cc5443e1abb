// Random programs, against themselves under every kind of suspension, and against the reference.
//
//   LUAU_BIN=path/to/luau PROGRAMS=20000 npx vitest run test/compiler/random-programs
import { describe, expect, it } from 'vitest';
import { runReference } from '../support/luau-examples.js';
import { generateProgram } from '../support/program-generator.js';
import { runLuau } from '../support/run-luau.js';

const GROUP = 10;

function groupsOfSeeds(count: number): number[][] {
  const seeds = Array.from({ length: count }, (_, seed) => seed);
  return seeds.filter((seed) => seed % GROUP === 0).map((first) => seeds.slice(first, first + GROUP));
}

describe('a program prints the same however it is suspended', () => {
  const ways = {
    'a pause at every check of the time slice': { alwaysPause: true },
    'an unwinding at every call': { room: 0 },
    'an unwinding at every second call': { room: 3 },
    'both pauses and unwindings': { room: 5, alwaysPause: true },
  };

  it.for(groupsOfSeeds(60))('from seed %i', (seeds) => {
    for (const seed of seeds) {
      const program = generateProgram(seed);
      const expected = runLuau(program);
      expect(expected, `seed ${seed}`).not.toMatch(/^error: /m);
      for (const [way, options] of Object.entries(ways)) {
        expect(runLuau(program, options), `seed ${seed}, with ${way}`).toBe(expected);
      }
    }
  });
});

describe.runIf(process.env.LUAU_BIN)('a program prints the same as on the reference', () => {
  it.for(groupsOfSeeds(Number(process.env.PROGRAMS ?? 200)))('from seed %i', (seeds) => {
    for (const seed of seeds) {
      const program = generateProgram(seed);
      expect(runLuau(program), `seed ${seed}`).toBe(runReference(process.env.LUAU_BIN!, program));
    }
  });
});
