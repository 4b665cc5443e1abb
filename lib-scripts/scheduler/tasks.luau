--!strict
-- The functions of Roblox's `task` library, on the fiber scheduler.
-- Invariant: a thread that it runs is a fiber, which a bare `coroutine.yield` parks.
local alarms = require 'scheduler/alarms'
local checks = require 'scheduler/checks'
local core = require 'scheduler/core'
local kernel = require 'kernel'
local undo = require 'scheduler/undo'

type Work = thread | (...any) -> ...any
type FiberSet = { [core.Fiber]: true? }

-- `repeat task.wait() until done` would hold a virtual clock still for ever, so once it has been called
-- this often at one instant, `task.wait()` takes a frame's time.
local MAX_INSTANT_WAITS = 100
local FRAME_SECONDS = 1 / 60

local instant, instantWaits = -1, 0
-- For a thread that is to be resumed later, the fibers that will do so.
local couriers: { [thread]: FiberSet } = {}

local function checkWork(position: number, name: string, work: any)
    if type(work) ~= 'thread' and not kernel.isCallable(work) then
        checks.refuse(position, name, 'function or thread', work)
    elseif type(work) == 'thread' and coroutine.status(work) == 'dead' then
        error(`cannot {name} a thread that is dead`)
    end
end

local function runNow(thread: thread, launchedAt: string | false, ...: any): core.Fiber
    local status = coroutine.status(thread)
    if status ~= 'suspended' then
        error(`cannot spawn a thread that is {status}`)
    end
    core.runNow(thread, launchedAt, ...)
    return core.fiberOf(thread)
end

local function spawn(work: Work, ...: any): thread
    checkWork(1, 'spawn', work)
    local thread = if type(work) == 'thread' then work else kernel.newThread(work)
    runNow(thread, kernel.callSite(), ...)
    return thread
end

local function runLater(launchedAt: string | false, seconds: number?, fn: any, ...: any): core.Fiber
    if not seconds then
        local fiber = core.spawn('adopted', 'task', launchedAt, fn, ...)
        core.setAwaited(fiber)
        return fiber
    end
    -- Started at once, so that the delay counts from this call.
    local thread = kernel.newThread(function(...)
        alarms.nap('task.delay', seconds)
        return fn(...)
    end)
    return runNow(thread, launchedAt, ...)
end

local function schedule(seconds: number?, work: Work, ...: any): thread
    local launchedAt = kernel.callSite()
    if type(work) ~= 'thread' then
        return runLater(launchedAt, seconds, work, ...).handle :: thread
    end
    -- The thread may be the caller, which has yet to yield, so another fiber resumes it.
    local pending: FiberSet = couriers[work] or {}
    local courier = runLater(launchedAt, seconds, function(...)
        pending[core.current()] = nil
        if next(pending) == nil then
            couriers[work] = nil
        end
        if coroutine.status(work) ~= 'dead' then
            runNow(work, launchedAt, ...)
        end
    end, ...)
    pending[courier] = true
    couriers[work] = pending
    return work
end

local task = { spawn = spawn }

function task.defer(work: Work, ...: any): thread
    checkWork(1, 'defer', work)
    return schedule(nil, work, ...)
end

function task.delay(seconds: number?, work: Work, ...: any): thread
    checks.seconds(1, 'delay', seconds or 0)
    checkWork(2, 'delay', work)
    return schedule(seconds or 0, work, ...)
end

function task.wait(seconds: number?): number
    local start = kernel.now()
    if seconds == nil then
        instant, instantWaits = start, if start == instant then instantWaits + 1 else 1
        seconds = if instantWaits > MAX_INSTANT_WAITS then FRAME_SECONDS else 0
    end
    checks.seconds(1, 'wait', seconds)
    alarms.nap('task.wait', seconds :: number)
    return kernel.now() - start
end

local function stop(fiber: core.Fiber)
    if fiber.status == 'running' then
        core.cancel(fiber)
    elseif not fiber.isEnding then
        undo.abandon(fiber)
    end
end

function task.cancel(thread: thread)
    if type(thread) ~= 'thread' then
        checks.refuse(1, 'cancel', 'thread', thread)
    end
    for courier in couriers[thread] or {} :: FiberSet do
        stop(courier)
    end
    couriers[thread] = nil
    local fiber = core.fiberOf(thread)
    if fiber then
        stop(fiber)
    else
        coroutine.close(thread)
    end
end

return task
