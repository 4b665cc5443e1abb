--!strict
-- Requests to the host's APIs, each of which blocks only the fiber that makes it.
-- Invariant: a request is pending at the host exactly as long as its fiber wants the reply.
local checks = require 'scheduler/checks'
local core = require 'scheduler/core'
local kernel = require 'kernel'
local router = require 'leap/router'
local waitFor = require 'leap/WaitFor'

type Map = { [string]: any }

local leap = { WaitFor = waitFor.WaitFor, WaitForReqid = waitFor.WaitForReqid, done = router.done }

function leap.replypump(): string
    return (kernel.pumps())
end

function leap.cmdpump(): string
    local _, commandPump = kernel.pumps()
    return commandPump
end

function leap.send(pump: string, data: any, reqid: any)
    checks.string(1, 'send', pump)
    kernel.send(pump, data, reqid)
end

local function requester(name: string, isTry: boolean): (pump: string, data: Map?) -> Map
    return kernel.awaitingReply(function(pump: string, data: Map?)
        checks.request(name, pump, data)
        local fiber = core.enter()
        local request = kernel.request(pump, data, fiber, isTry)
        if router.lateAskers then
            table.insert(router.lateAskers, fiber)
        end
        return request
    end)
end

leap.request = requester('request', false)
leap.try = requester('try', true)

function leap.generate(pump: string, data: Map?, isLast: ((Map) -> any)?): any
    local streams = require 'leap/streams'
    local replies = streams.generate(pump, data, isLast)
    if not kernel.isBody(leap.generate) then
        return replies
    end
    for reply in replies do
        coroutine.yield(reply)
    end
    return
end

function leap.eventstream(pump: string, data: Map?, fn: (Map) -> any): Map?
    return require('leap/streams').eventstream(pump, data, fn)
end

function leap.cancelreq(reqid: number)
    if type(reqid) ~= 'number' then
        checks.refuse(1, 'cancelreq', 'reqid', reqid)
    end
    local stream = router.streams[reqid]
    if stream then
        stream.discard(stream)
    end
end

return leap
