--!strict
-- Fibers are cheap. Each of these takes a nap.
local fiber = require 'fiber'

local rested = 0

local function nap()
    fiber.sleep(math.random() * 2)
    rested += 1
end

for _ = 1, 100_000 do
    fiber.launch('napper', nap)
end
fiber.run()
print(`{rested} fibers are rested`)
