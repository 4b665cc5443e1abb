local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
local queue, problem = WaitQueue(), {}
fiber.launch('bad', error, problem)
fiber.launch('reader', function()
    print('reader got', queue:Dequeue())
end)
print(select(2, pcall(queue.Dequeue, queue)) == problem)
fiber.yield()
-- The place that main had in the queue is gone.
queue:Enqueue('item')
--[[ stdout
true
reader got	item
]]
