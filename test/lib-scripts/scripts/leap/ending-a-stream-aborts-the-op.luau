local fiber, leap = require 'fiber', require 'leap'
local replies = leap.generate('Slow', { op = 'count', to = 100 })
print(replies.next().n)
replies.done()
print(replies.next())
local first = leap.eventstream('Slow', { op = 'count', to = 100 }, function(reply)
    print(fiber.get_name(), reply.n)
end)
fiber.sleep(1.5)
leap.cancelreq(first.reqid)
print(fiber.run(), leap.request('Probe', { op = 'seen' }).aborted)
--[[ stdout
1
nil
main	1
Slow	2
nil	2
]]
