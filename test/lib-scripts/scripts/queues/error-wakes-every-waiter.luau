local fiber, ErrorQueue = require 'fiber', require 'ErrorQueue'
local queue = ErrorQueue()
for _ = 1, 2 do
    fiber.launch('reader', function()
        print(pcall(queue.Dequeue, queue))
    end)
end
fiber.yield()
queue:Error('broken')
print(#queue)
--[[ stdout
0
false	broken
false	broken
]]
