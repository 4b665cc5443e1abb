// The statements of generated programs.
// Invariants: a loop makes a handful of turns, a function that has a body pays `fuel` for each call, a list
// never has a hole, and a statement that can fail is on one line, where every Luau reports it.

import type { Rules } from './program-generator-expressions.js';

/** Each line at the margin starts a template, unless it closes a block or starts with `|`. */
function templates(text: string): string[] {
  const dedented = text.trim().replaceAll('\n    ', '\n');
  return dedented.split(/\n(?! |end|else|until|\|)/).map((template) => template.replaceAll('\n| ', '\n'));
}

const DECLARATIONS = templates(`
    local $n = <number> <declare $n:number>
    local $n: number = <number> <declare $n:number>
    local $n = <plainNumber> <declare $n:number!>
    const $n = <oddNumber> <declare $n:number!>
    local $i = <integer> % 65536 <declare $i:integer>
    local $i = <integerLiteral> <declare $i:integer>
    local $s = <string> <declare $s:string>
    local $b = <boolean> <declare $b:boolean>
    local $m = <mixed> <declare $m:mixed>
    local $m = <small> <declare $m:mixed>
    local $v = <vector> <declare $v:vector>
    local $o = <object> <declare $o:object>
    local $l = <list> <declare $l:list>
    local $t = <map> <declare $t:map>
    local $c = <instance> <declare $c:instance>
    local $a <declare $a:any>
    local $a = <number> <declare $a:any>
    local $a, $b, $c = <values> <declare $a:any $b:any $c:any>
    local $n, $a = <number>, <values> <declare $n:number $a:any>
    local <set number as n> = $n + <number>
    local function $f(x) <set number> += 1 return x end <declare $f:numberFunction!>
    local function $f(x) <set mixed> = <numericString> return x * <plainNumber> end <declare $f:numberFunction!>
    local function $f(a, b) return b, a end <declare $f:valuesFunction!>
    local function $f() <set any> = <stringLiteral> end <declare $f:valuesFunction!>`);

const ASSIGNMENTS = templates(`
    <set number> = <number>
    <set number> = <number>
    <set number> <arithmetic>= <mixed>
    <set number> += <get numberFunction>(<number>)
    <set integer> = <integer> % 1000003
    <set integer> = bit32.bxor(<integer>, <plainInteger>)
    <set integer> += <small>
    <set string> = <string>
    <set string> ..= <short> .. <number>
    <set boolean> = <boolean>
    <set mixed> = <mixed>
    <set mixed> = <mixed>
    <set mixed> <arithmetic>= <mixed>
    <set any> = <any>
    <set any> = <any>
    <set any as a> = $a or <any>
    <set any as a> = <any> and $a
    <set vector> = <vector>
    <set vector> *= <number>
    <set object> = <object>
    <set list> = <list>
    <set map> = <map>
    <set instance> = <instance>
    <set number as a>, <set number as b> = $b, $a + $b
    <set any>, <set any>, <set any> = <values>
    <set number>, <set any> = <number>, <any>, <values>
    <set integer as i>, <get map>[$i] = $i + 1, <any>
    <get map>[<set integer as i>], $i = <any>, <small>
    <set map as t>.x, $t, $t.y = <any>, <map>, <any>
    <get object>.x, <set any>, <get object>[<any>] = <values>
    <get map>.<field>, <get map>[<key>] = <values>`);

const TABLE_CHANGES = templates(`
    <get map>.<field> = <any>
    <get map>.<field> = <number>
    <get map>.<field> = nil
    <get map>[<key>] = <any>
    <get map>[<key>] = nil
    <get map as t>.x = (tonumber($t.x) or 0) + 1
    rawset(<get map>, '<field>', <get any>)
    table.clear(<get map>)
    <get object>[<any>] = <any>
    <get object>.<field> <arithmetic>= <mixed>
    <get object>[note(<key>)] ..= <short>
    <get instance>.count <arithmetic>= <number>
    <get instance>.scale = <number>
    <get instance>.scale = nil
    <get instance>:add(<number>)
    setmetatable(<get instance>, if <condition> then Base else Derived)
    Derived.scale = if <condition> then <small> else nil
    function Derived:get() return self.count - <small> end
    Derived.get = nil
    table.insert(<get list>, <plainNumber>)
    table.insert(<get list>, 1, <plainNumber>)
    <get list as l>[#$l + 1] = <plainNumber>
    if #<get list as l> > 0 then $l[#$l] = nil end
    if #<get list as l> > 0 then $l[1] <arithmetic>= <plainNumber> end
    if #<get list as l> > 1 then $l[1], $l[#$l] = $l[#$l], $l[1] end
    if #<get list as l> > 0 then out(table.remove($l, 1)) end
    table.move(<get list as l>, 1, math.min(#$l, 3), #$l + 1)
    for i, x in <get list as l> do $l[i] = if x == x then x + 0 else 0 end table.sort($l, function(a, b) return a > b end)
    for i in <get list as l> do $l[i] = nil end
    for i, x in ipairs(<get list as l>) do note(x) if i % 2 == 0 and #$l < 9 then table.insert($l, i) end end
    for _, x in ipairs(<get list as l>) do note(x) table.remove($l) end
    for _, x in <get list as l> do note(x) table.clear($l) end
    for key in pairs(<get map as t>) do $t[key] = nil end
    for key, x in next, <get map as t> do $t[key] = if type(x) == 'number' then nil else 1 end
    for _ in <get map> do <set integer> += 1 end
    for i = <small>, 12 do <get map>[i] = i % 3 == 0 or nil end
    for i = 9, <small>, -1 do <get map>[i] = i end
    for i = 1, 40 do <get map as t>['k' .. i] = i end for i = 2, 40 do $t['k' .. i] = nil end`);

const EFFECTS = templates(`
    out(<values>)
    out(<values>)
    out(<number>, <number>)
    out(<string>, <boolean>)
    out(<map>, <list>)
    <call>
    out(pcall(function() return <get any> <arithmetic> <get any> end))
    hook = function() <set number> += 1 end
    hook = function() <set mixed>, <set any> = <numericString>, <small> end
    hook = nil
    if type(<set any as a>) == 'number' then $a = $a * 2 .. '' elseif type($a) == 'string' then $a = #$a end
    if type(<set mixed as m>) == 'number' then out($m + <number>, $m, $m - 1) end
    for _ = 1, 3 do <set mixed as m> = if type($m) == 'number' then <numericString> else $m + 1 end
    for i = 1, 300 do <set number as n> = $n / 2 + i % 7 <set integer as k> = bit32.bxor($k * 31, i) end`);

const BRANCHES = templates(`
    if <condition> then
        <block>
    end
    if <condition> then
        <block>
    else
        <block>
    end
    if <condition> then
        <block>
    elseif <condition> then
        <block>
    elseif <condition> then
        <set any> = <any>
    else
        <set mixed> = <mixed>
    end
    do
        local math = setmetatable({ abs = note, floor = math.ceil, max = math.min }, { __index = math })
        local bit32 = setmetatable({ band = bit32.bor, bnot = bit32.countlz }, { __index = bit32 })
        local typeof = function(value) return type(note(value)) .. '?' end
        <block>
    end
    do
        local $floor, $abs = math.floor, math.abs
        for _ = 1, 2 do
            out($floor(<number>), $abs(<number>))
            <loop>
            $floor = <get numberFunction>
        end
    end
    do
        local $original = rawequal
        rawequal = function(...) return not $original(note(...)) end
        <block>
        rawequal = $original
    end`);

const LOOPS = templates(`
    for $i = 1, <count> do
        <loop $i:integer>
    end
    for $i = 3, <count>, -1 do
        <loop $i:integer!>
    end
    for $x = <count>, 3, <step> do
        <loop $x:number>
    end
    for $x = 1, -1.5, -<step> do
        <loop $x:mixed>
    end
    for $x = '1', <integer> % 4, '1' do
        <loop $x:any>
    end
    local $turns = 0
    | for $x = <number>, <number>, <number> do
        $turns += 1
        if $turns > 3 then break end
        <loop $x:number!>
    end
    local $turns = 0
    | while $turns < 3 and <condition> do
        $turns += 1
        <loop $turns:integer!>
    end
    local $turns = 0
    | while true do
        $turns += 1
        if $turns > 2 then break end
        <loop>
    end
    local $turns = 0
    | repeat
        $turns += 1
        local $done = $turns >= 3
        <loop $done:boolean!>
    until $done or <condition>
    for $i, $x in ipairs(<list>) do
        if $i > 3 then break end
        <loop $i:integer $x:number>
    end
    for $i, $x in { <number>, <mixed>, <mixed> } do
        <loop $i:integer $x:mixed>
    end
    for $k, $x in pairs({ <field> = <any> }) do
        <loop $k:string $x:any>
    end
    for $i, $x, $none in <object> do
        <loop $i:integer $x:any $none:any>
    end
    for $word in string.gmatch('one 2 three', '%w+') do
        <loop $word:string>
    end
    for $i, $a, $b in function(limit, i) if i < limit then return i + 1, <any>, <any> end end, <count>, 0 do
        <loop $i:integer $a:any $b:any>
    end
    for $i, $a in coroutine.wrap(function() for i = 1, 2 do coroutine.yield(i, <get any>) end end) do
        <loop $i:integer $a:any>
    end
    local $closures = {}
    | for $i = 1, 3 do
        local $n = <number>
        $closures[$i] = function() $n += $i $i += 1 return $n, $i end
        <loop $i:integer $n:number>
    end
    | for _, closure in $closures do out(closure()) out(closure()) end
    local $closures, $turns = {}, 0
    | repeat
        local $a
        $turns += 1
        table.insert($closures, function(new) local old = $a $a = new return old end)
        <loop $a:any>
    until $closures[1]($turns) == 2 or $turns > 2
    | for _, closure in $closures do out(closure(1), closure()) end`);

const FUNCTIONS = templates(`
    local function $f($n, $a) <declare $f:numberFunction!>
        fuel -= 1
        if fuel < 0 then return $n end
        <numberBody $n:number $a:any>
        return <number>
    end
    | out($f(<number>, <values>))
    local $f = function($a, $b, $c)
        fuel -= 1
        if fuel < 0 then return end
        <valuesBody $a:any $b:any $c:any>
    end <declare $f:valuesFunction!>
    | out($f(<values>))
    local function $f($a, ...) <declare $f:valuesFunction!>
        fuel -= 1
        if fuel < 0 then return ... end
        <varargBody $a:any>
        return ..., $a, ...
    end
    | out($f(<values>))
    local function $counter($n)
        return function(x) $n += x return $n end, function() return $n, <get any> end
    end
    | local $f, $g = $counter(<number>) <declare $f:numberFunction! $g:valuesFunction!>
    local function $descend(depth, ...)
        if depth == 0 then return <get valuesFunction>(...) end
        return depth, ($descend(depth - 1, ...))
    end
    | out($descend(<count> * 40, <values>))`);

const PROTECTED_CALLS = templates(`
    out(pcall(function(...)
        <protectedBody>
    end, <values>))
    out(xpcall(function($a, ...)
        <protectedBody $a:any>
    end, function(problem) return { note(problem), <get any> } end, <values>))`);

const COROUTINES = templates(`
    local $thread = coroutine.create(function($a, ...)
        <coroutineBody $a:any>
    end)
    | for _ = 1, 12 do
        out(coroutine.resume($thread, <values>))
        if coroutine.status($thread) == 'dead' then break end
        <set any>, <set number> = <get mixed>, <plainNumber>
    end
    | out(coroutine.status($thread), coroutine.close($thread))
    local $resume = coroutine.wrap(function(...)
        coroutine.yield(...)
        <coroutineBody>
    end)
    | for $i = 1, 8 do
        if not note(pcall($resume, $i, <get any>)) then break end
    end`);

export const STATEMENTS: Rules = {
  leaves: [
    ...DECLARATIONS,
    ...DECLARATIONS,
    ...ASSIGNMENTS,
    ...ASSIGNMENTS,
    ...TABLE_CHANGES,
    ...EFFECTS,
    ...EFFECTS,
  ],
  branches: [
    ...BRANCHES,
    ...BRANCHES,
    ...LOOPS,
    ...FUNCTIONS,
    ...FUNCTIONS,
    ...PROTECTED_CALLS,
    ...COROUTINES,
  ],
  loop: templates(`
    if <condition> then break end
    if <condition> then continue end
    if <condition> then <set mixed> = <mixed> continue end
    if <condition> then <set any> = <any> break end`),
  returnsNumber: ['if <condition> and <condition> then return <number> end'],
  returnsValues: [
    'if <condition> and <condition> then return <values> end',
    'if <condition> and fuel < 9 then return end',
  ],
  vararg: templates(`
    local $a, $b = ... <declare $a:any $b:any>
    <set any>, <get map>.x = ...
    for i = 1, math.min(select('#', ...), 3) do out((select(i, ...))) end`),
  protected: templates(`
    if <condition> then error(<any>) end
    if <condition> then error({ code = <any> }) end
    if <condition> then error(<short>, 0) end
    if <condition> then raise(<short>, 2) end
    if <condition> then relay(<short>, <count>) end
    assert(<condition>, 'asserted')
    frozen.<field> = <suspect>
    frozen[note(<key>)] = <suspect>
    table.insert(frozen, 1)
    local $t = { x = 1, 2 } for i = 1, 3 do $t.x, $t[1] = i, i if i == 2 then table.freeze($t) end note($t) end
    <get map>[<suspect>] = <suspect>
    local $a = <scalar> $a.<field> = <suspect>
    for _ = <scalar>, 0, 1e308 do break end
    for _ in <scalar> do break end`),
  coroutine: templates(`
    coroutine.yield(<values>)
    <set any>, <set any> = coroutine.yield(<values>)
    <set number> += #{ 1, (coroutine.yield()) or 2 }
    out(pcall(function() error(coroutine.yield(<any>), 0) end))
    out(coroutine.isyieldable(), coroutine.status(coroutine.running()))
    for i, x in function(_, i) if i < 2 then return i + 1, coroutine.yield(i) end end, nil, 0 do out(i, x) end`),
};

/** What the main chunk is made of. */
export const SECTIONS = [
  'do\n    <block>\nend',
  'do\n    <block>\nend',
  'out((function(...)\n    <varargBody>\nend)(<values>))',
  ...PROTECTED_CALLS,
  ...COROUTINES,
];
