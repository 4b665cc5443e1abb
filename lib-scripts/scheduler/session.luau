--!strict
-- The life of a session: `main` runs one chunk after another, and the other fibers go on in between.
-- Invariant: a chunk's failure ends that chunk alone.
local core = require 'scheduler/core'
local idle = require 'scheduler/idle'
local kernel = require 'kernel'
local life = require 'scheduler/life'

local main = core.main
local isInDrainedChunk = false

local function awaitChunk()
    local errand = kernel.expectChunk()
    core.awaitErrand(main, errand)
    kernel.cancelErrand(errand)
end

-- Fibers that a failed or interrupted chunk left would hold up every later chunk too.
local function cancelLeftovers()
    idle.resetRouter()
    for _, fiber in core.listOthers() do
        if fiber.isAwaited then
            core.cancel(fiber)
        end
    end
    life.awaitCleanups(kernel.warnOf)
end

local function runChunk(chunk: () -> ...any, isDrained: boolean)
    isInDrainedChunk = isDrained
    local failure, results = life.runAsMain(chunk)
    if isDrained then
        failure = failure or life.drain()
        cancelLeftovers()
    end
    isInDrainedChunk = false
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
    core.abandon(main)
    for _, fiber in core.listOthers() do
        if fiber.status == 'running' then
            core.abandon(fiber)
        end
    end
    if isInDrainedChunk then
        cancelLeftovers()
    end
    isInDrainedChunk = false
    idle.setMainAway(false)
    serve()
end

return { recover = recover, serve = serve }
