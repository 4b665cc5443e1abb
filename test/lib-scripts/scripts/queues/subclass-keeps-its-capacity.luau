local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
local Slot = WaitQueue(1)
for _, queue in { Slot(), Slot(2), WaitQueue() } do
    queue:Enqueue('first')
    print((fiber.timeout(1, queue.Enqueue, queue, 'second')))
end
--[[ stdout
false
true
true
]]
