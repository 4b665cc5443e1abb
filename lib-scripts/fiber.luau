--!strict
-- Fibers: coroutines with a name and a scheduler. No fiber is ever preempted by another.
-- Invariant: a feature's module is loaded when a script first calls it, and no sooner.
local checks = require 'scheduler/checks'
local core = require 'scheduler/core'
local idle = require 'scheduler/idle'
local kernel = require 'kernel'

type Handle = thread | 'main'

local running: () -> Handle = core.running

local WAIT: core.Blocker = { what = 'fiber.wait' }

local function lazy(name: string, module: string?): (...any) -> ...any
    local fn: any = false
    return function(...)
        fn = fn or (require :: any)(`scheduler/{module or name}`)[name]
        return fn(...)
    end
end

local function checkLaunch(name: string, fn: (...any) -> ...any)
    checks.string(1, 'launch', name)
    checks.callable(2, 'launch', fn)
end

local function daemon(name: string, fn: (...any) -> ...any, ...: any): thread
    checks.string(1, 'daemon', name)
    checks.callable(2, 'daemon', fn)
    return core.spawn('launched', name, kernel.callSite(), fn, ...).thread
end

local function getName(handle: Handle?): string
    local fiber = checks.handle('get_name', handle or running())
    return if fiber then fiber.name else 'unknown'
end

local function status(handle: Handle?): string
    local target = handle or running()
    local fiber = checks.handle('status', target)
    if fiber then
        return core.statusOf(fiber)
    end
    return if target == running() then 'running' else coroutine.status(target :: thread)
end

local function wait()
    core.suspend(core.enter(), WAIT)
end

local function wake(handle: Handle)
    local fiber = checks.handle('wake', handle)
    if not (fiber and core.wake(fiber)) then
        error(`cannot wake fiber '{getName(handle)}': it is {status(handle)}, not waiting`)
    end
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
    core.defer(core.current(), fn)
end

local function storage(): { [any]: any }
    return core.storageOf(core.current())
end

return {
    launch = core.makeLaunch(checkLaunch),
    running = running,
    get_name = getName,
    status = status,
    yield = core.yield,
    wait = wait,
    wake = wake,
    run = idle.run,
    set_idle = setIdle,
    print_all = core.print_all,

    cancelled = kernel.cancelled,
    cancel = cancel,
    daemon = daemon,
    defer = defer,
    storage = storage,
    now = kernel.now,
    sleep = lazy('sleep', 'alarms'),
    join = lazy('join'),
    timeout = lazy('timeout'),
    scope = lazy('scope'),
    all = lazy('all', 'fan-out'),
    race = lazy('race', 'fan-out'),
    map = lazy('map', 'fan-out'),
    select = lazy('select'),
    list = core.list,
}
