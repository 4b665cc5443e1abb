--!strict
-- Checks the arguments of the built-in modules' functions, in the words of Luau's own library.
-- Invariant: an error names the script's line, since positions pass over built-in modules.
local core = require 'scheduler/core'
local kernel = require 'kernel'

local checks = {}

function checks.refuse(position: number, name: string, expected: string, value: any): never
    local found = if type(value) == 'number' then tostring(value) else typeof(value)
    error(`invalid argument #{position} to '{name}' ({expected} expected, got {found})`)
end

function checks.string(position: number, name: string, value: any)
    if type(value) ~= 'string' then
        checks.refuse(position, name, 'string', value)
    end
end

function checks.table(position: number, name: string, value: any)
    if type(value) ~= 'table' then
        checks.refuse(position, name, 'table', value)
    end
end

function checks.callable(position: number, name: string, value: any)
    if not kernel.isCallable(value) then
        checks.refuse(position, name, 'function', value)
    end
end

function checks.seconds(position: number, name: string, value: any)
    -- Written so that NaN fails too.
    if not (type(value) == 'number' and value >= 0) then
        checks.refuse(position, name, 'number of seconds from 0 up', value)
    end
end

function checks.count(position: number, name: string, value: any, lowest: number)
    if not (type(value) == 'number' and value >= lowest and value == math.floor(value)) then
        checks.refuse(position, name, `whole number from {lowest} up`, value)
    end
end

function checks.request(name: string, pump: any, data: any)
    if type(pump) ~= 'string' then
        checks.refuse(1, name, 'string', pump)
    elseif type(data) ~= 'table' and type(data) ~= 'userdata' and data ~= nil then
        checks.refuse(2, name, 'table', data)
    end
end

-- The record for a handle; nil for a thread that is no fiber.
function checks.handle(name: string, value: any): core.Fiber?
    if value == 'main' then
        return core.main
    elseif type(value) ~= 'thread' then
        checks.refuse(1, name, 'fiber', value)
    end
    return core.fiberOf(value)
end

function checks.fiber(name: string, value: any): core.Fiber
    return checks.handle(name, value)
        or error(`invalid argument #1 to '{name}' (fiber expected, got a coroutine that was not launched)`)
end

return checks
