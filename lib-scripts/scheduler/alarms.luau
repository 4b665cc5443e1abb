--!strict
-- `fiber.sleep`, and the other waits for a deadline on the host's clock.
-- Invariant: the timer ends with the wait.
local checks = require 'scheduler/checks'
local core = require 'scheduler/core'
local kernel = require 'kernel'

-- `what` is the name that reports give to the wait.
local function nap(what: string, seconds: number)
    local fiber = core.enter()
    local errand = kernel.setTimer(seconds, what)
    repeat
        core.awaitErrand(fiber, errand)
    until kernel.isDone(errand)
end

local function sleep(seconds: number)
    checks.seconds(1, 'sleep', seconds)
    nap('fiber.sleep', seconds)
end

return { nap = nap, sleep = sleep }
