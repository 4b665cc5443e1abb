import { expect, test } from 'vitest';
import { slice } from '../../src/vm/budget.js';
import { runLuau } from '../support/run-luau.js';

/** The room of the outermost check that the slice has learnt of, which is where it would pause. */
function roomSeen(body) {
  let room;
  runLuau(`local function step() ${body} end for _ = 1, 1000 do step() end print()`, {
    host: { print: () => void (room = slice.mostRoom) },
  });
  return room;
}

test.each(['os.clock()', 'for _ = 1, 20 do end', 'for _ = 1, 500 do end', 'for _ = 1, 2 do os.clock() end'])(
  'a slice learns of the loop around a function that does `%s`',
  (body) => expect(roomSeen(body)).toBe(roomSeen('')),
);
