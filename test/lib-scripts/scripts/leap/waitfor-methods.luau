-- log: WaitFor2: gone
local fiber, leap = require 'fiber', require 'leap'
local first, second, off = leap.WaitFor(1), leap.WaitFor(1), leap.WaitForReqid(9)
print(first:tostring(), tostring(second), first.priority, off.priority, off:filter('pump', 'all'))
print((pcall(first.filter, first)))
function first:filter(_, data)
    return data.n
end
function second:filter(_, data)
    return data.n
end
function second:process(item)
    leap.WaitFor.process(self, item * 10)
end
local function send(n)
    leap.send(leap.replypump(), { n = n })
end
send(1)
print(first:wait())
first:disable()
send(2)
print(second:wait())
second:exception('gone')
print(pcall(second.wait, second))
first:enable()
send(3)
print(first:wait())
first:close()
print(first:wait(), (pcall(fiber.wait)))
--[[ stdout
WaitFor1	WaitFor2	1	nil	all
false
1
20
false	gone
3
nil	false
]]
