local fiber, leap = require 'fiber', require 'leap'
print(fiber.timeout(0.05, leap.request, 'Slow', { op = 'echo', text = 'x', ms = 60000 }))
local ok, reply = fiber.timeout(30, leap.request, 'Slow', { op = 'echo', text = 'in time', ms = 1 })
print(ok, reply.text, leap.request('Probe', { op = 'seen' }).aborted)
--[[ stdout
false
true	in time	1
]]
