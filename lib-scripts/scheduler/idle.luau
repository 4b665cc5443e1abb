--!strict
-- What happens when no fiber is ready: host events, the idle hook, `run`'s verdict, or a deadlock.
-- Invariant: the script rests only while something is left that could wake one of its fibers.
local core = require 'scheduler/core'
local kernel = require 'kernel'

local RUN, main, state = core.RUN, core.main, core.state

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
-- Whether `main` has yet to raise a verdict, as it does not while it waits for its children's cleanups.
local isVerdictDue = false

-- The fibers in `get_event_next`. They come before the router, also between being woken and running.
local listenerCount = 0
local listeners = core.newWaiters('get_event_next', function()
    listenerCount -= 1
end)

-- Finishes what `kernel.takeEvent` or `kernel.takeReply` has begun. Only a stream has yet to get its reply.
local function deliver(receiver: any, reply: any)
    if receiver ~= true then
        receiver.receive(receiver, reply)
    end
end

-- Delivers the replies that have come, past the events that nobody is taking. Returns whether there were any.
local function deliverReplies(): boolean
    local hadAny = false
    for receiver, reply in kernel.takeReply do
        hadAny = true
        deliver(receiver, reply)
    end
    return hadAny
end

-- Called before a fiber's turn while there is an event.
local function attend(isStarved: boolean)
    if listenerCount > 0 then
        core.wakeFirst(listeners)
    elseif isStarved and hook then
        deliverReplies()
    elseif isStarved and router then
        router.whenBusy()
    end
end

local function nextEvent(): (string, any)
    while true do
        core.checkpoint()
        local pump, data, receiver = kernel.takeEvent()
        if receiver then
            deliver(receiver, data)
        elseif pump then
            wasEventTaken = true
            return pump, data
        else
            listenerCount += 1
            core.waitIn(listeners)
            listenerCount -= 1
        end
    end
end

-- Ends `main`'s wait with the idle hook's value. Returns whether `main` takes any.
local function giveVerdict(value: any): boolean
    if isMainAway or isVerdictDue then
        return false
    elseif core.isIn(main, RUN) then
        verdict = value
        core.makeFirst(main)
    else
        local message = `fiber.set_idle() interrupted yield() with: {kernel.describe(value)}`
        core.failMain(kernel.newFailure(message, main.thread))
        isVerdictDue = main.status == 'waiting'
    end
    return true
end

local HOOK_OWNER: core.Owner = {
    accept = function()
        return false
    end,
    onEnd = function(_, fiber: core.Fiber)
        local value = fiber.results[1]
        hookFiber = false
        if fiber.isCancelled then
            return
        elseif value ~= nil then
            isHookSpent = not giveVerdict(value)
        else
            if not wasEventTaken then
                deliverReplies()
            end
            wasHookInVain = not state.hasReady and not (wasEventTaken and kernel.hasEvent())
        end
    end,
}

local function reportDeadlock()
    local isStuckAgain = main.trouble
    core.failMain(core.deadlock())
    if isStuckAgain then
        -- `main` was being patient with children whose cleanups cannot end.
        core.withdraw(main)
        core.makeFirst(main)
    end
end

local function whenIdle()
    if isVerdictDue and not main.trouble then
        isVerdictDue, isHookSpent = false, false
    end
    if router and router.whenIdle(not hook and listenerCount == 0) then
        return
    end
    if hook and not hookFiber and not isHookSpent and (state.liveCount > 0 or not isMainAway) then
        if wasHookInVain then
            -- A hook that never blocks must not keep virtual time from passing.
            wasHookInVain = false
            kernel.rest(true)
        else
            local fiber = core.spawn('hook', 'idle', false, hook)
            core.setOwner(fiber, HOOK_OWNER)
            hookFiber, wasEventTaken = fiber, false
        end
    elseif hook and deliverReplies() then
        return
    elseif kernel.hasErrands() or listenerCount > 0 or (router and router.canWake()) then
        kernel.rest(false)
    else
        reportDeadlock()
    end
end

local function run(): any
    if core.currentFiber() ~= main then
        error('fiber.run() is for the main fiber; use fiber.join or fiber.scope to wait in another')
    end
    core.checkpoint()
    verdict = nil
    while state.awaitedCount > 0 and verdict == nil do
        core.suspend(main, RUN)
    end
    return verdict
end

local function setHook(fn: (() -> any)?)
    -- Left to wait, the old hook would keep the new one from being called, and take an event from it.
    if hookFiber and fn ~= hook and core.isIn(hookFiber, listeners) then
        core.cancel(hookFiber)
    end
    hook = fn or false
end

return {
    attend = attend,
    deliver = deliver,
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
