-- error: ^deadlock: deadlock.*\n  main waits in fiber.run at the end of the script\n  ping waits in Dequeue at \S+:6\n  pong waits in fiber.join\(ping\) at \S+:9\n

local fiber, WaitQueue = require 'fiber', require 'WaitQueue'
require('leap').generate('Probe', { op = 'seen' })
local ping = fiber.launch('ping', function()
    WaitQueue():Dequeue()
end)
fiber.launch('pong', function()
    fiber.join(ping)
end)
