--!strict
-- Gives the ready fibers their turns, and acts on how each turn ends.
-- Invariant: between two ready fibers there is no promise and no turn of the host's event loop.
-- It is compiled with `hasOnlyRecords`: `a.b` must be a field of a table that has no metatable.
local core = require 'scheduler/core'
local endings = require 'scheduler/endings'
local idle = require 'scheduler/idle'
local kernel = require 'kernel'

type Fiber = core.Fiber
-- `kernel.resume` gives none of these for a fiber that has blocked, which says itself what it waits in.
export type Outcome = 'returned' | 'failed' | 'yielded' | 'gave way' | 'host'

local main, mainFailures, ready, makeRunning = core.main, core.mainFailures, core.ready, core.makeRunning
local hasOthers, makeReady = core.hasOthers, core.makeReady
local hasNews, resume, resumeWithOne = kernel.hasNews, kernel.resume, kernel.resumeWithOne

-- Marks a fiber that is to be resumed with the result of `fiber.yield`.
local YIELD: core.Blocker = { what = 'fiber.yield' }

-- Events wait for the scheduler to be idle, but not for more switches than this.
local PATIENCE = 50
-- A fiber that has caught this many cancellations is in a loop that it will never leave.
local MAX_SWALLOWED = 10_000

local function wakeCaller(call: any)
    core.release(call.fiber, call)
end

local function abortCall(call: any)
    kernel.cancelErrand(call.errand)
end

local function awaitErrand(fiber: Fiber, errand: any)
    local what = kernel.describeErrand(errand)
    local call = { what = what, withdraw = abortCall, arrive = wakeCaller, fiber = fiber, errand = errand }
    kernel.attach(errand, call)
    core.suspend(fiber, call)
    if fiber.trouble then
        core.interrupt(fiber, core.makeFirst)
    end
end

local function giveWay(fiber: Fiber)
    if fiber.trouble then
        core.makeFirst(fiber)
    else
        makeReady(fiber)
        fiber.blocker = YIELD
    end
end

-- Acts on the end of a turn. Only `drive` sees `main` end.
local function settle(fiber: Fiber, outcome: Outcome?, detail: any)
    if outcome == 'gave way' then
        giveWay(fiber)
    elseif outcome == 'host' then
        awaitErrand(fiber, detail)
    elseif outcome == 'returned' then
        endings.conclude(fiber, false, detail)
    elseif outcome == 'failed' then
        endings.conclude(fiber, kernel.blame(fiber.thread, fiber.name, fiber.launchedAt), nil)
    elseif outcome == 'yielded' then
        if fiber.kind == 'adopted' and not fiber.isEnding and not fiber.trouble then
            core.park(fiber)
        else
            core.makeReady(fiber)
        end
    end
end

-- Arranges that the call in which a troubled fiber goes on raises.
local function deliverTrouble(fiber: Fiber)
    local blocker, count = fiber.blocker, fiber.trouble :: number
    if blocker and blocker.isPatient then
        return
    elseif fiber == main and #mainFailures > 0 then
        kernel.inject(fiber.thread, table.remove(mainFailures, 1))
        fiber.trouble = (#mainFailures > 0 or fiber.isCancelled) and count
    else
        fiber.trouble = count + 1
        if count == MAX_SWALLOWED then
            local where = kernel.where(fiber.thread)
            kernel.log('warning', `{where}: fiber '{fiber.name}' keeps catching its cancellation; ending it`)
        end
        kernel.injectCancellation(fiber.thread, count >= MAX_SWALLOWED)
    end
end

local function startTurn(fiber: Fiber)
    if fiber.trouble then
        deliverTrouble(fiber)
    end
    makeRunning(fiber)
end

-- Runs fibers until the thread of `main` ends. Returns its failure, or false and its results.
-- The arguments are those of `settle`, for a turn of `main` that was had before.
local function drive(outcome: Outcome?, detail: any): (core.Failure | false, any)
    local fiber, busyTurns = main, 0
    while true do
        if outcome == 'gave way' then
            giveWay(fiber)
        elseif fiber == main and (outcome == 'returned' or outcome == 'failed') then
            return outcome == 'failed' and kernel.blame(main.thread, 'main', false), detail
        elseif outcome then
            settle(fiber, outcome, detail)
        end
        repeat
            if hasNews() then
                idle.attend(busyTurns > PATIENCE)
            end
            fiber = ready.first
            if not fiber then
                busyTurns = 0
                idle.whenIdle()
            end
        until fiber
        busyTurns += 1
        local isInYield = fiber.blocker == YIELD
        startTurn(fiber)
        if isInYield then
            outcome, detail = resumeWithOne(fiber.thread, hasOthers(fiber))
        else
            outcome, detail = resume(fiber.thread)
        end
    end
end

return { drive = drive, settle = settle, startTurn = startTurn }
