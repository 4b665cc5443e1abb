-- Two fibers pass a value through two WaitQueues while PARKED others wait on a third.
-- Prints nanoseconds per hand-over.
local fiber = require 'fiber'
local WaitQueue = require 'WaitQueue'
local parked, trips = ...
parked, trips = tonumber(parked) or 0, tonumber(trips) or 1e6

local there, back, gate = WaitQueue(), WaitQueue(), WaitQueue()
for i = 1, parked do
    fiber.launch(`parked{i}`, function()
        gate:Dequeue()
    end)
end
fiber.launch('echo', function()
    for _ = 1, trips do
        back:Enqueue(there:Dequeue() + 1)
    end
end)
fiber.launch('driver', function()
    local start, value = os.clock(), 0
    for _ = 1, trips do
        there:Enqueue(value)
        value = back:Dequeue()
    end
    assert(value == trips)
    print((os.clock() - start) / (2 * trips) * 1e9)
    for i = 1, parked do
        gate:Enqueue(i)
    end
end)
