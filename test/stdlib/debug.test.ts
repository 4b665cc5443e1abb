import { describe } from 'vitest';
import { itPrints } from '../support/luau-examples.js';

describe('the debug library', () => {
  itPrints(
    'describes functions and levels',
    `
    local function inner(a, b, ...) return debug.info(1, 'nla') end
    print(debug.info(inner, 'sl')) --> test 2
    try(inner) --> inner 2 2 true
    print(debug.info(string.rep, 'snl')) --> [C] rep -1
    print(select(2, pcall(debug.info, 1, 'f')) == pcall, select('#', debug.info(99, 'n'))) --> true 0
    try(debug.info, 1, 'll') --> invalid argument #2 to 'info' (duplicate option)
    try(debug.info, -1, 'l') --> invalid argument #1 to 'info' (level can't be negative)
  `,
  );

  itPrints(
    'sees a thread that has yielded, failed, or resumed another',
    String.raw`
    local function body()
      coroutine.resume(coroutine.create(function(below)
        print(debug.info(below, 0, 'n'), debug.info(below, 1, 'nl')) --> resume body 3
      end), coroutine.running())
      coroutine.yield()
      error('failed')
    end
    local thread = coroutine.create(body)
    coroutine.resume(thread)
    print(debug.info(thread, 0, 'n'), debug.info(thread, 1, 'l')) --> yield 6
    coroutine.resume(thread)
    print((debug.traceback(thread, 'why'):gsub('\n', ';'))) --> why;test:7 function body;
  `,
  );

  itPrints(
    'traces the stack through a library function',
    String.raw`
    local function trace() return debug.traceback() end
    print((('a'):gsub('a', trace):gsub('\n', ';'))) --> test:2 function trace;test:3;
  `,
  );
});
