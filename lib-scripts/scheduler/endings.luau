--!strict
-- How a fiber ends: its cleanups run, and then its results or its error go to whoever wants them.
-- Invariant: every failure is raised somewhere, or else logged.
local core = require 'scheduler/core'
local kernel = require 'kernel'
local names = require 'scheduler/names'

type Fiber = core.Fiber

local trace: ((core.Fiber) -> ())? = kernel.tracer()

-- Hands on a failure that no joiner takes.
local function report(fiber: Fiber)
    local owner, failure = fiber.owner, fiber.failure
    if failure and not fiber.isReported then
        fiber.isReported = true
        if not (owner and owner.accept(owner, failure)) then
            core.failMain(failure)
        end
    end
end

local function bury(fiber: Fiber)
    local owner, joiners = fiber.owner, fiber.joiners
    fiber.status = 'dead'
    fiber.storage = false
    if trace then
        trace(fiber)
    end
    names.release(fiber)
    core.removeLive(fiber)
    if joiners and joiners.first then
        joiners.heirs = core.wakeAll(joiners)
    else
        report(fiber)
    end
    if owner then
        owner.onEnd(owner, fiber)
    end
    core.setAwaited(fiber, false)
end

-- Goes on from the end of a fiber's body, or of one of its cleanups. Each cleanup has a thread of its
-- own, so that it can fail or be abandoned alone.
local function conclude(fiber: Fiber, failure: core.Failure | false, results: any)
    if failure and fiber.failure then
        kernel.warnOf(failure)
    elseif failure then
        fiber.failure = failure
    elseif not fiber.isEnding then
        fiber.results = results or false
        fiber.isCancelled = fiber.isCancelled or not results
    end
    fiber.isEnding = true
    fiber.trouble = false
    local cleanup = fiber.cleanups and table.remove(fiber.cleanups)
    if cleanup then
        fiber.thread = kernel.newThread(cleanup)
        kernel.bind(fiber.thread, fiber)
        core.makeFirst(fiber)
    else
        bury(fiber)
    end
end

-- Ends a fiber where it is, without running any more of its code but its cleanups.
local function abandon(fiber: Fiber)
    core.unpark(fiber)
    core.withdraw(fiber, true)
    core.makeRunning(fiber)
    kernel.close(fiber.thread)
    conclude(fiber, false, nil)
end

return { abandon = abandon, conclude = conclude, report = report }
