--!strict
-- Lets a function take its arguments by position, `f(1, nil, 3)`, or in one table, `f{1, c = 3}`.
-- Invariant: the caller's table is never changed.

local function listNames(names: string | { string }): { string }
    if type(names) == 'table' then
        return names
    elseif type(names) ~= 'string' then
        error(`invalid argument #1 to 'mapargs' (string or table expected, got {typeof(names)})`, 3)
    end
    local list = {}
    for name in string.gmatch(names, '[^,%s]+') do
        table.insert(list, name)
    end
    return list
end

-- Returns the arguments by name. Positions past the last name are ignored, as in any call.
local function mapargs(names: string | { string }, ...: any): { [string]: any }
    local list = listNames(names)
    local given: { [any]: any } = if select('#', ...) == 1 and type((...)) == 'table' then ... else { ... }
    local mapped = {}
    for position, name in list do
        mapped[name] = rawget(given, position)
    end
    for key, value in next, given do
        if type(key) == 'number' then
            continue
        end
        -- Level 3 is whoever called the function that uses mapargs.
        if not table.find(list, key) then
            error(`unknown keyword argument '{key}' (expected {table.concat(list, ', ')})`, 3)
        elseif mapped[key] ~= nil then
            error(`argument '{key}' is given both by position and by keyword`, 3)
        end
        mapped[key] = value
    end
    return mapped
end

return mapargs
