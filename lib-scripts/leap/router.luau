--!strict
-- Routes the host's events: a reply to its request, and any other event to the `WaitFor` objects.
-- Invariant: events are routed in the order they came, and each one's receiver runs before the next's.
local core = require 'scheduler/core'
local idle = require 'scheduler/idle'
local kernel = require 'kernel'

local deliver, takeEvent = idle.deliver, kernel.takeEvent

local router = {
    -- The enabled `WaitFor` objects, in the order they are asked.
    waitFors = {} :: { any },
    -- A copy of that for `dispatch` to walk, since a filter may change it. Dropped when it changes.
    snapshot = false :: { any } | false,
    -- What is closed when the script is done, each with the function that closes it.
    closers = setmetatable({}, { __mode = 'k' }) :: any,
    -- The requests that take many replies, by reqid.
    streams = {} :: { [number]: any },
    streamCount = 0,
    -- Once the script is done, the fibers that have made a request since `closeAll` last looked.
    lateAskers = false :: { core.Fiber } | false,
}

-- 'done' or 'end', once `run` is to return that.
local ending: string | false = false
local dispatcher: core.Fiber | false = false

local function dispatch(pump: string, data: any)
    local waitFors = router.snapshot or table.clone(router.waitFors)
    router.snapshot = waitFors
    for _, waitFor in waitFors do
        if waitFor._isEnabled and waitFor:handle(pump, data) then
            return
        end
    end
    kernel.log('debug', `nobody claimed an event on the pump '{pump}'`)
end

-- Returns whether there was an event.
local function routeNext(): boolean
    local pump, data, receiver = takeEvent()
    if receiver then
        deliver(receiver, data)
    elseif pump and data == nil then
        ending = ending or 'end'
    elseif pump then
        -- A filter is the script's own code, which may block or fail, so it gets a fiber.
        dispatcher = core.spawn('hook', 'idle', false, dispatch, pump, data)
    end
    return pump ~= nil
end

local function closeAll()
    for waitFor, close in router.closers do
        close(waitFor)
    end
    for _, stream in router.streams do
        stream.close(stream, true)
    end
    local askers = router.lateAskers or core.listOthers()
    router.lateAskers = {}
    for _, fiber in askers do
        if fiber ~= core.main and core.isInRequest(fiber) then
            core.cancel(fiber)
        end
    end
end

function router.whenIdle(isListening: boolean): boolean
    if ending then
        closeAll()
        if idle.giveVerdict(ending) or core.state.hasReady then
            return true
        end
    end
    return isListening and routeNext()
end

local function isExpecting(): boolean
    return #router.waitFors > 0 or kernel.countRequests() > 0
end

-- Whether an event has been taken, but has yet to be offered to the `WaitFor` objects.
local function isEventOnItsWay(): boolean
    return dispatcher and dispatcher.status == 'ready' and dispatcher.switches == 0
end

function router.whenBusy()
    local isGoingOn = true
    while isGoingOn and not ending and not isEventOnItsWay() and isExpecting() do
        isGoingOn = routeNext()
    end
end

function router.canWake(): boolean
    if #router.waitFors > 0 or kernel.countRequests() > router.streamCount then
        return true
    end
    -- A stream that nobody reads can wake nobody.
    for _, stream in router.streams do
        if core.hasWaiters(stream.replies._readers) then
            return true
        end
    end
    return false
end

function router.done()
    ending = 'done'
end

function router.reset()
    ending, router.lateAskers = false, false
end

idle.setRouter(router)

return router
