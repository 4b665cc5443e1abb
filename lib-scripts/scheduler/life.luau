--!strict
-- The steps of a script's life after its chunk: the implicit run, cleanups, `atexit`, destructors.
-- Invariant: what a step runs is taken off its list first, so `finish` can start over after a stop.
local core = require 'scheduler/core'
local idle = require 'scheduler/idle'
local kernel = require 'kernel'

local main = core.main

local isInExitFunction = false

local function fail(failure: core.Failure | false)
    if failure then
        kernel.fail(failure)
    end
end

-- Passes on the errors that came too late for any blocking call of `main`.
local function flushFailures(take: (core.Failure) -> ())
    for failure in core.takeMainFailure do
        take(failure)
    end
end

-- Runs `fn` as `main`, and the other fibers meanwhile. Returns its failure or false, and its results.
local function runAsMain(fn: any): (core.Failure | false, any)
    flushFailures(fail)
    core.restartMain(fn)
    return core.drive()
end

local function drain(): core.Failure | false
    return core.takeMainFailure() or (core.state.awaitedCount > 0 and (runAsMain(idle.run)))
end

-- Waits for the fibers that were cancelled, whatever goes wrong in their cleanups.
local function awaitCleanups(take: (core.Failure) -> ())
    idle.setMainAway(true)
    while core.state.awaitedCount > 0 do
        flushFailures(take)
        local failure = drain()
        if failure then
            take(failure)
        end
        if failure and kernel.isDeadlock(failure) then
            for _, fiber in core.listOthers() do
                if fiber.isAwaited and fiber.status == 'waiting' then
                    core.abandon(fiber)
                end
            end
        end
    end
    flushFailures(take)
    idle.setMainAway(false)
end

local function cancelOthers()
    while core.state.hasAny do
        for _, fiber in core.listOthers() do
            -- A child is cancelled by way of its parent, which may be in a cleanup that needs it.
            if fiber.kind ~= 'child' then
                core.cancel(fiber)
                core.setAwaited(fiber)
            end
        end
        awaitCleanups(fail)
    end
end

local function takeExitFunction(): any
    return core.takeMainCleanup() or kernel.takeExitFunction()
end

local function finish()
    cancelOthers()
    idle.resetRouter()
    -- Each of these may register more.
    repeat
        local fn = takeExitFunction()
        while fn do
            isInExitFunction = true
            fail((runAsMain(fn)))
            isInExitFunction = false
            fn = takeExitFunction()
        end
        fail(drain())
        cancelOthers()
        local destructor = not kernel.hasExitFunctions() and kernel.takeDestructor()
        if destructor then
            fail((runAsMain(destructor)))
        end
    until not destructor and not kernel.hasExitFunctions()
    flushFailures(fail)
end

-- Takes over once the chunk has ended.
local function live(failure: core.Failure | false)
    fail(failure or drain())
    finish()
end

-- Takes over after a stop. No frame of any fiber's body goes on, so no `pcall` can outlast it.
-- A cleanup or an `atexit` function does go on, unless it is what was busy.
local function stop()
    local isMainSpared = isInExitFunction and main.status ~= 'running'
    if not isMainSpared then
        core.abandon(main)
    end
    for _, fiber in core.listOthers() do
        if fiber.status == 'running' or not fiber.isEnding then
            core.abandon(fiber)
        end
    end
    if isMainSpared then
        fail((core.drive()))
    end
    finish()
end

return {
    awaitCleanups = awaitCleanups,
    drain = drain,
    finish = finish,
    flushFailures = flushFailures,
    live = live,
    runAsMain = runAsMain,
    stop = stop,
}
