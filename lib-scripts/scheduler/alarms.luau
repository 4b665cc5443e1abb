--!strict
-- Deadlines on the host's clock, and `fiber.sleep`.
-- Invariant: an alarm rings between two fibers' turns, and never once it is cleared.
local checks = require 'scheduler/checks'
local core = require 'scheduler/core'
local kernel = require 'kernel'

local block = kernel.block

-- Returns the function that clears the alarm.
local function set(seconds: number, ring: () -> ()): () -> ()
    local errand = kernel.setTimer(seconds)
    kernel.attach(errand, { arrive = ring })
    return function()
        kernel.cancelErrand(errand)
    end
end

local function wakeSleeper(nap: any)
    nap.isOver = true
    core.release(nap.fiber, nap)
end

local function clearTimer(nap: any)
    kernel.cancelErrand(nap.errand)
end

-- `what` is the name that reports give to the wait.
local function nap(what: string, seconds: number)
    local fiber = core.enter()
    local errand = kernel.setTimer(seconds)
    local blocker = {
        what = what,
        withdraw = clearTimer,
        arrive = wakeSleeper,
        fiber = fiber,
        errand = errand,
        isOver = false,
    }
    kernel.attach(errand, blocker)
    repeat
        core.suspend(fiber, blocker)
        block()
    until blocker.isOver
end

local function sleep(seconds: number)
    checks.seconds(1, 'sleep', seconds)
    nap('fiber.sleep', seconds)
end

return { nap = nap, set = set, sleep = sleep }
