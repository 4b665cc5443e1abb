--!strict
-- Requests to the host's APIs, each of which blocks only the fiber that makes it.
-- Invariant: a request is pending at the host exactly as long as its fiber wants the reply.
local checks = require 'scheduler/checks'
local core = require 'scheduler/core'
local kernel = require 'kernel'
local router = require 'leap/router'
local waitFor = require 'leap/WaitFor'

type Map = { [string]: any }

local block, enter, release, suspend = kernel.block, core.enter, core.release, core.suspend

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

local function receive(call: any, reply: Map)
    call.reply = reply
    release(call.fiber, call)
end

local function withdraw(call: any)
    kernel.forget(call.reqid, true)
end

local function begin(name: string, what: string, pump: string, data: Map?): any
    checks.request(name, pump, data)
    local call: any = {
        what = what,
        isRequest = true,
        withdraw = withdraw,
        receive = receive,
        fiber = enter(),
        reqid = 0,
        reply = false,
    }
    call.reqid = kernel.request(pump, data, call, false)
    if router.lateAskers then
        table.insert(router.lateAskers, call.fiber)
    end
    return call
end

-- Returns whether the fiber has to block.
local function awaitReply(call: any): boolean
    if call.reply then
        return false
    end
    local fiber = call.fiber
    suspend(fiber, call)
    -- The host may have called back into the script during the post, and cancelled this fiber.
    if fiber.trouble then
        core.interrupt(fiber, core.makeFirst)
    end
    return true
end

function leap.try(pump: string, data: Map?): Map
    local call = begin('try', 'leap.try', pump, data)
    while awaitReply(call) do
        block()
    end
    return call.reply
end

-- Not by way of `try`, which would be one more frame to save and resume.
function leap.request(pump: string, data: Map?): Map
    local call = begin('request', 'leap.request', pump, data)
    while awaitReply(call) do
        block()
    end
    if call.reply.error ~= nil then
        kernel.raiseErrorOf(call.reply)
    end
    return call.reply
end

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
