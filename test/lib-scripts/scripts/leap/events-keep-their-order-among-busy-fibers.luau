local fiber, leap = require 'fiber', require 'leap'
local order = {}
local waitFor = leap.WaitFor(0)
function waitFor:filter(_, data)
    return data.text
end
fiber.launch('listener', function()
    table.insert(order, waitFor:wait())
end)
fiber.launch('asker', function()
    leap.send(leap.replypump(), { text = 'event' })
    leap.request('Probe', { op = 'double', n = 1 })
    table.insert(order, 'reply')
end)
repeat
    fiber.yield()
until #order == 2
print(table.concat(order, ', '))
--[[ stdout
event, reply
]]
