--!strict
-- What happens when no fiber is ready: host events, the idle hook, `run`'s verdict, or a deadlock.
-- Invariant: the script rests only while something is left that could wake one of its fibers.
local core = require 'scheduler/core'
local kernel = require 'kernel'

local RUN, main, ready, state = core.RUN, core.main, core.ready, core.state
local block, hasEvent, takeArrival = kernel.block, kernel.hasEvent, kernel.takeArrival

-- The idle hook of `leap`. Unlike a script's own it never blocks, so it needs no fiber.
export type Router = {
    -- Acts on a `done`, or else with `isListening` routes the next event. Returns whether it did anything.
    whenIdle: (isListening: boolean) -> boolean,
    -- Routes what has arrived, although fibers are ready.
    whenBusy: () -> (),
    canWake: () -> boolean,
    -- Lifts a `done`.
    reset: () -> (),
}

local router: Router | false = false
-- While the script has a hook of its own, the events that answer no request are left to that.
local hook: (() -> any) | false = false
local hookFiber: core.Fiber | false = false
-- Whether the hook's last call woke nobody, and whether it gave a verdict that nobody wanted.
local wasHookInVain, isHookSpent = false, false
-- Whether the script has taken an event since the hook's last call began.
local wasEventTaken = false
local verdict: any = nil
-- True while `main` only waits for the others, as it does at the script's end.
local isMainAway = false

-- The fibers in `get_event_next`. They come before the router, also between being woken and running.
local listeners = { what = 'get_event_next', first = false, last = false, count = 0 }

function listeners.withdraw()
    listeners.count -= 1
end

-- Delivers the timers and the host calls that are done.
local function collect()
    local blocker = takeArrival()
    while blocker do
        blocker.arrive(blocker)
        blocker = takeArrival()
    end
end

-- Delivers the replies that have come, past the events that nobody is taking. Returns whether there were any.
local function deliverReplies(): boolean
    local request, reply = kernel.takeReply()
    local hadAny = request ~= nil
    while request do
        request.receive(request, reply)
        request, reply = kernel.takeReply()
    end
    return hadAny
end

local function attend(isStarved: boolean)
    collect()
    if listeners.count > 0 then
        if hasEvent() then
            core.wakeFirst(listeners)
        end
    elseif isStarved and hook then
        deliverReplies()
    elseif isStarved and router then
        router.whenBusy()
    end
end

local function nextEvent(): (string, any)
    core.checkpoint()
    while true do
        local pump, data, request = kernel.takeEvent()
        if request then
            request.receive(request, data)
        elseif pump then
            wasEventTaken = true
            return pump, data
        else
            core.enlist(listeners)
            listeners.count += 1
            block()
            listeners.count -= 1
        end
    end
end

-- Ends `main`'s wait with the idle hook's value. Returns whether `main` takes any.
local function giveVerdict(value: any): boolean
    if isMainAway then
        return false
    elseif main.blocker == RUN then
        verdict = value
        core.makeFirst(main)
    else
        local message = `fiber.set_idle() interrupted yield() with: {kernel.describe(value)}`
        core.failMain(kernel.newFailure('runtime', message, main.thread))
    end
    return true
end

local HOOK_OWNER: core.Owner = {
    accept = function()
        return false
    end,
    onEnd = function(_, fiber: core.Fiber)
        local value = if fiber.results then fiber.results[1] else nil
        hookFiber = false
        if fiber.isCancelled then
            return
        elseif value ~= nil then
            isHookSpent = not giveVerdict(value)
        else
            if not wasEventTaken then
                deliverReplies()
            end
            wasHookInVain = not ready.first and not (wasEventTaken and hasEvent())
        end
    end,
}

local function reportDeadlock()
    local isStuckAgain = main.trouble
    core.failMain(require('scheduler/reports').deadlock())
    if isStuckAgain then
        -- `main` was being patient with children whose cleanups cannot end.
        core.withdraw(main, true)
        core.makeFirst(main)
    end
end

local function whenIdle()
    if router and router.whenIdle(not hook and listeners.count == 0) then
        return
    end
    if hook and not hookFiber and not isHookSpent and (state.liveCount > 0 or not isMainAway) then
        if wasHookInVain then
            -- A hook that never blocks must not keep virtual time from passing.
            wasHookInVain = false
            kernel.rest(true)
        else
            local fiber = core.spawn('hook', 'idle', false, hook)
            fiber.owner = HOOK_OWNER
            hookFiber, wasEventTaken = fiber, false
        end
    elseif hook and deliverReplies() then
        return
    elseif kernel.hasErrands() or listeners.count > 0 or (router and router.canWake()) then
        kernel.rest(false)
    else
        reportDeadlock()
    end
end

local function run(): any
    if kernel.currentFiber() ~= main then
        error('fiber.run() is for the main fiber; use fiber.join or fiber.scope to wait in another')
    end
    core.checkpoint()
    verdict = nil
    while state.awaitedCount > 0 and verdict == nil do
        core.suspend(main, RUN)
        block()
    end
    return verdict
end

local function setHook(fn: (() -> any)?)
    -- Left to wait, the old hook would keep the new one from being called, and take an event from it.
    if hookFiber and fn ~= hook and hookFiber.blocker == listeners :: any then
        core.cancel(hookFiber)
    end
    hook = fn or false
end

return {
    attend = attend,
    giveVerdict = giveVerdict,
    nextEvent = nextEvent,
    run = run,
    setHook = setHook,
    whenIdle = whenIdle,

    setRouter = function(newRouter: Router)
        setHook(nil)
        router = newRouter
    end,
    resetRouter = function()
        if router then
            router.reset()
        end
    end,
    setMainAway = function(isAway: boolean)
        isMainAway, isHookSpent = isAway, false
    end,
}
