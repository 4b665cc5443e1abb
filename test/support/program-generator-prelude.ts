// The start of every generated program: how it prints, and a variable of each kind.
// Invariant: nothing printed depends on an address, the chunk's name or the order of `next`.

export const PRELUDE = `
local chunkName = string.match(select(2, pcall(function() error('') end)), '^(.*):%d+: $')
local fuel, hook, trace, events = 0, nil, {}, 0
local Logger = {}

local function show(value)
    if type(value) == 'string' then
        return "'" .. string.sub(table.concat(string.split(value, chunkName), ''), 1, 90) .. "'"
    elseif type(value) == 'function' or type(value) == 'thread' then
        return type(value)
    elseif type(value) ~= 'table' or getmetatable(value) == Logger then
        return tostring(value)
    end
    local items = {}
    for key, item in next, value do
        table.insert(items, show(if key == 0 then 0 else key) .. '=' .. show(item))
    end
    table.sort(items)
    return '{' .. table.concat(items, ' ') .. '}'
end

local function showAll(...)
    local items = table.pack(...)
    for index = 1, items.n do items[index] = show(items[index]) end
    return table.concat(items, ' ')
end

local function out(...)
    print(showAll(...), table.concat(trace, '; '))
    table.clear(trace)
end

-- Shows when it was called, and may change a variable in the middle of an expression.
local function note(...)
    events += 1
    table.insert(trace, showAll(...))
    if hook then hook() end
    return ...
end

for _, event in { 'add', 'sub', 'mul', 'div', 'idiv', 'mod', 'pow', 'unm', 'len', 'index', 'newindex' } do
    Logger['__' .. event] = function(...) note(event, ...) return events % 7 - 2, 'extra' end
end
for _, event in { 'eq', 'lt', 'le' } do
    Logger['__' .. event] = function(...) note(event, ...) return if events % 3 == 0 then nil else events % 2 end
end
function Logger.__concat(...) note('concat', ...) return 'c' .. events % 10 end
function Logger.__call(self, ...) note('call', self, ...) return events % 5, ... end
function Logger.__iter(self) note('iter', self) return ipairs({ 7, 'eight', false }) end
function Logger.__tostring(self) return rawget(self, 'name') end
local function logger(name) return setmetatable({ name = name }, Logger) end

local Base = { scale = 2, tag = 'base' }
Base.__index = Base
function Base:add(amount) self.count += amount return self end
function Base:get() return self.count * self.scale end
function Base:all(...) return self.tag, self.count, ... end
local Derived = setmetatable({ tag = 'derived' }, Base)
Derived.__index = Derived
function Derived:get() return Base.get(self) + 1 end
local Computed = { __index = function(_, key) return Derived[note(key)] end }

-- Both take varargs so that Luau never inlines them, which would change what a level means.
local function raise(...) error(...) end
local function relay(...) raise(...) end

local frozen = table.freeze({ 1, 2, x = 3 })
local number, integer, text, flag, mixed, any = 1.5, 3, 'abc', true, '10', nil
local point, object, list, map = vector.create(1, 2, 3), logger('A'), { 3, 1, 2 }, { x = 1 }
local instance = setmetatable({ count = 0 }, Derived)
local function numberFunction(amount) number += 1 return amount end
local function valuesFunction(...) any = ... return ... end
globalNumber, globalAny, globalMap = 2, 'g', {}
`;

export const PRELUDE_VARIABLES = [
  'globalNumber:number',
  'globalAny:any',
  'globalMap:map',
  'number:number',
  'integer:integer',
  'text:string',
  'flag:boolean',
  'mixed:mixed',
  'any:any',
  'point:vector',
  'object:object',
  'list:list',
  'map:map',
  'instance:instance',
  'numberFunction:numberFunction!',
  'valuesFunction:valuesFunction!',
];
