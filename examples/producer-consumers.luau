--!strict
-- Named fibers share work through a queue.
--
--   raffia examples/producer-consumers.luau
local fiber = require 'fiber'
local WaitQueue = require 'WaitQueue'

local orders = WaitQueue()

fiber.launch('waiter', function()
    for _, dish in { 'soup', 'pasta', 'salad', 'cake' } do
        print(`waiter takes an order for {dish}`)
        orders:Enqueue(dish)
        fiber.yield()
    end
    -- The cooks finish what is queued, and then their loops end.
    orders:close()
end)

for _ = 1, 2 do
    -- A name that is taken gets a suffix: the second one is 'cook2'.
    fiber.launch('cook', function()
        for dish in orders do
            fiber.sleep(0.05)
            print(`{fiber.get_name()} serves {dish}`)
        end
    end)
end
