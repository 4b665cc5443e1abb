import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MAX_NESTING, MAX_TREE_DEPTH } from '../../src/syntax/index.js';
import { countPauses, literal } from '../support/luau-examples.js';
import { generateProgram } from '../support/program-generator.js';
import { runLuau, type Options } from '../support/run-luau.js';

function codeOf(source: string, options: Options = {}): string[] {
  const pieces: string[] = [];
  expect(runLuau(source, { ...options, onCode: (code) => pieces.push(code) })).not.toMatch(/^error/m);
  return pieces;
}

describe('the generated code', () => {
  it('has its fast paths in place', () => {
    const [, length] = codeOf('local function length(p) return math.sqrt(p.a * p.a + p.b * p.b) end');
    // The numbers of the keys depend on what else the process has compiled.
    expect(length.replace(/\$\d\d+/g, '$$N')).toMatchSnapshot();
  });

  it('is compiled only for the functions that are made, and the forms that are needed', () => {
    const source = 'local function outer() return function() end end for i = 1, 1000 do end';
    expect(codeOf(source)).toHaveLength(2);
    expect(codeOf(source, { alwaysPause: true })).toHaveLength(2);
    expect(codeOf(`${source} coroutine.yield()`)).toHaveLength(3);
  });

  it('is compiled before a short script starts, which only a function that is made can make fail', () => {
    const source = 'local function outer() return function() end end';
    expect(codeOf(source, { use: 'script' })).toHaveLength(3);
    expect(codeOf(`${source} --${'-'.repeat(40_000)}`, { use: 'script' })).toHaveLength(2);
    const calls = `${`print(${'one(), '.repeat(200)}`.repeat(6)} 0 ${')'.repeat(6)}`;
    const crowded = `local function make() return function() ${calls} end end`;
    expect(runLuau(`${crowded} print(1)`, { use: 'script' })).toBe('1');
    expect(runLuau(`${crowded} make()`, { use: 'script' })).toMatch(/more than 1000 values/);
  });

  it("waits for the first call of a large chunk's long functions, which a script cannot tell", () => {
    const padding = `local sum = 0 ${'sum += n * 2 '.repeat(20)}`;
    const source = `--${'-'.repeat(70_000)}
      local function unused(n) ${padding} end
      local function used(n, ...)
        ${padding}
        coroutine.yield()
        if n > 0 then return used(n - 1, n, ...) end
        return debug.info(1, 'f') == used, marker, ...
      end
      setfenv(used, setmetatable({ marker = 'own' }, { __index = _G }))
      print(used(2))`;
    expect(runLuau(source)).toBe('true\town\t1\t2');
    expect(runLuau(source, { room: 0, alwaysPause: true })).toBe('true\town\t1\t2');
    const bodies = codeOf(source).flatMap(
      (code) => /\(self, env\) \{ return \(function luau\$(\d+)/.exec(code)?.[1] ?? [],
    );
    expect(bodies).toEqual(['3']);
  });

  it('waits for the first call of short functions too, if there are very many', () => {
    const functions = Array.from({ length: 600 }, (_, i) => `function f${i}() return ${i} end\n`).join('');
    const bodies = codeOf(`--${'-'.repeat(70_000)}\n${functions} assert(f7() == 7)`);
    expect(bodies.filter((code) => code.includes('return 7;') || code.includes('return 8;'))).toHaveLength(1);
  });

  it("waits for the first call of a library's functions, and then does not count as the script's time", () => {
    const source = 'local function unused() return 7 end local function used() return 8 end used() used()';
    const pieces: string[] = [];
    const unmetered = (action) => (pieces.push('unmetered'), action());
    runLuau(source, { use: 'library', host: { unmetered }, onCode: (code) => pieces.push(code) });
    expect(pieces.slice(1)).toEqual(['unmetered', expect.stringContaining('return 8;')]);
  });

  it('grows linearly with the number of blocking calls', () => {
    const sizeFor = (calls: number) => {
      const source = `local n = 0 ${'n += coroutine.yield() or 1 '.repeat(calls)} assert(n == ${calls})`;
      return codeOf(source).join('').length;
    };
    expect(sizeFor(5000)).toBeLessThan(11 * sizeFor(500));
  });

  it('continues an outermost loop in the very function that it began in', () => {
    const source = `
      local function sum(...)
        local total = 0
        for i = 1, 3 do total += i end
        if total > 0 then
          for i = 1, 3 do
            for j = 1, 2 do total += 10 end
            repeat total += 100 until total % 200 < 100
          end
        end
        while total < 700 do total += 1 end
        return total, ...
      end
      print(sum('a', 'b'))`;
    expect(runLuau(source, { alwaysPause: true })).toBe('700\ta\tb');
    const loopForms = codeOf(source, { alwaysPause: true }).filter((code) =>
      code.includes('function loop$2'),
    );
    expect(loopForms.map((code) => /\+ (10|100)\b/.exec(code)?.[1])).toEqual(['10', '100']);
  });

  it('continues a loop of a long function in a form that is only that loop', () => {
    const source = `${'print() '.repeat(600)} local sum = 0 for i = 1, 100 do sum += i * i end`;
    const pieces = codeOf(source, { alwaysPause: true });
    const [direct, resumed] = pieces.map((code) => /loop0: for [^]*?\n {4}}/.exec(code)?.[0]);
    expect(direct).toContain('+=');
    expect(resumed).toBe(direct);
  });

  it('allocates only the result of an expression on vectors', () => {
    const [, step] = codeOf('local function step(p: vector, v: vector, dt) return p + -v * dt / 2 end');
    expect(step.match(/new Vector/g)).toHaveLength(1);
  });
});

describe('a call that blocks again and again', () => {
  const restForms = (pieces) => pieces.filter((code) => code.includes('function rest$'));

  it('gets a form of its own, which goes on through the loops and blocks that it is in', () => {
    const source = (rounds) => `
      local step = coroutine.wrap(function()
        local sum = 0
        for i = 1, math.huge do
          for j = 1, 4 do
            if j == 2 then continue elseif j == 4 then break end
            local a, b = coroutine.yield(sum)
            sum += a * j + b
          end
          for _ = 1, 50 do sum += 1 end
        end
      end)
      local sum
      for _ = 0, 2 * ${rounds} do sum = step(1, 10) end
      assert(sum == 74 * ${rounds})`;
    expect(restForms(codeOf(source(50)))).toHaveLength(0);
    expect(restForms(codeOf(source(500)))).toHaveLength(1);
    expect(restForms(codeOf(source(500), { alwaysPause: true }))).not.toHaveLength(0);
  });

  it.for([0, 1])('does what it did at first, in random program %i', (seed) => {
    const source = `local function program(...) ${generateProgram(seed)} end for _ = 1, 220 do program() end`;
    const pieces: string[] = [];
    expect(runLuau(source, { room: 0, onCode: (code) => pieces.push(code) })).toBe(runLuau(source));
    expect(restForms(pieces)).not.toHaveLength(0);
  });
});

describe('a time slice ends in', () => {
  it.for([
    ['an empty loop', 'while true do end'],
    ['a loop that continues', 'repeat continue until false'],
    ['recursion with no loop', 'local function f(n) if n > 0 then f(n - 1) f(n - 1) end end f(100)'],
    ['an endless iterator', 'for _ in math.abs, 1 do end'],
    [
      'short loops in a function that makes no calls',
      'local function f() for _ = 1, 9 do end end while true do f() end',
    ],
    [
      'recursion through a metamethod alone',
      'local t t = setmetatable({}, { __index = function(_, n) return n > 0 and t[n - 1] and t[n - 1] or 1 end }) return t[100]',
    ],
    [
      'recursion through __newindex alone',
      'local t t = setmetatable({}, { __newindex = function(_, n) if n > 0 then t[n - 1] = 1 t[n - 1] = 1 end end }) t[100] = 1',
    ],
  ])('%s', ([, source]) => {
    expect(countPauses('', source, 3)).toBe(3);
  });
});

describe('work that V8 hides', () => {
  it('counts the holes that a traversal skips', () => {
    const setup = 'local t = table.create(1e5) t[1e5] = true';
    expect(countPauses(setup, 'for _ = 1, 20 do next(t) end', 10)).toBe(10);
  });

  it.for(['text .. text', '`{text}{text}`', 'text .. 1 .. text'])(
    'asks for the memory of a huge %s',
    (joined) => {
      const asked: number[] = [];
      const source = `local text = ... or ('x'):rep(3e6) print(#(${joined}) // 1e6)`;
      expect(runLuau(source, { host: { reserve: (bytes) => void asked.push(bytes) } })).toBe('6');
      expect(asked.at(-1)).toBeGreaterThanOrEqual(6e6);
    },
  );

  it.for([undefined, 2 ** 28])(
    'copies a huge string only now and then while a loop appends to it (limit: %s)',
    (memoryLimit) => {
      const asked: number[] = [];
      const host = { memoryLimit, reserve: (bytes) => void asked.push(bytes) };
      const source = "local s, line = '', ('x'):rep(99) for _ = 1, 1e5 do s ..= line .. '\\n' end print(#s)";
      expect(runLuau(source, { host })).toBe('10000000');
      expect(asked.length).toBeLessThan(100);
      expect(asked.at(-1)).toBeGreaterThan(1e7 / 1.125);
    },
  );

  it.for([99, 100, 150])('and while it appends %i bytes to another in turns', (width) => {
    let copies = 0;
    const source = `local a, b, one, other = '', '', ('x'):rep(100), ('y'):rep(${width})
      for _ = 1, 2e4 do a ..= one b ..= other end print(#a)`;
    expect(runLuau(source, { host: { memoryLimit: 2 ** 28, reserve: () => void copies++ } })).toBe('2000000');
    expect(copies).toBeLessThan(200);
  });
});

describe('a program at the limits of the syntax', () => {
  const chain = MAX_TREE_DEPTH - 20;
  const nesting = MAX_NESTING / 2 - 10;
  const prelude =
    'local t = { n = 1 } t.t = t function t:m() return self end local function one() return 1 end ';

  it.for([
    ['a sum', `print(t.n${' + t.n'.repeat(chain)})`, `${chain + 1}`],
    ['a sum of calls', `print(0${' + one()'.repeat(chain)})`, `${chain}`],
    ['fields', `print(t${'.t'.repeat(chain)}.n)`, '1'],
    ['methods', `print(t${':m()'.repeat(chain)}.n)`, '1'],
    ['alternatives', `print(t.x${' or t.x'.repeat(chain)} or 2)`, '2'],
    ['conditions', `if t.x${' and t.n or t.x'.repeat(chain / 2)} then else print(3) end`, '3'],
    ['a concatenation', `print(#(t.n${' .. t.n'.repeat(chain)}))`, `${chain + 1}`],
    ['if-expressions', `print(if t.x then 0${' elseif t.x then 0'.repeat(chain)} else 4)`, '4'],
    ['elseif', `if t.x then${' elseif t.x then'.repeat(5000)} else print(5) end`, '5'],
    ['loops', `${'for _ = 1, 1 do '.repeat(nesting)} print(one()) ${'end '.repeat(nesting)}`, '1'],
    ['tables', `print(#${'{ one(), '.repeat(nesting)}${'}'.repeat(nesting)})`, '2'],
    ['a long list', `print(#{ ${'one(), '.repeat(20_000)} })`, '20000'],
    [
      'many names',
      `print(({ ${Array.from({ length: 70_000 }, (_, i) => `k${i} = ${i}`)} }).k69999)`,
      '69999',
    ],
  ])('runs and resumes: %s', ([, source, printed]) => {
    expect(runLuau(prelude + source)).toBe(printed);
    expect(runLuau(prelude + source, { room: 0 })).toBe(printed);
  });

  it('is refused if one function needs too many values at once', () => {
    const source = `${prelude} ${`print(${'one(), '.repeat(200)}`.repeat(6)} 0 ${')'.repeat(6)}`;
    expect(runLuau(source)).toMatch(/^error: test:1: function holds more than 1000 values/);
  });
});

describe("a script's text stays text", () => {
  const WORDS = [
    '__proto__',
    'constructor',
    'prototype',
    'toString',
    'valueOf',
    'length',
    'this',
    'arguments',
  ];
  const OURS = [
    'call',
    'next',
    'self',
    'env',
    'at',
    'v0',
    's0',
    'fields',
    'array',
    'meta',
    'imports',
    'eval',
  ];
  const PUNCTUATION = [
    '"',
    "'",
    '`',
    '${',
    '\\',
    '*/',
    '//',
    '\n',
    '\r',
    '\0',
    '\xe2\x80\xa8',
    '</script>',
    ');',
  ];
  const name = fc.constantFrom(...WORDS, ...OURS);
  const text = fc.array(fc.constantFrom(...WORDS, ...PUNCTUATION, '$1', '$&')).map((parts) => parts.join(''));

  it('as a string, a key or a chunk name', () => {
    const property = fc.property(text, text, (value, chunkName) => {
      const quoted = literal(value);
      const source = `local t = { [${quoted}] = ${quoted} } t[${quoted}] ..= \`{${quoted}}\` print(next(t)) error('!')`;
      expect(runLuau(source, { name: chunkName, room: 0 })).toBe(
        `${value}\t${value}${value}\nerror: ${chunkName}:1: !`,
      );
    });
    fc.assert(property, { seed: 735, numRuns: 200 });
  });

  it('as the name of a local, a global, a field or a method', () => {
    const property = fc.property(name, name, (first, second) => {
      const source = `
        local t = {}
        print(t.${first}, ('').${first}, (pcall(function() return (1).${first} end)))
        function t:${first}(${second}) return ${second} end
        ${second} = 1
        local function ${first}(...) return t:${first}(...) + _G.${second} end
        print(${first}(2))`;
      expect(runLuau(source)).toBe('nil\tnil\tfalse\n3');
    });
    fc.assert(property, { seed: 735, numRuns: 200 });
  });
});

describe('a function that is too long for V8 to optimize', () => {
  const padding = 'count += 1 '.repeat(700);

  it('has fast paths only in its loops', () => {
    const [main] = codeOf(`count = 0 ${padding} for i = 1, 2 do count += i end`);
    expect(main.match(/env\.fields/g)).toHaveLength(2);
  });

  it('does what a short one does', () => {
    for (let seed = 0; seed < 8; seed++) {
      const program = generateProgram(seed);
      expect(runLuau(`${'do end '.repeat(700)} ${program}`)).toBe(runLuau(program));
    }
  });
});
