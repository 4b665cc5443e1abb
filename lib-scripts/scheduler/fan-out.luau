--!strict
-- `fiber.all`, `fiber.race` and `fiber.map`: one child fiber for each item of a list.
-- Invariant: the list is checked and copied before any child starts.
local checks = require 'scheduler/checks'
local core = require 'scheduler/core'
local groups = require 'scheduler/groups'
local kernel = require 'kernel'

type Job = () -> ...any

local fanOut = {}

local function copyList(name: string, list: { any }): ({ any }, number)
    checks.table(1, name, list)
    local items, count = {}, #list
    for index = 1, count do
        items[index] = list[index]
    end
    if count == 0 and next(list) ~= nil then
        error(`invalid argument #1 to '{name}' (list expected, got a table with other keys)`)
    end
    return items, count
end

local function copyJobs(name: string, list: { Job }): { Job }
    local jobs, count = copyList(name, list)
    for index = 1, count do
        if not kernel.isCallable(jobs[index]) then
            error(`invalid argument #1 to '{name}' (item {index} is a {typeof(jobs[index])}, not a function)`)
        end
    end
    return jobs
end

-- Has `start` launch children 1 to `count`, `limit` at a time, and returns their first results.
local function gather(group: groups.Group, count: number, limit: number, start: (number) -> ()): { any }
    local results, started = table.create(count), math.min(limit, count)
    group.onChildEnd = function(child: core.Fiber, index: number)
        results[index] = child.results[1]
        if started < count then
            started += 1
            start(started)
        end
    end
    for index = 1, started do
        start(index)
    end
    groups.wait(group)
    return results
end

function fanOut.all(list: { Job }): { any }
    local jobs = copyJobs('all', list)
    local group = groups.open('fiber.all')
    return gather(group, #jobs, math.huge, function(index)
        groups.launch(group, index, 'all', jobs[index])
    end)
end

function fanOut.map(list: { any }, fn: (item: any, index: number) -> any, limit: number?): { any }
    local items, count = copyList('map', list)
    checks.callable(2, 'map', fn)
    if limit ~= nil then
        checks.count(3, 'map', limit, 1)
    end
    local group = groups.open('fiber.map')
    return gather(group, count, limit or math.huge, function(index)
        groups.launch(group, index, 'map', fn, items[index], index)
    end)
end

function fanOut.race(list: { Job }): (number?, ...any)
    local jobs = copyJobs('race', list)
    if #jobs == 0 then
        error("invalid argument #1 to 'race' (a race needs at least one function)")
    end
    local group = groups.open('fiber.race')
    local winner: number?, results: { any }? = nil, nil
    group.onChildEnd = function(child: core.Fiber, index: number)
        if not child.isCancelled then
            winner, results = index, child.results
            groups.cancel(group)
        end
    end
    for index, job in jobs do
        groups.launch(group, index, 'race', job)
    end
    groups.wait(group)
    return winner, kernel.unpack(results)
end

return fanOut
