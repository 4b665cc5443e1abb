--!strict
-- `fiber.join`: waits for a fiber's results or its error.
-- Invariant: if every joiner is interrupted before it gets the error, the error is reported after all.
local checks = require 'scheduler/checks'
local core = require 'scheduler/core'
local kernel = require 'kernel'

local function join(handle: thread | 'main'): ...any
    local target = checks.fiber('join', handle)
    if target == core.currentFiber() then
        error(`fiber '{target.name}' cannot join itself`)
    end
    core.checkpoint()
    while target.status ~= 'dead' do
        core.waitIn(core.joinersOf(target))
    end
    if target.failure then
        core.markReported(target)
        kernel.raise(target.failure)
    elseif target.isCancelled then
        error(`cannot join fiber '{target.name}': it was cancelled`)
    end
    return kernel.unpack(target.results)
end

return { join = join }
