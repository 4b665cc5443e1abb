--!strict
-- `fiber.join`: waits for a fiber's results or its error.
-- Invariant: if every joiner is interrupted before it gets the error, the error is reported after all.
local checks = require 'scheduler/checks'
local core = require 'scheduler/core'
local endings = require 'scheduler/endings'
local kernel = require 'kernel'

-- `heirs` counts the joiners that the fiber's end has woken.
local function renounce(joiners: any)
    if joiners.heirs > 0 then
        joiners.heirs -= 1
        if joiners.heirs == 0 then
            endings.report(joiners.target)
        end
    end
end

local function join(handle: thread | 'main'): ...any
    local target = checks.fiber('join', handle)
    if target == kernel.currentFiber() then
        error(`fiber '{target.name}' cannot join itself`)
    end
    core.checkpoint()
    while target.status ~= 'dead' do
        target.joiners = target.joiners
            or {
                what = `fiber.join({target.name})`,
                withdraw = renounce,
                first = false,
                last = false,
                target = target,
                heirs = 0,
            }
        core.enlist(target.joiners)
        kernel.block()
    end
    local results = target.results
    if target.failure then
        target.isReported = true
        kernel.raise(target.failure)
    elseif target.isCancelled or not results then
        error(`cannot join fiber '{target.name}': it was cancelled`)
    end
    return kernel.unpack(results)
end

return { join = join }
