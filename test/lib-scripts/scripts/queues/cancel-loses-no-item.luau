local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
local queue = WaitQueue()
local function read()
    print(fiber.get_name(), queue:Dequeue())
end
local first = fiber.launch('first', read)
local second = fiber.launch('second', fiber.select, { WaitQueue(), queue })
fiber.launch('third', read)
fiber.yield()
queue:Enqueue('item')
fiber.cancel(first)
fiber.cancel(second)
--[[ stdout
third	item
]]
