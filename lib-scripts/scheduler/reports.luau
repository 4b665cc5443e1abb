--!strict
-- Says what each fiber is doing: for `fiber.list`, `fiber.print_all`, the host, and deadlocks.
-- Invariant: making a report changes nothing.
local core = require 'scheduler/core'
local kernel = require 'kernel'

type Fiber = core.Fiber

export type Record = {
    name: string,
    status: string,
    waiting_in: string?,
    where: string?,
    launched_at: string?,
    switches: number,
}

local WRAP_ADVICE =
    ' (inside a coroutine.wrap function, which blocks its caller; use fiber.launch to run it alongside)'

local function listAll(): { Fiber }
    local fibers = core.listOthers()
    table.insert(fibers, 1, core.main)
    return fibers
end

local function describe(fiber: Fiber, active: Fiber?): Record
    local status: string, waitingIn = fiber.status, fiber.waitingIn
    if status == 'parked' then
        status, waitingIn = 'waiting', 'coroutine.yield'
    elseif status == 'running' and fiber ~= active then
        status = 'normal'
    end
    return {
        name = fiber.name,
        status = status,
        waiting_in = waitingIn,
        where = kernel.where(fiber.thread) or fiber.launchedAt or nil,
        launched_at = fiber.launchedAt or nil,
        switches = fiber.switches,
    }
end

-- `active` is the fiber that has the turn. All frames must be saved.
local function describeAll(active: Fiber?): { Record }
    local records = {}
    for _, fiber in listAll() do
        if fiber.kind ~= 'hook' then
            table.insert(records, describe(fiber, active))
        end
    end
    return records
end

local function list(): { Record }
    kernel.saveFrames()
    return describeAll(core.currentFiber())
end

local function printGroup(title: string, fibers: { Fiber }, status: string)
    print(`{title} fibers:{if #fibers == 0 then ' none' else ''}`)
    for _, fiber in fibers do
        print(`  {fiber.name}: {status}`)
    end
end

local function printAll()
    local readyFibers: { Fiber }, waitingFibers: { Fiber } = {}, {}
    for _, fiber in core.listReady() do
        if fiber.kind ~= 'hook' then
            table.insert(readyFibers, fiber)
        end
    end
    for _, fiber in listAll() do
        if fiber.kind ~= 'hook' and (fiber.status == 'waiting' or fiber.status == 'parked') then
            table.insert(waitingFibers, fiber)
        end
    end
    printGroup('Ready', readyFibers, 'ready')
    printGroup('Waiting', waitingFibers, 'waiting')
end

local function deadlock(): core.Failure
    local message = 'deadlock: every fiber is waiting, and nothing can wake one'
    for _, fiber in listAll() do
        local record = describe(fiber)
        local place = if record.where then `at {record.where}` else 'at the end of the script'
        local advice = if kernel.isInWrap(fiber.thread) then WRAP_ADVICE else ''
        message ..= `\n  {record.name} waits in {record.waiting_in} {place}{advice}`
    end
    return kernel.newFailure('deadlock', message)
end

return { deadlock = deadlock, describeAll = describeAll, list = list, print_all = printAll }
