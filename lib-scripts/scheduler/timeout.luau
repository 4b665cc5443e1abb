--!strict
-- `fiber.timeout`: gives a function so long, and then cancels it.
-- Invariant: the timer ends with the call.
local checks = require 'scheduler/checks'
local groups = require 'scheduler/groups'
local kernel = require 'kernel'

local function timeout(seconds: number, fn: (...any) -> ...any, ...: any): (boolean, ...any)
    checks.seconds(1, 'timeout', seconds)
    checks.callable(2, 'timeout', fn)
    local group = groups.open('fiber.timeout')
    local child = groups.launch(group, true, 'timeout', fn, ...)
    group.alarm = kernel.setAlarm(seconds, function()
        groups.cancel(group)
    end)
    groups.wait(group)
    if child.isCancelled then
        return false
    end
    return true, kernel.unpack(child.results)
end

return { timeout = timeout }
