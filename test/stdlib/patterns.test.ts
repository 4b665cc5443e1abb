import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { execute, runLuau } from '../support/run-luau.js';
import { itPrints, SEEDED } from '../support/luau-examples.js';

describe('patterns', () => {
  itPrints(
    'find text, plainly or not',
    `
    print(('a.b'):find('.', 1, true)) --> 2 2
    print(('key = 12'):find('(%w+)%s*=%s*()')) --> 1 6 key 7
    print(('abc'):find('', 4), ('abc'):find('', 5), ('abc'):find('b', -1), ('a)'):find(')')) --> 4 nil nil 2 2
    print((('ab'):rep(50) .. 'c'):find(('ab'):rep(40) .. 'c', 1, true)) --> 21 101
  `,
  );

  itPrints(
    'have sets, balances, frontiers and back references',
    String.raw`
    print(('x-]^y'):match('[]^-]+'), ('\200a'):match('%A') == '\200', ('a\0'):find('%z')) --> -]^ true 2 2
    print(('f(a(b)c)d)'):match('%b()'), ('THE (quick) fox'):match('%f[%l]%a+')) --> (a(b)c) quick
    print(([[say "it's" now]]):match('(["\'])(.-)%1')) --> " it's
    print(('  padded text '):match('^%s*(.-)%s*$'), ('a$b'):match('a$b')) --> padded text a$b
  `,
  );

  itPrints(
    'report a fault only when matching reaches it',
    `
    try(string.find, 'a', 'b[') --> nil
    try(string.find, 'b', 'b[') --> malformed pattern (missing ']')
    try(string.find, 'a', 'a%') --> malformed pattern (ends with '%')
    try(string.find, 'a', '(a') --> unfinished capture
    try(string.match, 'a', 'a)') --> invalid pattern capture
    try(string.find, 'a', '(a%1)') --> invalid capture index %1
    try(string.find, 'a', '%fa') --> missing '[' after '%f' in pattern
    try(string.find, 'a', ('()'):rep(33)) --> too many captures
    try(string.find, ('a'):rep(200), ('a?'):rep(200)) --> pattern too complex
  `,
  );

  itPrints(
    'iterate, with empty matches and no anchor',
    `
    local found = {}
    for word in ('ab  c'):gmatch('%a*') do table.insert(found, '<' .. word .. '>') end
    print(table.concat(found)) --> <ab><><><c><>
    print(('a^b'):gmatch('^(.)')()) --> b
  `,
  );

  itPrints(
    'replace from a template, a table or a function',
    `
    print(('a=1, b=2'):gsub('(%w)=(%w)', '%2%%%1[%0]')) --> 1%a[a=1], 2%b[b=2] 2
    print(('abc'):gsub('', '-', 3)) --> -a-b-c 3
    print(('aaa'):gsub('^a', 7)) --> 7aa 1
    print(('abc'):gsub('.', setmetatable({ a = 1, b = false }, { __index = function(_, key) return key:rep(2) end }))) --> 1bcc 3
    print(('ab cd'):gsub('(%a)(%a)', function(x, y) return (y .. x):gsub('%a', string.upper) end)) --> BA DC 2
    try(string.gsub, 'a', 'a', '%2') --> invalid capture index
    try(string.gsub, 'a', 'a', '%') --> invalid use of '%' in replacement string
    try(string.gsub, 'a', 'a', { a = {} }) --> invalid replacement value (a table)
    try(function() string.gsub('a', 'a', string.rep) end) --> missing argument #2 to 'rep' (number expected)
    try(coroutine.wrap(string.gsub), 'a', 'a', coroutine.yield) --> attempt to yield across metamethod/C-call boundary
  `,
  );

  itPrints(
    'split',
    `
    print(table.concat(('a,,b,'):split(), '|'), #(''):split(), #(''):split(''), #('abc'):split('')) --> a||b| 1 0 3
    local long = ('-'):rep(100)
    print(table.concat(('a' .. long .. 'b' .. long):split(long), '|'), #('x,'):rep(9000):split()) --> a|b| 9001
  `,
  );

  itPrints(
    'match across runs of millions of bytes',
    `
    local text = ('a'):rep(5e6) .. 'bca'
    print(text:find('^a*()b')) --> 1 5000001 5000001
    print(text:find('^a*()aab')) --> 1 5000001 4999999
    print(text:find('^.-c'), text:find('[bc]'), text:find('ab', 1, true)) --> 1 5000001 5000000 5000001
    print(('b' .. text):find('^.*()ba')) --> 1 2 1
  `,
  );

  it('keep apart the searches of scripts that take turns', () => {
    const lines: string[] = [];
    let runs = [1, 2].map((n) => {
      const source = `print((('a'):rep(${n * 5000}) .. '!'):match('^()a*()aa!', ${n}))`;
      return execute(source, (line) => lines.push(line), { alwaysPause: true });
    });
    while (runs.length > 0) runs = runs.filter((run) => !run.next().done);
    expect(lines.sort()).toEqual(['1\t4999', '2\t9999']);
  });

  it('agree with the regular expressions that say the same', () => {
    const single = fc.constantFrom(
      ['a', 'a'],
      ['b', 'b'],
      ['.', '.'],
      ['%d', '\\d'],
      ['[^a]', '[^a]'],
      ['[a1]', '[a1]'],
    );
    const quantifier = fc.constantFrom(['', ''], ['*', '*'], ['+', '+'], ['-', '*?'], ['?', '?']);
    const items = fc.array(fc.tuple(single, quantifier, fc.boolean()), { minLength: 1, maxLength: 5 });
    const subjects = fc.string({ unit: fc.constantFrom('a', 'b', '1'), maxLength: 12 });
    const property = fc.property(
      items,
      fc.boolean(),
      fc.boolean(),
      subjects,
      (parts, isFirst, isLast, subject) => {
        const write = (side: number) => {
          const body = parts.map(([set, times, isKept]) =>
            isKept ? `(${set[side]}${times[side]})` : set[side] + times[side],
          );
          return (isFirst ? '^' : '') + body.join('') + (isLast ? '$' : '');
        };
        const match = new RegExp(write(1)).exec(subject);
        const expected = match
          ? [match.index + 1, match.index + match[0].length, ...match.slice(1)].join('\t')
          : 'nil';
        expect(runLuau(`print(string.find('${subject}', '${write(0)}'))`)).toBe(expected);
      },
    );
    fc.assert(property, { ...SEEDED, numRuns: 1000 });
  });
});
