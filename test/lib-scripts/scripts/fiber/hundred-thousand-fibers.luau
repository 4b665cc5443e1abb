local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
local gate, sum = WaitQueue(), 0
for _ = 1, 100_000 do
    fiber.launch('worker', function()
        local item = gate:Dequeue()
        sum += item
    end)
end
fiber.yield()
for i = 1, 100_000 do
    gate:Enqueue(i)
end
fiber.run()
print(sum)
--[[ stdout
5000050000
]]
