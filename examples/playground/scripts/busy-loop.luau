--!strict
-- These fibers take turns until you press Stop. The
-- page stays alive, even if you take out the yield.
local fiber = require 'fiber'

local function count(turn: number)
    local total = 0
    fiber.defer(function()
        print(`{fiber.get_name()} counted to {total}`)
    end)
    while true do
        local deadline = fiber.now() + turn
        while fiber.now() < deadline do
            total += 1
        end
        fiber.yield()
    end
end

fiber.launch('modest', count, 0.05)
fiber.launch('fair', count, 0.1)
fiber.launch('greedy', count, 0.25)
print('counting: press Stop')
