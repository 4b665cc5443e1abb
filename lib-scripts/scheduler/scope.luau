--!strict
-- `fiber.scope`: fibers that end together, and fail together.
-- Invariant: a scope that has returned takes no more fibers.
local checks = require 'scheduler/checks'
local groups = require 'scheduler/groups'
local kernel = require 'kernel'

export type Scope = {
    launch: (self: Scope, name: string, fn: (...any) -> ...any, ...any) -> thread,
    cancel: (self: Scope) -> (),
}

local function scope(body: (Scope) -> ...any): ...any
    checks.callable(1, 'scope', body)
    local group = groups.open('fiber.scope')
    local handle = {}

    function handle.launch(self: Scope, name: string, fn: (...any) -> ...any, ...: any): thread
        if self ~= handle then
            error('call scope:launch with a colon')
        end
        checks.string(1, 'launch', name)
        checks.callable(2, 'launch', fn)
        if group.isFinished then
            error(
                `cannot launch '{name}': its scope has finished; use fiber.launch for a fiber that outlives it`
            )
        end
        group.launchedAt = kernel.callSite()
        return groups.launch(group, true, name, fn, ...).thread
    end

    function handle.cancel()
        groups.cancel(group)
    end

    local child = groups.launch(group, true, 'scope', body, handle)
    groups.wait(group)
    return kernel.unpack(child.results)
end

return { scope = scope }
