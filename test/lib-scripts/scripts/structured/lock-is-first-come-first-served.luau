local fiber, sync = require 'fiber', require 'sync'
local lock = sync.Lock()
lock:acquire()
local fibers = {}
for i = 1, 3 do
    fibers[i] = fiber.launch('worker', lock.with, lock, print, i)
end
fiber.yield()
lock:release()
fiber.cancel(fibers[1])
print(lock:with(function()
    return 'main', 'last'
end))
print(pcall(lock.with, lock, error, 'released anyway', 0))
print(fiber.timeout(1, lock.with, lock, fiber.wait), lock:with(fiber.now))
--[[ stdout
2
3
main	last
false	released anyway
false	1
]]
