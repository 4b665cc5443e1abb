--!strict
-- The life of a session: `main` runs one chunk after another, and the other fibers go on in between.
-- Invariant: a chunk's failure ends that chunk alone.
local core = require 'scheduler/core'
local endings = require 'scheduler/endings'
local idle = require 'scheduler/idle'
local kernel = require 'kernel'
local life = require 'scheduler/life'

local main = core.main

local function awaitChunk()
    local errand = kernel.expectChunk()
    local blocker = { what = 'the next chunk' }
    function blocker.arrive()
        core.release(main, blocker)
    end
    function blocker.withdraw()
        kernel.cancelErrand(errand)
    end
    kernel.attach(errand, blocker)
    core.suspend(main, blocker)
    kernel.block()
    kernel.cancelErrand(errand)
end

local function runChunk(chunk: () -> ...any, isDrained: boolean)
    local failure, results = life.runAsMain(chunk)
    if isDrained then
        failure = failure or life.drain()
        idle.resetRouter()
        -- Fibers that were left in a deadlock would fail every later chunk too.
        for _, fiber in core.listOthers() do
            if fiber.isAwaited then
                core.cancel(fiber)
            end
        end
        life.awaitCleanups(kernel.warnOf)
    end
    kernel.answerChunk(failure, results)
end

local function serve()
    while true do
        life.flushFailures(kernel.warnOf)
        local request, chunk, isDrained = kernel.takeChunk()
        if request == 'close' then
            return life.finish()
        elseif request == 'run' then
            runChunk(chunk, isDrained)
        else
            idle.setMainAway(true)
            local failure = life.runAsMain(awaitChunk)
            idle.setMainAway(false)
            if failure then
                kernel.warnOf(failure)
            end
        end
    end
end

-- Takes over after the host has interrupted the chunk, or a fiber that was busy.
local function recover()
    life.abandonMain()
    for _, fiber in core.listOthers() do
        if fiber.status == 'running' then
            endings.abandon(fiber)
        end
    end
    idle.setMainAway(false)
    serve()
end

return { recover = recover, serve = serve }
