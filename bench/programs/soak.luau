-- FIBERS fibers share REQUESTS requests, and check each reply against its request. Returns the tally.
-- Only a request that was picked beforehand is cancelled, so that a cancel cannot hide a lost reply.
local fiber = require 'fiber'
local leap = require 'leap'
local fibers, requests = ...

local PACES = { 'now', 'promise', 'later' }
local tally = { answered = 0, failed = 0, cancelled = 0, tooLateToCancel = 0 }

local function ask(id, pace, isPicked)
    local shouldFail = math.random() < 0.05
    local request = { op = pace, id = id, shouldFail = shouldFail, isPicked = isPicked }
    local isOk, reply = pcall(leap.request, 'Echo', request)
    if isPicked and reply == fiber.cancelled then
        return 'cancelled'
    elseif shouldFail then
        assert(not isOk and reply:find(`request {id} failed`, 1, true), 'a failure went astray')
    else
        assert(isOk and reply.id == id, 'a reply went astray')
    end
    return if isPicked then 'tooLateToCancel' elseif shouldFail then 'failed' else 'answered'
end

local function askAndCancel(id, pace)
    local outcome
    local asker = fiber.launch('asker', function()
        outcome = ask(id, pace, true)
    end)
    for _ = 1, math.random(3) do
        fiber.yield()
    end
    if math.random(2) == 1 then
        task.wait()
    end
    fiber.cancel(asker)
    pcall(fiber.join, asker)
    return assert(outcome, 'a cancelled request had no outcome')
end

local sent = 0
for _ = 1, fibers do
    fiber.launch('client', function()
        while sent < requests do
            sent += 1
            local pace = PACES[math.random(#PACES)]
            local outcome
            if math.random() < 0.05 then
                outcome = askAndCancel(sent, if math.random(4) == 1 then 'never' else pace)
            else
                outcome = ask(sent, pace, false)
            end
            tally[outcome] += 1
        end
    end)
end
fiber.run()
return tally
