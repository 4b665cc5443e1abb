--!strict
-- A queue whose `Dequeue` blocks while it is empty, and whose `Enqueue` blocks while it is full.
-- Invariant: an item stays queued until a running fiber takes it, so a cancellation cannot lose one.
local Queue = require 'Queue'
local checks = require 'scheduler/checks'
local classes = require 'scheduler/classes'
local core = require 'scheduler/core'

export type WaitQueue = Queue.Queue & {
    -- False without a bound, and then `_writers` is too.
    _capacity: any,
    _isClosed: boolean,
    _readers: any,
    _writers: any,
    _error: { any } | false,
}

local checkpoint, waitIn, wakeFirst = core.checkpoint, core.waitIn, core.wakeFirst
local pop = Queue.Dequeue

local WaitQueue = classes.define(Queue)

-- A waiter that was woken, and now will not use its turn, leaves it to the next.
local function passOn(waiters: core.Waiters, fiber: core.Fiber)
    if fiber.status == 'ready' then
        wakeFirst(waiters)
    end
end

function WaitQueue.__len(self: WaitQueue): number
    return self._tail - self._head + 1
end

function WaitQueue.__iter(self: any): (any, any)
    return self.Dequeue, self
end

function WaitQueue.new(class: any, capacity: number?): WaitQueue
    if capacity ~= nil then
        checks.count(1, 'WaitQueue', capacity, 1)
    end
    class = classes.receiver(class, WaitQueue)
    capacity = capacity or class._capacity
    return classes.instantiate(class, {
        _items = {},
        _head = 1,
        _tail = 0,
        _capacity = capacity or false,
        _isClosed = false,
        _readers = core.newWaiters('Dequeue', passOn),
        _writers = capacity and core.newWaiters('Enqueue', passOn) or false,
        -- In a list, since nil and false can be raised too.
        _error = false,
        -- Metamethods are not inherited, and this instance may become a class.
        __len = class.__len,
        __iter = class.__iter,
    })
end

local function awaitRoom(self: WaitQueue)
    while self._writers and self._tail - self._head + 1 >= self._capacity and not self._isClosed do
        waitIn(self._writers)
    end
    if self._isClosed then
        error("can't Enqueue() on closed Queue")
    end
end

-- `Enqueue` and `Dequeue` do the usual case in place, since calls are most of what a hand-over costs.
function WaitQueue.Enqueue(self: WaitQueue, item: any)
    if self._writers or self._isClosed then
        awaitRoom(self)
    end
    local tail = self._tail + 1
    self._items[tail] = item
    self._tail = tail
    wakeFirst(self._readers)
end

function WaitQueue.Dequeue(self: WaitQueue): any
    -- A cancelled fiber must take no item. If it has to wait, `waitIn` sees to that.
    if self._head <= self._tail or self._isClosed then
        checkpoint()
    end
    while self._head > self._tail do
        if self._isClosed then
            return if self._error then error(self._error[1], 0) else nil
        end
        waitIn(self._readers)
    end
    if self._writers then
        wakeFirst(self._writers)
    end
    if self._tail ~= 1 then
        return (pop(self))
    end
    local items = self._items
    local item = items[1]
    items[1], self._tail = false, 0
    return item
end

function WaitQueue.close(self: WaitQueue)
    self._isClosed = true
    core.wakeAll(self._readers)
    if self._writers then
        core.wakeAll(self._writers)
    end
end

return WaitQueue
