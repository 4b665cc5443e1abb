local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
local queue = WaitQueue(1)
queue:Enqueue('kept')
fiber.launch('blocked', function()
    print((string.gsub(select(2, pcall(queue.Enqueue, queue, 2)), '^.*: ', '')))
end)
fiber.yield()
queue:close()
print(queue:Dequeue(), queue:Dequeue())
--[[ stdout
kept	nil
can't Enqueue() on closed Queue
]]
