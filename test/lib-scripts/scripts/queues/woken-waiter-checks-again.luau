local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
local queue = WaitQueue()
fiber.launch('waiter', function()
    print('waiter', queue:Dequeue())
end)
fiber.yield()
queue:Enqueue(1)
print('main', queue:Dequeue())
fiber.yield()
queue:Enqueue(2)
--[[ stdout
main	1
waiter	2
]]
