--!strict
-- Timers that call a function later, or again and again, on the host's `Timers` API.
-- Invariant: each timer has one fiber, so its function is never re-entered.
local checks = require 'scheduler/checks'
local classes = require 'scheduler/classes'
local leap = require 'leap'
local streams = require 'leap/streams'

type Event = { [string]: any }
-- `_stream` is a `streams.Stream` or false, a union that Luau's old solver cannot narrow.
export type Timer = { id: number?, _stream: any }

local PUMP = 'Timers'

local Timer = classes.define()

local function follow(self: any, stream: streams.Stream, fn: ((Event) -> any)?, isRepeating: any)
    for event in streams.read, stream do
        if not isRepeating then
            stream.discard(stream)
        end
        if (if fn then fn(event) else self:tick(event)) or not isRepeating then
            return
        end
    end
end

-- Without a delay, makes a subclass.
function Timer.new(class: any, delay: number?, fn: any, isRepeating: any): Timer
    local self = classes.instantiate(classes.receiver(class, Timer), { _stream = false })
    if delay == nil and fn == nil then
        return self
    end
    checks.seconds(1, 'Timer', delay)
    if fn == 'wait' and isRepeating then
        error("a Timer cannot both 'wait' and repeat; call it in a loop instead")
    elseif fn ~= nil and fn ~= 'wait' then
        checks.callable(2, 'Timer', fn)
    end
    local request = if isRepeating
        then { op = 'scheduleEvery', every = delay }
        else { op = 'scheduleAfter', after = delay } :: any
    -- The first reply only says that the timer is set.
    local stream = streams.start('timers.Timer', PUMP, request)
    self.id, self._stream = stream.reqid, stream
    if fn == 'wait' then
        streams.read(stream)
        stream.discard(stream)
    else
        streams.launchReader(stream, PUMP, function()
            follow(self, stream, fn, isRepeating)
        end)
    end
    return self
end

function Timer.tick(_self: Timer)
    error('this Timer has no function; pass one, or define its method tick()')
end

local function isLive(self: Timer): boolean
    local stream = self._stream
    return stream and not stream.replies._isClosed
end

-- Returns whether this kept it from being called.
function Timer.cancel(self: Timer): boolean
    local stream, wasLive = self._stream, isLive(self)
    if stream then
        stream.discard(stream)
    end
    return wasLive
end

Timer.isRunning = isLive

function Timer.timeUntilCall(self: Timer): (boolean, number)
    if not isLive(self) then
        return false, 0
    end
    local reply = leap.request(PUMP, { op = 'timeUntilCall', id = self.id })
    return reply.ok, reply.remaining
end

return { Timer = Timer }
