--!strict
-- Each waits for the other to speak first. The script
-- does not hang: it fails, and says who waits where.
local fiber = require 'fiber'
local WaitQueue = require 'WaitQueue'

local toAnn, toBob = WaitQueue(), WaitQueue()

fiber.launch('ann', function()
    fiber.sleep(0.2)
    toBob:Enqueue(toAnn:Dequeue())
end)

fiber.launch('bob', function()
    fiber.sleep(0.4)
    toAnn:Enqueue(toBob:Dequeue())
end)
