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

local function makeRequester(name: string, raisesErrors: boolean): (string, Map?) -> Map
    local what = `leap.{name}`
    return function(pump, data)
        checks.request(name, pump, data)
        local fiber = enter()
        local call: any = {
            what = what,
            isRequest = true,
            withdraw = withdraw,
            receive = receive,
            fiber = fiber,
            reqid = 0,
            reply = false,
        }
        call.reqid = kernel.request(pump, data, call, false)
        repeat
            suspend(fiber, call)
            -- The host may have called back into the script during the post, and cancelled this fiber.
            if fiber.trouble then
                core.interrupt(fiber, core.makeFirst)
            end
            block()
        until call.reply
        local reply = call.reply
        if raisesErrors and reply.error ~= nil then
            error(reply.error, 0)
        end
        return reply
    end
end

leap.request = makeRequester('request', true)
leap.try = makeRequester('try', false)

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
