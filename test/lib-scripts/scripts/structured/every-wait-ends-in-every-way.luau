-- Each kind of wait, in each kind of place, is ended in each way: at once, with its cleanup, and quietly.
local fiber, leap, sync, timers = require 'fiber', require 'leap', require 'sync', require 'timers'
local WaitQueue = require 'WaitQueue'

local SLOW = { op = 'echo', text = 'late', ms = 1e6 }
local function forever()
    fiber.sleep(1000)
end

local waits = {
    sleep = forever,
    wait = fiber.wait,
    taskWait = function()
        task.wait(1000)
    end,
    dequeue = function()
        WaitQueue():Dequeue()
    end,
    enqueue = function()
        local queue = WaitQueue(1)
        queue:Enqueue(1)
        queue:Enqueue(2)
    end,
    select = function()
        fiber.select({ WaitQueue(), WaitQueue() }, 1000)
    end,
    semaphore = function()
        sync.Semaphore(0):acquire()
    end,
    with = function()
        sync.Lock():with(forever)
    end,
    event = function()
        sync.Event():wait()
    end,
    join = function()
        fiber.join(fiber.daemon('idle', fiber.wait))
    end,
    request = function()
        leap.request('Slow', SLOW)
    end,
    generate = function()
        local replies = leap.generate('Slow', SLOW)
        fiber.defer(replies.done)
        replies.next()
    end,
    eventstream = function()
        leap.eventstream('Slow', SLOW, print)
    end,
    waitFor = function()
        leap.WaitFor():wait()
    end,
    timer = function()
        timers.Timer(1000, 'wait')
    end,
    nextEvent = function()
        LL.get_event_next()
    end,
    timeout = function()
        fiber.timeout(2000, forever)
    end,
    scope = function()
        fiber.scope(function(scope)
            scope:launch('inner', forever)
        end)
    end,
    race = function()
        fiber.race { forever, forever }
    end,
    map = function()
        fiber.map({ 1, 2, 3 }, forever, 2)
    end,
}

local places = {
    plain = function(wait)
        wait()
    end,
    pcall = function(wait)
        pcall(wait)
        wait()
    end,
    wrap = function(wait)
        coroutine.wrap(function()
            coroutine.wrap(wait)()
        end)()
    end,
    sort = function(wait)
        table.sort({ 1, 2 }, function()
            wait()
        end)
    end,
    index = function(wait)
        return setmetatable({}, {
            __index = function()
                wait()
            end,
        }).key
    end,
}

local function after(stop, start)
    return function(body)
        local thread = start(body)
        fiber.sleep(1)
        stop(thread)
        pcall(fiber.join, thread)
    end
end
local function launch(body)
    return fiber.launch('victim', body)
end

local endings = {
    cancel = after(fiber.cancel, launch),
    cancelTask = after(fiber.cancel, task.spawn),
    taskCancel = after(task.cancel, task.spawn),
    taskCancelFiber = after(task.cancel, launch),
    close = after(coroutine.close, task.spawn),
    timeout = function(body)
        assert(fiber.timeout(1, body) == false)
    end,
    race = function(body)
        assert(fiber.race {
            body,
            function()
                fiber.sleep(1)
            end,
        } == 2)
    end,
    sibling = function(body)
        local _, problem = pcall(fiber.all, {
            body,
            function()
                fiber.sleep(1)
                error('sibling', 0)
            end,
        })
        assert(problem == 'sibling')
    end,
}

local count = 0
for waitName, wait in waits do
    for placeName, place in places do
        for endingName, ending in endings do
            local start, steps = fiber.now(), ''
            local isOk, problem = pcall(ending, function()
                fiber.defer(function()
                    fiber.sleep(1)
                    steps ..= 'cleaned'
                end)
                place(wait)
                steps ..= 'went on, '
            end)
            fiber.sleep(0)
            if not isOk or steps ~= 'cleaned' or fiber.now() - start ~= 2 then
                print(waitName, placeName, endingName, problem, steps, fiber.now() - start)
            end
            count += 1
        end
    end
end
local seen = leap.request('Probe', { op = 'seen' })
print(count, seen.active, seen.started - seen.aborted)
--[[ stdout
800	0	0
]]
