--!strict
-- What a built-in function has to undo if `task.cancel` ends its fiber, which raises no error to catch.
-- Invariant: a step is due only while its `attempt` is under way.
local core = require 'scheduler/core'
local kernel = require 'kernel'

type Step = { fn: any, outer: Step? }

local undo = {}

-- The innermost step of each fiber.
local steps: { [core.Fiber]: Step? } = {}

local function leave(fiber: core.Fiber, step: Step, ...: any): ...any
    steps[fiber], step.fn = step.outer, false
    return ...
end

-- As `kernel.attempt(fn, ...)`. If the fiber is abandoned meanwhile, `cleanup` runs before its others.
function undo.attempt(cleanup: () -> (), fn: any, ...: any): ...any
    local fiber = core.current()
    local step = { fn = cleanup, outer = steps[fiber] }
    steps[fiber] = step
    return leave(fiber, step, kernel.attempt(fn, ...))
end

function undo.abandon(fiber: core.Fiber)
    local step = steps[fiber]
    steps[fiber] = nil
    while step do
        -- Generators can leave their steps out of order.
        if step.fn then
            core.defer(fiber, step.fn)
        end
        step = step.outer
    end
    core.abandon(fiber)
end

return undo
