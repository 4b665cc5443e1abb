-- A filter's false passes the event on, and yield() tells main when the others are done.
local fiber, leap = require 'fiber', require 'leap'
local Kind = leap.WaitFor:new()
function Kind:filter(pump, data)
    return data.kind == self.name and data
end
for priority, kind in { 'chat', 'money' } do
    local waitfor = Kind:new(priority, kind)
    fiber.launch(kind, function()
        print(kind, waitfor:wait().n)
    end)
end
leap.send(leap.replypump(), { kind = 'chat', n = 1 })
leap.send(leap.replypump(), { kind = 'money', n = 2 })
fiber.run()
fiber.launch('last', function()
    fiber.yield()
    print('last')
end)
while fiber.yield() do
end
print('alone')
--[[ stdout
chat	1
money	2
last
alone
]]
