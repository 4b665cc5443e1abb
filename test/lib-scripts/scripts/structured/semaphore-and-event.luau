local fiber, sync = require 'fiber', require 'sync'
local permits, go = sync.Semaphore(2), sync.Event()
for i = 1, 3 do
    fiber.launch('worker', function()
        go:wait()
        permits:with(fiber.sleep, 1)
        print(i, fiber.now())
    end)
end
fiber.yield()
go:set()
go:wait()
go:clear()
print(fiber.timeout(5, go.wait, go))
--[[ stdout
1	1
2	1
3	2
false
]]
