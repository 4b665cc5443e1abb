--!strict
-- Fibers: coroutines with a name and a scheduler. No fiber is ever preempted by another.
-- Invariant: a feature's module is loaded when a script first calls it, and no sooner.
local checks = require 'scheduler/checks'
local core = require 'scheduler/core'
local idle = require 'scheduler/idle'
local kernel = require 'kernel'

type Handle = thread | 'main'

local enter, makeReady = core.enter, core.makeReady
local block = kernel.block

local WAIT: core.Blocker = { what = 'fiber.wait' }

local function lazy(module: string, name: string): (...any) -> ...any
    local fn: any = false
    return function(...)
        fn = fn or (require :: any)(`scheduler/{module}`)[name]
        return fn(...)
    end
end

local function launch(site: string | false, name: string, fn: (...any) -> ...any, ...: any): thread
    checks.string(1, 'launch', name)
    checks.callable(2, 'launch', fn)
    local fiber = core.spawn('launched', name, site, fn, ...)
    core.setAwaited(fiber, true)
    return fiber.thread
end

local function daemon(name: string, fn: (...any) -> ...any, ...: any): thread
    checks.string(1, 'daemon', name)
    checks.callable(2, 'daemon', fn)
    return core.spawn('launched', name, kernel.callSite(), fn, ...).thread
end

local function running(): Handle
    local fiber = kernel.currentFiber()
    return if fiber then fiber.handle else kernel.currentThread()
end

local function getName(handle: Handle?): string
    local fiber = checks.handle('get_name', handle or running())
    return if fiber then fiber.name else 'unknown'
end

local function status(handle: Handle?): string
    local target = handle or running()
    local fiber = checks.handle('status', target)
    if not fiber then
        return if target == kernel.currentThread() then 'running' else coroutine.status(target :: thread)
    elseif fiber.status == 'running' and fiber ~= kernel.currentFiber() then
        return 'normal'
    end
    return if fiber.status == 'parked' then 'waiting' else fiber.status
end

local function yield(): boolean
    local fiber = enter()
    makeReady(fiber)
    block()
    return core.hasOthers(fiber)
end

local function wait()
    core.suspend(enter(), WAIT)
    block()
end

local function wake(handle: Handle)
    local fiber = checks.handle('wake', handle)
    if not fiber or (fiber.status ~= 'waiting' and fiber.status ~= 'parked') then
        error(`cannot wake fiber '{getName(handle)}': it is {status(handle)}, not waiting`)
    end
    core.unpark(fiber :: core.Fiber)
    makeReady(fiber :: core.Fiber)
end

local function setIdle(fn: (() -> any)?)
    if fn ~= nil then
        checks.callable(1, 'set_idle', fn)
    end
    idle.setHook(fn)
end

local function cancel(handle: Handle)
    core.cancel(checks.fiber('cancel', handle))
end

local function defer(fn: () -> ())
    checks.callable(1, 'defer', fn)
    local fiber = core.current()
    local cleanups = fiber.cleanups or {}
    fiber.cleanups = cleanups
    table.insert(cleanups, fn)
end

local function storage(): { [any]: any }
    local fiber = core.current()
    local values = fiber.storage or {}
    fiber.storage = values
    return values
end

return {
    launch = kernel.withCallSite(launch),
    running = running,
    get_name = getName,
    status = status,
    yield = kernel.makeYield(yield),
    wait = wait,
    wake = wake,
    run = idle.run,
    set_idle = setIdle,
    print_all = lazy('reports', 'print_all'),

    cancelled = kernel.cancelled,
    cancel = cancel,
    daemon = daemon,
    defer = defer,
    storage = storage,
    now = kernel.now,
    sleep = lazy('alarms', 'sleep'),
    join = lazy('join', 'join'),
    timeout = lazy('timeout', 'timeout'),
    scope = lazy('scope', 'scope'),
    all = lazy('fan-out', 'all'),
    race = lazy('fan-out', 'race'),
    map = lazy('fan-out', 'map'),
    select = lazy('select', 'select'),
    list = lazy('reports', 'list'),
}
