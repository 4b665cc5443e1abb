local leap = require 'leap'
local replies = leap.generate(leap.replypump(), { n = 1 })
local first = replies.next()
leap.send(leap.replypump(), { n = 2 }, first.reqid)
print(first.n, replies.next().n)
replies.done()

local opened = leap.eventstream(leap.replypump(), { n = 10 }, function(event)
    print('event', event.n)
    return event.n == 12
end)
for n = 11, 13 do
    leap.send(leap.replypump(), { n = n }, opened.reqid)
end
print('end of chunk')
--[[ stdout
1	2
event	10
end of chunk
event	11
event	12
]]
