--!strict
-- The steps of a script's life after its chunk: the implicit run, cleanups, `atexit`, destructors.
-- Invariant: what a step runs is taken off its list first, so `finish` can start over after a stop.
local core = require 'scheduler/core'
local endings = require 'scheduler/endings'
local idle = require 'scheduler/idle'
local kernel = require 'kernel'
local loop = require 'scheduler/loop'

local main, mainFailures = core.main, core.mainFailures

local isInExitFunction = false

local function fail(failure: core.Failure | false)
    if failure then
        kernel.fail(failure)
    end
end

-- Passes on the errors that came too late for any blocking call of `main`.
local function flushFailures(take: (core.Failure) -> ())
    for _, failure in mainFailures do
        take(failure)
    end
    table.clear(mainFailures)
    main.trouble = false
end

-- Runs `fn` as `main`, and the other fibers meanwhile. Returns as `drive` does.
local function runAsMain(fn: any, ...: any): (core.Failure | false, any)
    flushFailures(fail)
    main.thread = kernel.newThread(fn, ...)
    main.isCancelled = false
    kernel.bindMain(main.thread, main)
    core.makeFirst(main)
    return loop.drive()
end

local function drain(): core.Failure | false
    if #mainFailures > 0 then
        return table.remove(mainFailures, 1)
    end
    return core.state.awaitedCount > 0 and (runAsMain(idle.run))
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
                    endings.abandon(fiber)
                end
            end
        end
    end
    flushFailures(take)
    idle.setMainAway(false)
end

local function cancelOthers()
    while main.newer do
        for _, fiber in core.listOthers() do
            -- A child is cancelled by way of its parent, which may be in a cleanup that needs it.
            if fiber.kind ~= 'child' then
                core.cancel(fiber)
                core.setAwaited(fiber, true)
            end
        end
        awaitCleanups(fail)
    end
end

local function takeExitFunction(): any
    return main.cleanups and table.remove(main.cleanups) or kernel.takeExitFunction()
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

-- Takes over once the chunk has first blocked or has ended.
local function live(outcome: loop.Outcome?, detail: any)
    local failure, results = loop.drive(outcome, detail)
    kernel.setResults(results)
    fail(failure or drain())
    finish()
end

local function abandonMain()
    core.withdraw(main, true)
    core.makeRunning(main)
    kernel.close(main.thread)
end

-- Takes over after a stop. No frame of any fiber's body goes on, so no `pcall` can outlast it.
-- A cleanup or an `atexit` function does go on, unless it is what was busy.
local function stop()
    local isMainSpared = isInExitFunction and main.status ~= 'running'
    if not isMainSpared then
        abandonMain()
    end
    for _, fiber in core.listOthers() do
        if fiber.status == 'running' or not fiber.isEnding then
            endings.abandon(fiber)
        end
    end
    if isMainSpared then
        fail((loop.drive()))
    end
    finish()
end

return {
    abandonMain = abandonMain,
    awaitCleanups = awaitCleanups,
    drain = drain,
    finish = finish,
    flushFailures = flushFailures,
    live = live,
    runAsMain = runAsMain,
    stop = stop,
}
