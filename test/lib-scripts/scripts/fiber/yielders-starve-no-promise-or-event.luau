local fiber, leap = require 'fiber', require 'leap'
local got = {}
local waitFor = leap.WaitFor(0)
function waitFor:filter(_, data)
    return data.text
end
fiber.launch('promise', function()
    got.promise = later(1)
end)
fiber.launch('timer', function()
    fiber.sleep(0)
    got.timer = 2
end)
fiber.launch('event', function()
    got.event = waitFor:wait()
end)
leap.send(leap.replypump(), { text = 3 })
repeat
    fiber.yield()
until got.promise and got.timer and got.event
print(got.promise, got.timer, got.event)
--[[ stdout
1	2	3
]]
