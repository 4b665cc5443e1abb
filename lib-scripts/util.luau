--!strict
-- Small helpers for tables, classes and modules.
local requireForScript: (name: string) -> any = require 'script/require'

type Table = { [any]: any }

local util = {}

local function check(position: number, name: string, expected: string, value: any)
    -- A `setdtor` proxy stands for a table.
    if type(value) ~= expected and not (expected == 'table' and type(value) == 'userdata') then
        error(`invalid argument #{position} to '{name}' ({expected} expected, got {typeof(value)})`, 3)
    end
end

-- Whether `value` is among the values of `list`.
function util.contains(list: Table, value: any): boolean
    check(1, 'contains', 'table', list)
    for _, item in pairs(list) do
        if item == value then
            return true
        end
    end
    return false
end

-- The number of entries, whatever their keys.
function util.count(subject: Table): number
    check(1, 'count', 'table', subject)
    local count = 0
    for _ in pairs(subject) do
        count += 1
    end
    return count
end

function util.empty(subject: Table): boolean
    check(1, 'empty', 'table', subject)
    return next(subject) == nil
end

-- `met` holds the pairs of tables already under comparison, which is what ends a cycle.
local function isEqual(a: any, b: any, met: { [Table]: { [Table]: boolean } }): boolean
    if type(a) ~= 'table' or type(b) ~= 'table' or rawequal(a, b) then
        return a == b
    end
    met[a] = met[a] or {}
    if met[a][b] then
        return true
    end
    met[a][b] = true
    for key, value in next, a do
        if not isEqual(value, rawget(b, key), met) then
            return false
        end
    end
    return util.count(a) == util.count(b)
end

-- Compares tables by their contents, at any depth.
function util.equal(a: any, b: any): boolean
    return isEqual(a, b, {})
end

-- `setmetamethods{subject, __call = f}` adds to the metatable of `subject`, or of a new table.
function util.setmetamethods(specification: Table): any
    check(1, 'setmetamethods', 'table', specification)
    if specification[1] ~= nil and specification.table ~= nil then
        error("argument 'table' is given both by position and by keyword", 2)
    end
    local subject: any = specification[1] or specification.table or {}
    local metatable: Table = getmetatable(subject) :: any or {}
    for name, method in specification do
        if name ~= 1 and name ~= 'table' then
            metatable[name] = method
        end
    end
    return setmetatable(subject, metatable)
end

-- Makes `class(...)` call `class:new(...)`, or `constructor(class, ...)`.
function util.classctor(class: Table, constructor: ((...any) -> ...any)?): any
    check(1, 'classctor', 'table', class)
    local function callNew(self: any, ...: any): ...any
        return self:new(...)
    end
    return util.setmetamethods { class, __call = constructor or callNew }
end

-- Makes `module.key` require `path/key` when it is first used.
function util.submoduledir(module: Table, path: string): any
    check(1, 'submoduledir', 'table', module)
    check(2, 'submoduledir', 'string', path)
    local function load(self: Table, key: any): any
        local submodule = requireForScript(`{path}/{key}`)
        rawset(self, key, submodule)
        return submodule
    end
    return util.setmetamethods { module, __index = load }
end

return util
