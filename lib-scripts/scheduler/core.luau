--!strict
-- The fibers of one script: their records, the ready queue, waiting, waking and interrupting.
-- Invariant: a fiber is in the ready queue exactly while its status is 'ready'.
--
-- A blocking call names what it waits in, with `suspend` or `enlist`, and then calls `kernel.block`
-- itself, so that a switch has few frames to save. It must expect to be woken early, and check again.
-- No built-in module is ever paused by a time slice, so the host never sees an operation half done.
-- It is compiled with `hasOnlyRecords`: `a.b` must be a field of a table that has no metatable.
local kernel = require 'kernel'
local lists = require 'scheduler/lists'
local names = require 'scheduler/names'

local append, prepend, unlink = lists.append, lists.prepend, lists.unlink
local block, currentFiber = kernel.block, kernel.currentFiber
local trace: ((Fiber) -> ())? = kernel.tracer()

-- An error together with the fiber and the traceback that it came from. Only the kernel looks inside.
export type Failure = any

-- What a fiber waits in. It stays set until the fiber runs again.
export type Blocker = {
    read what: string,
    -- Undoes the wait if the fiber is interrupted, or (`isFinal`) will never run again.
    read withdraw: ((blocker: any, fiber: Fiber, isFinal: boolean) -> ())?,
    -- Whether the fiber goes on waiting after `withdraw`, and then calls `checkpoint` itself.
    read isPatient: boolean?,
}

-- Whoever answers for a fiber. `accept` returns whether it takes on the fiber's failure.
export type Owner = {
    accept: (owner: any, failure: Failure) -> boolean,
    onEnd: (owner: any, fiber: Fiber) -> (),
}

-- A 'child' belongs to a scope. An 'adopted' fiber is parked by a bare `coroutine.yield`.
-- A 'hook' runs the script's code on the scheduler's behalf, and is shown nowhere.
export type Kind = 'main' | 'launched' | 'child' | 'adopted' | 'hook'

export type Fiber = {
    -- What scripts know it by, and what runs now: its body, and later each of its cleanups.
    handle: thread | 'main',
    thread: thread,
    kind: Kind,
    status: 'running' | 'ready' | 'waiting' | 'parked' | 'dead',
    blocker: Blocker | false,
    -- Its place in the ready queue or among some waiters, and its place among the live fibers.
    list: any,
    previous: any,
    next: any,
    older: Fiber | false,
    newer: Fiber | false,
    -- While its blocking calls must raise, how many have done so.
    trouble: number | false,
    isCancelled: boolean,
    isEnding: boolean,
    -- Whether `run` waits for it.
    isAwaited: boolean,
    switches: number,
    name: string,
    family: any,
    suffix: number,
    launchedAt: string | false,
    owner: Owner | false,
    joiners: any,
    cleanups: { () -> () } | false,
    storage: { [any]: any } | false,
    results: { any } | false,
    failure: Failure | false,
    isReported: boolean,
}

local MAX_FIBERS: number = kernel.maxFibers()

local ready: lists.List = { first = false, last = false }
-- The errors that `main` has yet to get.
local mainFailures: { Failure } = {}

local function newRecord(thread: thread, kind: Kind, name: string, launchedAt: string | false): Fiber
    local fiber: Fiber = {
        handle = thread,
        thread = thread,
        kind = kind,
        status = 'running',
        blocker = false,
        list = false,
        previous = false,
        next = false,
        older = false,
        newer = false,
        trouble = false,
        isCancelled = false,
        isEnding = false,
        isAwaited = false,
        switches = 0,
        name = name,
        family = false,
        suffix = 0,
        launchedAt = launchedAt,
        owner = false,
        joiners = false,
        cleanups = false,
        storage = false,
        results = false,
        failure = false,
        isReported = false,
    }
    kernel.bind(thread, fiber)
    return fiber
end

local main = newRecord(kernel.mainThread(), 'main', 'main', false)
main.handle, main.switches = 'main', 1
if trace then
    trace(main)
end

-- The live fibers follow `main` through `newer`. Neither count includes `main` or a hook.
local state = { newest = main, liveCount = 0, awaitedCount = 0 }

local function makeReady(fiber: Fiber)
    if fiber.list then
        unlink(fiber)
    end
    append(ready, fiber)
    fiber.status = 'ready'
    if trace then
        trace(fiber)
    end
end

local function makeFirst(fiber: Fiber)
    unlink(fiber)
    prepend(ready, fiber)
    fiber.status = 'ready'
    if trace then
        trace(fiber)
    end
end

local function makeRunning(fiber: Fiber)
    unlink(fiber)
    fiber.status = 'running'
    fiber.blocker = false
    fiber.switches += 1
    if trace then
        trace(fiber)
    end
end

local function suspend(fiber: Fiber, blocker: Blocker)
    fiber.status = 'waiting'
    fiber.blocker = blocker
    if trace then
        trace(fiber)
    end
end

-- Wakes `fiber` only if it still waits in `blocker`.
local function release(fiber: Fiber, blocker: Blocker)
    if fiber.blocker == blocker and fiber.status == 'waiting' then
        makeReady(fiber)
    end
end

-- What `main` waits in while it is in `run`.
local RUN: Blocker = { what = 'fiber.run' }

-- In `run`, `main` only waits for the others to end, so `while fiber.yield() do end` must not count it.
local function hasOthers(fiber: Fiber): boolean
    local count = state.liveCount
    return count > 1 or (if fiber == main then count > 0 else main.blocker ~= RUN)
end

local function setAwaited(fiber: Fiber, isAwaited: boolean)
    if fiber.isAwaited ~= isAwaited then
        fiber.isAwaited = isAwaited
        state.awaitedCount += if isAwaited then 1 else -1
        if state.awaitedCount == 0 then
            release(main, RUN)
        end
    end
end

local function addLive(fiber: Fiber)
    fiber.older = state.newest
    state.newest.newer = fiber
    state.newest = fiber
    if fiber.kind ~= 'hook' then
        state.liveCount += 1
        if state.liveCount > MAX_FIBERS then
            kernel.exceedFibers()
        end
    end
end

local function removeLive(fiber: Fiber)
    local older, newer = fiber.older, fiber.newer
    if not older then
        return
    end
    older.newer = newer
    if newer then
        newer.older = older
    else
        state.newest = older
    end
    fiber.older, fiber.newer = false, false
    if fiber.kind ~= 'hook' then
        state.liveCount -= 1
    end
end

-- A copy, oldest first and without `main`, so that fibers may end while it is walked.
local function listOthers(): { Fiber }
    local others, fiber = {}, main.newer
    while fiber do
        table.insert(others, fiber)
        fiber = fiber.newer
    end
    return others
end

-- Makes a ready fiber that `run` does not wait for.
local function spawn(kind: Kind, name: string, launchedAt: string | false, fn: any, ...: any): Fiber
    local fiber = newRecord(kernel.newThread(fn, ...), kind, name, launchedAt)
    if kind == 'launched' or kind == 'child' then
        names.claim(fiber)
    end
    addLive(fiber)
    makeReady(fiber)
    return fiber
end

-- Makes a running fiber of a coroutine.
local function adopt(thread: thread, name: string, launchedAt: string | false): Fiber
    local fiber = newRecord(thread, 'adopted', name, launchedAt)
    addLive(fiber)
    setAwaited(fiber, true)
    return fiber
end

local function current(): Fiber
    return currentFiber() or adopt(kernel.currentThread(), 'unknown', false)
end

-- Raises what the current fiber is due: its cancellation, or in `main` another fiber's error.
local function checkpoint()
    local fiber = currentFiber()
    if fiber and fiber.trouble then
        makeFirst(fiber)
        block()
    end
end

-- How a blocking call begins.
local function enter(): Fiber
    local fiber = currentFiber()
    if fiber and not fiber.trouble then
        return fiber
    end
    checkpoint()
    return current()
end

-- Puts the current fiber last among `waiters`, which is both a list and a blocker.
local function enlist(waiters: any)
    local fiber = enter()
    append(waiters, fiber)
    suspend(fiber, waiters)
end

-- Returns whether there was a waiter. One that stands in for a fiber brings its own `wake`.
local function wakeFirst(waiters: lists.List): boolean
    local waiter = waiters.first
    if not waiter then
        return false
    elseif waiter.status == 'waiting' then
        makeReady(waiter)
    else
        waiter.wake(waiter)
    end
    return true
end

-- Returns how many there were.
local function wakeAll(waiters: lists.List): number
    local count = 0
    while wakeFirst(waiters) do
        count += 1
    end
    return count
end

-- A parked thread may never be resumed, so it keeps neither the script nor itself alive.
local function park(fiber: Fiber)
    fiber.status = 'parked'
    setAwaited(fiber, false)
    if not fiber.cleanups then
        removeLive(fiber)
    end
    if trace then
        trace(fiber)
    end
end

local function unpark(fiber: Fiber)
    if fiber.status == 'parked' then
        if not fiber.older then
            addLive(fiber)
        end
        setAwaited(fiber, true)
    end
end

-- Takes a fiber out of what it waits in. Its status still tells the blocker whether it had been woken.
local function withdraw(fiber: Fiber, isFinal: boolean)
    local blocker = fiber.blocker
    if fiber.status == 'waiting' then
        unlink(fiber)
    end
    if blocker then
        if isFinal or not blocker.isPatient then
            fiber.blocker = false
        end
        if blocker.withdraw then
            blocker.withdraw(blocker, fiber, isFinal)
        end
    end
end

-- Has the call that `fiber` is blocked in raise, or if it is running, its next one.
local function interrupt(fiber: Fiber, schedule: (Fiber) -> ())
    fiber.trouble = fiber.trouble or 0
    if fiber.status ~= 'running' then
        unpark(fiber)
        withdraw(fiber, false)
        if not fiber.blocker and (fiber.status ~= 'ready' or schedule == makeFirst) then
            schedule(fiber)
        end
    end
end

-- Cleanups are never cancelled.
local function cancel(fiber: Fiber)
    if not (fiber.isCancelled or fiber.isEnding) then
        fiber.isCancelled = true
        interrupt(fiber, makeReady)
    end
end

local function failMain(failure: Failure)
    table.insert(mainFailures, failure)
    interrupt(main, makeFirst)
end

return {
    RUN = RUN,
    main = main,
    mainFailures = mainFailures,
    ready = ready,
    state = state,
    adopt = adopt,
    cancel = cancel,
    checkpoint = checkpoint,
    current = current,
    enlist = enlist,
    enter = enter,
    failMain = failMain,
    hasOthers = hasOthers,
    interrupt = interrupt,
    listOthers = listOthers,
    makeFirst = makeFirst,
    makeReady = makeReady,
    makeRunning = makeRunning,
    park = park,
    release = release,
    removeLive = removeLive,
    setAwaited = setAwaited,
    spawn = spawn,
    suspend = suspend,
    unpark = unpark,
    wakeAll = wakeAll,
    wakeFirst = wakeFirst,
    withdraw = withdraw,
}
