--!strict
-- Requests that get many replies: `leap.generate`, `leap.eventstream`, and the timers.
-- Invariant: a stream is in `router.streams` exactly while its replies are wanted.
local WaitQueue = require 'WaitQueue'
local checks = require 'scheduler/checks'
local core = require 'scheduler/core'
local kernel = require 'kernel'
local router = require 'leap/router'
local undo = require 'scheduler/undo'

type Map = { [string]: any }
export type Stream = {
    reqid: number,
    replies: any,
    isDiscarded: boolean,
    receive: (Stream, Map) -> (),
    close: (Stream, isAborted: boolean) -> (),
    discard: (Stream) -> (),
}

local enqueue, closeQueue = WaitQueue.Enqueue, WaitQueue.close

local function receive(stream: Stream, reply: Map)
    enqueue(stream.replies, reply)
end

-- Takes no more replies. With `isAborted`, the host is told to stop its work.
local function close(stream: Stream, isAborted: boolean)
    if router.streams[stream.reqid] then
        router.streams[stream.reqid] = nil
        router.streamCount -= 1
        closeQueue(stream.replies)
        kernel.forget(stream.reqid, isAborted)
    end
end

-- Also drops the replies that have come but were not read.
local function discard(stream: Stream)
    stream.isDiscarded = true
    close(stream, true)
end

local function open(pump: string, data: Map?): Stream
    core.checkpoint()
    local stream: Stream = {
        reqid = 0,
        replies = WaitQueue(),
        isDiscarded = false,
        receive = receive,
        close = close,
        discard = discard,
    }
    stream.reqid = kernel.openStream(pump, data, stream)
    router.streams[stream.reqid] = stream
    router.streamCount += 1
    return stream
end

-- Blocks for the next reply, or returns nil at the end. A reader that is interrupted withdraws the request.
local function read(stream: Stream): Map?
    local failure, reply = kernel.attempt(WaitQueue.Dequeue, stream.replies)
    if failure then
        discard(stream)
        kernel.raise(failure)
    end
    return if stream.isDiscarded then nil else reply
end

-- Opens a stream that ends with its reader, and blocks for the first reply.
local function start(what: string, pump: string, data: Map?): (Stream, Map?)
    local stream = open(pump, data)
    -- A reader that is closed or abandoned raises no error for `read` to catch.
    stream.replies._readers = core.newWaiters(what, function()
        discard(stream)
    end)
    local reply = read(stream)
    if reply and reply.error ~= nil then
        discard(stream)
        kernel.checkReply(reply)
    end
    return stream, reply
end

-- Has a new fiber run `follow`, and ends the stream with that fiber, even if it never starts.
local function launchReader(stream: Stream, name: string, follow: () -> ())
    local fiber = core.spawn('launched', name, kernel.callSite(), follow)
    core.defer(fiber, function()
        discard(stream)
    end)
    core.setAwaited(fiber)
end

local function generate(pump: string, data: Map?, isLast: ((Map) -> any)?): any
    checks.request('generate', pump, data)
    if isLast ~= nil then
        checks.callable(3, 'generate', isLast)
    end
    local stream = open(pump, data)
    core.rename(stream.replies._readers, 'leap.generate')
    local generator = { reqid = stream.reqid }

    function generator.next(): Map?
        -- Not `read`: a timeout around one `next` must not end the others.
        local reply = stream.replies:Dequeue()
        if not reply or stream.isDiscarded then
            return nil
        elseif reply.error ~= nil then
            kernel.checkReply(reply)
        elseif isLast and isLast(reply :: any) then
            stream.isDiscarded = true
            close(stream, false)
        end
        return reply
    end

    function generator.done()
        discard(stream)
    end

    return setmetatable(generator, {
        __iter = function()
            return generator.next
        end,
    })
end

local function eventstream(pump: string, data: Map?, fn: (Map) -> any): Map?
    checks.request('eventstream', pump, data)
    checks.callable(3, 'eventstream', fn)
    local stream, first = start('leap.eventstream', pump, data)
    if not first then
        return nil
    end
    local failure, isOver = undo.attempt(function()
        discard(stream)
    end, fn, first)
    if failure or isOver then
        discard(stream)
        return if failure then kernel.raise(failure) else first
    end
    launchReader(stream, pump, function()
        for reply in read, stream do
            failure, isOver = kernel.attempt(fn, reply)
            if failure then
                kernel.warnOf(failure)
            elseif not isOver and reply.error ~= nil then
                kernel.log('warning', `the stream from '{pump}' has failed: {kernel.describe(reply.error)}`)
            end
            if failure or isOver or reply.error ~= nil then
                return
            end
        end
    end)
    return first
end

return {
    eventstream = eventstream,
    generate = generate,
    launchReader = launchReader,
    read = read,
    start = start,
}
