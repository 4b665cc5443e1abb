--!strict
-- Coroutines that raise their errors, and a simple way to take turns without the scheduler.
-- Invariant: `launched` is in launch order, and a dead thread leaves it at the next round.

local coro = {}
local launched: { thread } = {}

local function unwrap(isOk: boolean, ...: any): ...any
    if not isOk then
        error((...), 0)
    end
    return ...
end

-- Returns what the thread yielded or returned, or raises its error.
function coro.resume(thread: thread, ...: any): ...any
    if type(thread) ~= 'thread' then
        error(`invalid argument #1 to 'resume' (thread expected, got {typeof(thread)})`, 2)
    end
    return unwrap(coroutine.resume(thread, ...))
end

-- Starts `body` at once. Returns its thread, and what it yielded or returned.
function coro.launch(body: (...any) -> ...any, ...: any): (thread, ...any)
    if type(body) ~= 'function' then
        error(`invalid argument #1 to 'launch' (function expected, got {typeof(body)})`, 2)
    end
    local thread = coroutine.create(body)
    table.insert(launched, thread)
    return thread, coro.resume(thread, ...)
end

-- In a coroutine, yields. On the main thread, resumes each live launched coroutine once.
function coro.yield(...: any): ...any
    if coroutine.running() then
        return coroutine.yield(...)
    end
    local live = {}
    for _, thread in launched do
        if coroutine.status(thread) ~= 'dead' then
            table.insert(live, thread)
        end
    end
    launched = live
    -- A copy, because a thread that is launched during the round has had its turn.
    for _, thread in table.clone(live) do
        if coroutine.status(thread) == 'suspended' then
            coro.resume(thread)
        end
    end
    return
end

return coro
