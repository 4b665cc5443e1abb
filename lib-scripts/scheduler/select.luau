--!strict
-- `fiber.select`: waits on several queues at once, with a stand-in among the readers of each.
-- Invariant: it takes one item at most, and passes on a wake-up that it does not use.
local checks = require 'scheduler/checks'
local core = require 'scheduler/core'
local kernel = require 'kernel'

local function isReady(queue: any): boolean
    return queue._head <= queue._tail or queue._isClosed
end

local function findReady(queues: { any }): any
    for _, queue in queues do
        if isReady(queue) then
            return queue
        end
    end
    return nil
end

local function awaitReady(queues: { any }, seconds: number?): any
    local fiber = core.enter()
    local blocker, standIns = { what = 'fiber.select' }, {}
    local waker: any, isOver = nil, false

    local function leave()
        for _, standIn in standIns do
            core.leave(standIn)
        end
    end
    local function wake()
        leave()
        core.release(fiber, blocker)
    end
    local alarm = seconds
        and kernel.setAlarm(seconds, function()
            isOver = true
            wake()
        end)
    function blocker.withdraw()
        leave()
        kernel.cancelErrand(alarm)
        if waker and isReady(waker) then
            core.wakeFirst(waker._readers)
        end
    end

    local found
    repeat
        for index, queue in queues do
            standIns[index] = core.standIn(queue._readers, function()
                waker = queue
                wake()
            end)
        end
        core.suspend(fiber, blocker)
        leave()
        found = if waker and isReady(waker) then waker else findReady(queues)
        waker = nil
    until found or isOver
    blocker.withdraw()
    return found
end

local function select(list: { any }, seconds: number?): (any, any)
    checks.table(1, 'select', list)
    local queues = {}
    for index = 1, #list do
        local queue = list[index]
        if type(queue) ~= 'table' or not queue._readers then
            error(`invalid argument #1 to 'select' (item {index} is not a WaitQueue)`)
        end
        queues[index] = queue
    end
    if seconds ~= nil then
        checks.seconds(2, 'select', seconds)
    elseif #queues == 0 then
        error("invalid argument #1 to 'select' (a list of at least one WaitQueue expected)")
    end
    core.checkpoint()
    local queue = findReady(queues) or awaitReady(queues, seconds)
    if queue then
        return queue, queue:Dequeue()
    end
    return nil
end

return { select = select }
