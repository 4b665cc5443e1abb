local fiber, sync = require 'fiber', require 'sync'
local lock = sync.Lock()
local function atDepth(depth, fn, ...)
    if depth > 0 then
        atDepth(depth - 1, fn, ...)
    else
        fn(...)
    end
end
for depth = 19_986, 19_999 do
    local worker = fiber.launch('worker', fiber.timeout, 100, fiber.timeout, 100, fiber.wait)
    fiber.sleep(1)
    pcall(atDepth, depth, fiber.cancel, worker)
    fiber.cancel(worker)
    fiber.run()
    pcall(atDepth, depth, lock.with, lock, function() end)
end
print(fiber.now(), lock:with(tostring, 'free'))
--[[ stdout
14	free
]]
