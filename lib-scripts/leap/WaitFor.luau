--!strict
-- `leap.WaitFor`: claims the events that answer no request, and queues them for a fiber.
-- Invariant: `router.waitFors` has the enabled ones in falling priority, the earlier first on a tie.
local checks = require 'scheduler/checks'
local classes = require 'scheduler/classes'
local core = require 'scheduler/core'
local kernel = require 'kernel'
local router = require 'leap/router'

export type WaitFor = {
    priority: number?,
    name: string,
    _queue: any,
    _isEnabled: boolean,
    -- Its priority when it was enabled, and how many had been enabled by then.
    _rank: number,
    _turn: number,
}

local waitFors = router.waitFors

local WaitFor = classes.define()
local unnamedCount, enabledCount = 0, 0

-- Where in `waitFors` it is or belongs.
local function findPlace(self: WaitFor): number
    local low, high = 1, #waitFors + 1
    while low < high do
        local middle = (low + high) // 2
        local other = waitFors[middle]
        if other._rank > self._rank or (other._rank == self._rank and other._turn < self._turn) then
            low = middle + 1
        else
            high = middle
        end
    end
    return low
end

local function disable(self: WaitFor)
    if self._isEnabled then
        self._isEnabled = false
        table.remove(waitFors, findPlace(self))
        router.snapshot = false
    end
end

local function enable(self: WaitFor)
    local priority = self.priority or 0
    if type(priority) ~= 'number' or priority ~= priority then
        checks.refuse(1, 'WaitFor', 'number', priority)
    end
    if self._isEnabled or self._queue._isClosed then
        return
    end
    enabledCount += 1
    self._rank, self._turn, self._isEnabled = priority, enabledCount, true
    table.insert(waitFors, findPlace(self), self)
    router.snapshot = false
end

local function close(self: WaitFor)
    disable(self)
    router.closers[self] = nil
    self._queue:close()
end

WaitFor.enable, WaitFor.disable, WaitFor.close = enable, disable, close

function WaitFor.tostring(self: WaitFor): string
    return self.name
end

function WaitFor.__tostring(self: any): string
    return self:tostring()
end

function WaitFor.new(class: any, priority: number?, name: string?): WaitFor
    if name == nil then
        unnamedCount += 1
        name = `WaitFor{unnamedCount}`
    end
    class = classes.receiver(class, WaitFor)
    local self = classes.instantiate(class, {
        priority = priority,
        name = name,
        _queue = require('ErrorQueue'):new(),
        _isEnabled = false,
        _rank = 0,
        _turn = 0,
        -- Metamethods are not inherited, and this instance may become a class.
        __tostring = class.__tostring,
    })
    core.rename(self._queue._readers, `{name}:wait`)
    router.closers[self] = close
    if priority ~= nil then
        enable(self)
    end
    return self
end

function WaitFor.filter(self: WaitFor, _pump: string, _data: any): any
    error(`the WaitFor '{self.name}' has no filter; define its method filter(pump, data)`)
end

function WaitFor.handle(self: any, pump: string, data: any): boolean
    local item = self:filter(pump, data)
    if not item then
        return false
    end
    self:process(item)
    return true
end

function WaitFor.process(self: WaitFor, item: any)
    self._queue:Enqueue(item)
end

function WaitFor.wait(self: WaitFor): any
    return (self._queue:Dequeue())
end

function WaitFor.exception(self: WaitFor, message: any)
    kernel.log('warning', `{self.name}: {kernel.describe(message)}`)
    self._queue:Error(message)
    close(self)
end

local WaitForReqid = classes.define(WaitFor)
WaitForReqid.__tostring = WaitFor.__tostring

function WaitForReqid.new(class: any, reqid: any): WaitFor
    local self: any = WaitFor.new(classes.receiver(class, WaitForReqid), nil, `WaitForReqid({reqid})`)
    self.reqid = reqid
    return self
end

function WaitForReqid.filter(_self: WaitFor, _pump: string, data: any): any
    return data
end

return { WaitFor = WaitFor, WaitForReqid = WaitForReqid }
