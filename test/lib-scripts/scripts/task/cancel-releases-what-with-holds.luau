local fiber, leap, sync = require 'fiber', require 'leap', require 'sync'
local lock, semaphore = sync.Lock(), sync.Semaphore(1)

local holder = task.spawn(function()
    fiber.defer(function()
        lock:with(print, 'its own cleanup')
    end)
    semaphore:with(function() end)
    lock:with(semaphore.with, semaphore, task.wait, 10)
end)
task.cancel(holder)
lock:with(semaphore.with, semaphore, print, 'both are free')
semaphore:acquire()
print('a second permit', (fiber.timeout(1, semaphore.acquire, semaphore)))

-- A stream ends too, if its function is still busy with the first reply.
local reader = task.spawn(leap.eventstream, 'Slow', { op = 'count', to = 100 }, function()
    task.wait(10)
end)
task.wait(1)
task.cancel(reader)
task.wait(1)
print('aborted', leap.request('Probe', { op = 'seen' }).aborted)
--[[ stdout
both are free
its own cleanup
a second permit	false
aborted	1
]]
