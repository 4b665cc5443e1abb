--!strict
-- A parent fiber and its children: what scopes, timeouts and fan-outs are made of.
-- Invariant: `wait` comes back, with or without an error, only once every child has ended.
local core = require 'scheduler/core'
local kernel = require 'kernel'

type Fiber = core.Fiber

-- Both the parent's blocker and the children's owner.
export type Group = {
    what: string,
    isPatient: boolean,
    withdraw: any,
    accept: any,
    onEnd: any,
    parent: Fiber,
    launchedAt: string | false,
    -- Each child, with the key that it was launched under.
    children: { [Fiber]: any },
    count: number,
    failure: core.Failure | false,
    isCancelled: boolean,
    isFinished: boolean,
    -- Told of each child that has ended, while the group is not cancelled.
    onChildEnd: ((child: Fiber, key: number) -> ()) | false,
    -- Cleared once the group has finished.
    alarm: any,
}

-- The fibers that the cancel under way reaches. A list, since scopes can nest deeper than calls can.
local doomed: { Fiber } = {}

local function cancel(group: Group)
    if group.isCancelled then
        return
    end
    group.isCancelled = true
    local isOutermost = #doomed == 0
    for child in group.children do
        table.insert(doomed, child)
    end
    if isOutermost then
        -- The list grows meanwhile, by the children of those that wait in groups of their own.
        local index = 1
        while doomed[index] do
            core.cancel(doomed[index])
            index += 1
        end
        table.clear(doomed)
    end
end

local groups = { cancel = cancel }

local function finish(group: Group)
    group.isFinished = true
    kernel.cancelErrand(group.alarm)
end

local function withdraw(group: Group, isFinal: boolean)
    cancel(group)
    if isFinal then
        -- The parent will never raise what its children leave, so they answer to `main` from here on.
        finish(group)
        for child in group.children do
            core.setKind(child, 'launched')
            core.setAwaited(child)
        end
        if group.failure then
            core.failMain(group.failure)
        end
    end
end

local function accept(group: Group, failure: core.Failure): boolean
    if group.isFinished then
        return false
    elseif group.failure then
        kernel.warnOf(failure)
    else
        group.failure = failure
        cancel(group)
    end
    return true
end

local function onEnd(group: Group, child: Fiber)
    local key = group.children[child]
    group.children[child] = nil
    group.count -= 1
    if group.onChildEnd and not group.isCancelled then
        group.onChildEnd(child, key)
    end
    if group.count == 0 then
        core.release(group.parent, group)
    end
end

function groups.open(what: string): Group
    local launchedAt = kernel.callSite()
    return {
        what = what,
        isPatient = true,
        withdraw = withdraw,
        accept = accept,
        onEnd = onEnd,
        parent = core.enter(),
        launchedAt = launchedAt,
        children = {},
        count = 0,
        failure = false,
        isCancelled = false,
        isFinished = false,
        onChildEnd = false,
        alarm = nil,
    }
end

function groups.launch(group: Group, key: any, name: string, fn: any, ...: any): Fiber
    local child = core.spawn('child', name, group.launchedAt, fn, ...)
    core.setOwner(child, group)
    group.children[child] = key
    group.count += 1
    if group.isCancelled then
        core.cancel(child)
    end
    return child
end

-- A child's error comes before the parent's own trouble, which its next blocking call raises anyway.
function groups.wait(group: Group)
    while group.count > 0 do
        core.suspend(group.parent, group)
    end
    finish(group)
    if group.failure then
        kernel.raise(group.failure)
    end
    core.checkpoint()
end

return groups
