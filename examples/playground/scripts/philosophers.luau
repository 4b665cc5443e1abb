--!strict
-- Five philosophers share five forks. Each takes the
-- lower fork first, so they never wait in a circle.
local fiber = require 'fiber'
local sync = require 'sync'

local names = { 'Hypatia', 'Kant', 'Laozi', 'Arendt', 'Rumi' }
local forks = {}
for seat in names do
    forks[seat] = sync.Lock()
end

local function dine(left: number, right: number)
    local first = forks[math.min(left, right)]
    local second = forks[math.max(left, right)]
    for meal = 1, 3 do
        first:acquire()
        second:acquire()
        print(`{fiber.get_name()} eats meal {meal}`)
        fiber.sleep(0.2 + math.random() / 10)
        second:release()
        first:release()
    end
end

for seat, name in names do
    fiber.launch(name, dine, seat, seat % #names + 1)
end
