// The expressions of generated programs, by the kind of value they give.
// Invariants: only the `protected` templates can fail. Of a built-in's arguments, only the first that is
// not a literal has side effects, since Luau's optimization levels read a local argument at different times.
// Luau's inlining also moves such reads, and the lines of errors. It leaves vararg functions alone, so the
// functions that are called in place are vararg, and so is `note`, which wraps the operands that may fail.

/** What is true of the place being filled in. */
export type Feature = 'loop' | 'vararg' | 'returnsNumber' | 'returnsValues' | 'protected' | 'coroutine';

/** Templates that end the recursion, those that go on, and those that need a feature. */
export type Rules = { leaves: string[]; branches?: string[] } & { [feature in Feature]?: string[] };

/** One template for each line. */
function lines(text: string): string[] {
  return text.trim().split(/\n\s*/);
}

function words(text: string): Rules {
  return { leaves: text.trim().split(/\s+/) };
}

export const EXPRESSIONS: Record<string, Rules> = {
  // Not `^`, nor `math.sin` and its like: their last digit differs between math libraries.
  arithmetic: words('+ + - - * * / // %'),
  order: words('< <= > >='),
  equality: words('== ~='),
  field: words('x x y z w next'),
  small: words('0 1 1 2 2 3 4 5 (-1) (-2)'),
  count: words('0 1 2 3'),
  shift: words('0 1 4 8 16 31 32 33 (-1) (-32)'),
  step: words('1 1 2 0.75 1.5 3 math.huge'),
  integerLiteral: words(
    '0 1 2 3 7 10 255 256 (-1) (-7) 0x7fffffff 0x80000000 0xffffffff (-2147483648) 0x100000001',
  ),
  oddNumber: words(
    '0.5 (-0.5) 0.1 2.5 (-2.5) 3.75 (-0) (-0) (0/0) (1/0) (-1/0) 1e15 1e21 1e308 5e-324 (2^53) math.pi',
  ),
  numericString: { leaves: ["'10'", "'0x10'", "' 5 '", "'1e2'", "'-0'", "'.5'", "'-3'", "'1'"] },
  stringLiteral: words(
    String.raw`'' 'a' 'x' 'abc' 'Hello' 'a,b,,c' '1' '%d' '\0z' '\u{e9}' '"\\' '__proto__' 'length'`,
  ),

  /** A whole number, small enough that `bit32` and `%d` are exact. */
  integer: {
    leaves: ['<integerLiteral>', '<small>', '<get integer>', '<get integer>', '#<get list>'],
    branches: lines(`
      (<integer> + <integer>)
      (<integer> - <integer>)
      (<integer> * <small>)
      (<integer> % 7)
      (<integer> % -3)
      (<integer> // 2)
      (- <integer>)
      (#<string>)
      (#<object>)
      bit32.band(<integer>, <plainInteger>)
      bit32.band(0xff, <integer>)
      bit32.bor(<integer>, <plainInteger>, <plainInteger>)
      bit32.bxor(<integer>, <plainInteger>)
      bit32.bnot(<integer>)
      bit32.bnot(<integer> / 4)
      bit32.lshift(<integer>, <shift>)
      bit32.rshift(<integer>, <shift>)
      bit32.arshift(<integer>, <shift>)
      bit32.lrotate(<integer>, <shift>)
      bit32.rrotate(<integer>, <get integer> % 40)
      bit32.extract(<integer>, <count>, 5)
      bit32.replace(<integer>, <plainInteger>, <count>, 8)
      bit32.countlz(<integer>)
      bit32.countrz(<integer>)
      bit32.byteswap(<integer>)
      bit32.bor(<numericString>, 1)
      (string.byte(<string>, <small>) or 0)
      (string.find(<string>, <stringLiteral>, 1, true) or -1)
      (table.find(<list>, <plainNumber>) or 0)
      string.len(<string>)
      rawlen(<list>)
      select('#', <values>)
      (if <condition> then <integer> else <integer>)`),
    vararg: ["select('#', ...)", "select('#', ..., ...)"],
  },
  plainInteger: { leaves: ['<integerLiteral>', '<get integer>'] },

  number: {
    leaves: ['<oddNumber>', '<small>', '<plainInteger>', '<get number>', '<get number>', '<get number>'],
    branches: lines(`
      <integer>
      <integer>
      (<number> <arithmetic> <number>)
      (<number> <arithmetic> <number>)
      (<number> <arithmetic> <number> <arithmetic> <number>)
      (<mixed> <arithmetic> <mixed>)
      (<mixed> <arithmetic> <number>)
      (<small> <arithmetic> <mixed>)
      (<get number> <arithmetic> <get numberFunction>(<number>))
      (<get mixed> <arithmetic> <object> <arithmetic> <get number>)
      (<object> <arithmetic> <any>)
      (<any> <arithmetic> <object>)
      (<object> ^ <any>)
      (<small> ^ <count>)
      (- <number>)
      (- <mixed>)
      math.abs(<number>)
      math.floor(<number>)
      math.ceil(<number>)
      math.round(<number>)
      math.sqrt(<number>)
      math.sign(<number>)
      math.floor(<numericString>)
      math.min(<number>, <plainNumber>)
      math.max(<number>, <plainNumber>, <plainNumber>)
      math.max(<small>, table.unpack(<list>))
      math.clamp(<number>, -2, 5)
      math.fmod(<number>, <plainNumber>)
      (math.modf(<number>))
      (tonumber(<any>) or <number>)
      (<list>[<index>] or <number>)
      <object>.<field>
      <object>[<any>]
      <vector>.x
      <vector>.Z
      <get numberFunction>(<number>, <values>)
      <get numberFunction>(<number>)
      <instance>:get()
      <instance>:add(<number>):get()
      <instance>.count
      (note(<number>))
      (<object>(<values>))
      (<condition> and <number> or <number>)
      (if <condition> then <number> elseif <condition> then <number> else <number>)
      (if type(<get any as v>) == 'number' then $v else <number>)
      (function(...) <set number> = <number> return <number> end)()
      (function() <set mixed> = <mixed> return <plainNumber> end)()
      (<number> :: number)`),
    protected: lines(`
      (<scalar> <arithmetic> <plainNumber>)
      (note(<number>) <arithmetic> <scalar>)
      (- <scalar>)
      (#<scalar>)
      math.floor(<any>)
      math.max(<plainNumber>, <get any>)
      math.clamp(<number>, <small>, <small>)
      bit32.extract(<integer>, <shift>)
      assert(tonumber(<any>))`),
    vararg: ['(tonumber((...)) or 0)'],
    coroutine: ['(tonumber((coroutine.yield(<values>))) or 0)'],
  },
  plainNumber: {
    leaves: ['<oddNumber>', '<small>', '<get number>', '<get integer>'],
    branches: ['(<plainNumber> <arithmetic> <plainNumber>)'],
  },
  index: { leaves: ['<small>', '<small>', '1.5', '#<get list>', '<get integer>', '<get number>'] },

  /** Of any type that arithmetic turns into a number. */
  mixed: {
    leaves: ['<get mixed>', '<get mixed>', '<get mixed>', '<numericString>', '<get object>', '<small>'],
    branches: [
      '<number>',
      '<object>',
      '(if <condition> then <mixed> else <mixed>)',
      '(<condition> and <mixed> or <mixed>)',
    ],
  },

  /** At most one part of a string is unbounded, so that none doubles in a loop. */
  string: {
    leaves: ['<stringLiteral>', '<numericString>', '<get string>', '<get string>'],
    branches: [
      '`{<string>}|{<scalar> ~= nil}%`',
      '`<{<number>}> {<object>}\\{{<boolean>}`',
      '`{<mixed>}{<vector>}{<short>}`',
      ...lines(`
        <short>
        (<string> .. <short>)
        (<number> .. <string>)
        (<short> .. <number> .. <string>)
        (<short> .. <mixed> .. <number> .. <mixed>)
        ((<object> .. <any>) .. <string>)
        (<any> .. <object>)
        (<string>):upper()
        (<string>):reverse()
        string.lower(<string>)
        string.rep(<short>, <small>)
        string.format('%d %5s|%x', <integer>, <short>, <integer> % 4096)
        (string.gsub(<string>, '[a1]', { a = 'b' }))
        (string.gsub(<short>, '%w', function(letter) return note(letter):upper() end))
        (string.match(<string>, '%a+') or 'none')
        tostring(<any>)
        (if <condition> then <string> else <string>)`),
    ],
    protected: [
      "(<scalar> .. '')",
      '(<short> .. <scalar> .. <stringLiteral>)',
      'string.char(<integer>)',
      'string.sub(<scalar>, 2)',
    ],
  },
  short: {
    leaves: ['<stringLiteral>', '<numericString>'],
    branches: lines(`
      string.sub(<string>, <small>, <small>)
      string.sub(<number>, 1, 4)
      (<string>):sub(-4)
      string.char(<integer> % 26 + 97, 33)
      type(<any>)
      typeof(<any>)
      tostring(<number>)
      table.concat(<list>, ','):sub(1, 12)
      <instance>.tag`),
  },

  boolean: {
    leaves: ['true', 'false', '<get boolean>', '(<plainNumber> <order> <plainNumber>)'],
    branches: lines(`
      (<number> <order> <number>)
      (not (<number> <order> <number>))
      (<integer> % 2 == 0)
      (<number> <equality> <number>)
      (<string> <order> <string>)
      (<object> <order> <object>)
      (<object> <equality> <object>)
      (<any> <equality> <any>)
      (<any> <equality> nil)
      (<get any as v> <equality> $v)
      (<vector> <equality> <vector>)
      (<get list> <equality> <get list>)
      (type(<any>) <equality> 'number')
      (typeof(<mixed>) <equality> 'string')
      (not <any>)
      (<boolean> and <boolean>)
      (<boolean> or <boolean> and not <boolean>)
      (next(<map>) == nil)
      rawequal(<any>, <get any>)
      bit32.btest(<integer>, <plainInteger>)`),
    protected: ['(<suspect> <order> <suspect>)', '(<get mixed> <order> <plainNumber>)'],
  },
  condition: {
    leaves: ['<boolean>', '<boolean>', '<get any>'],
    branches: [
      '<boolean>',
      '<boolean>',
      '<any>',
      '(<condition> and <condition>)',
      '(<condition> or <condition>)',
    ],
  },

  vector: {
    leaves: ['<get vector>', '<get vector>', 'vector.create(<small>, 0.1, <small>)', 'vector.one'],
    branches: lines(`
      vector.create(<number>, <plainNumber>, <plainNumber>)
      (<vector> + <vector>)
      (<vector> - <vector>)
      (<vector> * <vector>)
      (<vector> * <number>)
      (<number> * <vector>)
      (<vector> / <number>)
      (<vector> // 2)
      (- <vector>)
      vector.floor(<vector>)
      vector.abs(<vector>)`),
  },

  /** A table whose metamethods all log. */
  object: { leaves: ['<get object>', '<get object>', "logger('$o')"] },
  instance: {
    leaves: ['<get instance>'],
    branches: lines(`
      <get instance>
      setmetatable({ count = <number> }, Base)
      setmetatable({ count = <number> }, Derived)
      setmetatable({ scale = <small>, count = <number> }, Derived)
      setmetatable({ count = <number> }, Computed)
      setmetatable({ count = <number> }, { __index = setmetatable({ tag = 'own' }, Derived) })`),
  },

  /** Numbers, with no holes. */
  list: {
    leaves: ['<get list>', '<get list>', '<get list>', '({})', '({ <small>, <oddNumber>, <small> })'],
    branches: lines(`
      <get list>
      ({ <number>, <number>, <number> })
      ({ <number>, table.unpack(<get list as l>, 1, math.min(#$l, 3)) })
      ({ string.byte(<short>, 1, 4) })
      table.create(<count>, <number>)
      table.clone(<list>)`),
  },

  /** Any keys, holes included, so its length is never taken. */
  map: {
    leaves: ['<get map>', '<get map>', '<get map>', '({})', '({ x = <small>, y = <oddNumber> })'],
    branches: lines(`
      <get map>
      ({ x = <any>, y = <any> })
      ({ y = <any>, x = <any>, z = <any> })
      ({ <any>, w = <any>, <values> })
      ({ [<key>] = <any>, x = <any>, [<key>] = <any> })
      ({ <values> })
      table.pack(<values>)
      table.clone(<map>)
      setmetatable({}, { __index = { x = <any>, [1] = <any> } })
      setmetatable({ y = <any> }, { __newindex = function(self, key, value) rawset(self, note(key), value) end })`),
    vararg: ['({ ... })', '({ ..., <any> })', '({ <any>, ... })', 'table.pack(...)'],
  },
  key: {
    leaves: [
      "'<field>'",
      "'<field>'",
      '<small>',
      '<small>',
      '1.5',
      '(-0)',
      'true',
      '<stringLiteral>',
      '(2^31)',
    ],
    branches: [
      '<integer>',
      '<short>',
      '<boolean>',
      '(<integer> % 8 / 2)',
      '(<get integer> % 5)',
      '<object>',
      'vector.one',
    ],
  },

  /** Anything on which arithmetic either fails or gives a number. */
  scalar: {
    leaves: ['nil', '<get boolean>', '<get mixed>', '<stringLiteral>', '<get number>'].map(
      (each) => `(${each})`,
    ),
  },

  /** An `any` for an operation that may fail. */
  suspect: { leaves: ['<get any>', '<get mixed>'], branches: ['<get any>', '(note(<any>))'] },

  /** Anything but a table that has an address to show. */
  any: {
    leaves: [
      '<get any>',
      '<get any>',
      '<get any>',
      'nil',
      'false',
      '<get mixed>',
      '<plainNumber>',
      '<stringLiteral>',
    ],
    branches: lines(`
      <number>
      <number>
      <string>
      <boolean>
      <vector>
      <mixed>
      <map>.<field>
      <get map>.<field>
      <map>[<key>]
      <get map>[<any>]
      <list>[<index>]
      rawget(<map>, '<field>')
      frozen[<key>]
      (table.remove(<get list>))
      (<any> and <any>)
      (<any> or <any>)
      (<any> and <any> or <any>)
      (if <condition> then <any> else <any>)
      (<call>)
      (function(...) <set any> = <any> return <any> end)()`),
    protected: [
      '(<suspect> <arithmetic> <suspect>)',
      '<suspect>.x',
      '<suspect>[note(<key>)]',
      '(<suspect>(<values>))',
      '((<scalar>):<field>())',
    ],
    vararg: ['(...)', '(select(2, nil, ...))', '(select(<count> + 1, ...))'],
    coroutine: ['(coroutine.yield(<any>))'],
  },

  /** A call with any number of results. */
  call: {
    leaves: ['<get valuesFunction>()', '<get valuesFunction>(<get any>, <small>)'],
    branches: lines(`
      <get valuesFunction>(<values>)
      <get valuesFunction>(<values>)
      note(<values>)
      <get object>(<values>)
      <get instance>:all(<values>)
      select(2, <get any>, <get any>, <get number>)
      select(-1, 0, <values>)
      table.unpack(<map>, <small>, 3)
      string.byte(<short>, 1, <small>)
      string.find(<string>, '(%a)(%a?)')
      math.modf(<number>)
      pcall(note, <values>)`),
    vararg: ['<get valuesFunction>(...)', 'select(2, 0, ...)', 'note(<any>, ...)'],
    coroutine: ['coroutine.yield(<values>)', 'coroutine.yield()', 'pcall(coroutine.yield, <values>)'],
  },
  values: {
    leaves: ['<any>', '<any>, <any>', '<call>'],
    branches: ['<any>', '<call>', '<any>, <values>', '<call>, <any>', '<any>, <any>, <call>'],
    vararg: ['...', '<any>, ...', '..., <any>'],
  },
};
