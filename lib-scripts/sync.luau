--!strict
-- Locks, semaphores and events.
-- Invariant: what is released goes straight to the longest waiter, so no newcomer can overtake it.
local checks = require 'scheduler/checks'
local classes = require 'scheduler/classes'
local core = require 'scheduler/core'
local kernel = require 'kernel'
local undo = require 'scheduler/undo'

type Fiber = core.Fiber
-- `granted` has the waiters that were given a permit and have yet to run.
type Permits = { waiters: core.Waiters, free: number, granted: { [Fiber]: true } }

local function give(permits: Permits)
    local waiter = core.wakeFirst(permits.waiters)
    if waiter then
        permits.granted[waiter] = true
    else
        permits.free += 1
    end
end

local function take(permits: Permits, fiber: Fiber)
    while permits.free == 0 do
        core.waitIn(permits.waiters)
        if permits.granted[fiber] then
            permits.granted[fiber] = nil
            return
        end
    end
    permits.free -= 1
end

local function newPermits(what: string, count: number): Permits
    local permits: Permits = { waiters = false, free = count, granted = {} }
    permits.waiters = core.newWaiters(what, function(_, fiber: Fiber)
        if permits.granted[fiber] then
            permits.granted[fiber] = nil
            give(permits)
        end
    end)
    return permits
end

local function releaseAfter(release: () -> (), failure: core.Failure | false, ...: any): ...any
    release()
    if failure then
        kernel.raise(failure)
    end
    return ...
end

local function with(self: any, fn: (...any) -> ...any, ...: any): ...any
    checks.callable(1, 'with', fn)
    self:acquire()
    local function release()
        self:release()
    end
    return releaseAfter(release, undo.attempt(release, fn, ...))
end

local Semaphore = classes.define()
Semaphore.with = with

function Semaphore.new(class: any, count: number): any
    class = classes.receiver(class, Semaphore)
    checks.count(1, 'Semaphore', count, 0)
    return classes.instantiate(class, { _permits = newPermits('Semaphore:acquire', count) })
end

function Semaphore.acquire(self: any)
    take(self._permits, core.enter())
end

function Semaphore.release(self: any)
    give(self._permits)
end

local Lock = classes.define()
Lock.with = with

function Lock.new(class: any): any
    class = classes.receiver(class, Lock)
    return classes.instantiate(class, { _permits = newPermits('Lock:acquire', 1), _holder = false })
end

function Lock.acquire(self: any)
    local fiber = core.enter()
    if rawequal(self._holder, fiber) then
        error(`fiber '{fiber.name}' already holds this lock`)
    end
    take(self._permits, fiber)
    self._holder = fiber
end

function Lock.release(self: any)
    local holder: core.Fiber | false = self._holder
    if not holder or holder ~= core.currentFiber() then
        local reason = if holder then `fiber '{holder.name}' holds it` else 'this fiber does not hold it'
        error(`cannot release the lock: {reason}`)
    end
    self._holder = false
    give(self._permits)
end

local Event = classes.define()

function Event.new(class: any): any
    local waiters = core.newWaiters('Event:wait')
    class = classes.receiver(class, Event)
    return classes.instantiate(class, { _waiters = waiters, _isSet = false, _timesSet = 0 })
end

function Event.set(self: any)
    self._isSet = true
    self._timesSet += 1
    core.wakeAll(self._waiters)
end

function Event.clear(self: any)
    self._isSet = false
end

-- Returns once the event has been set, even if it is cleared again before this fiber's turn.
function Event.wait(self: any)
    core.checkpoint()
    local timesSet = self._timesSet
    while not self._isSet and self._timesSet == timesSet do
        core.waitIn(self._waiters)
    end
end

return { Event = Event, Lock = Lock, Semaphore = Semaphore }
