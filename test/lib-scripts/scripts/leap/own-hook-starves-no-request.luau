local fiber, leap, timers = require 'fiber', require 'leap', require 'timers'
local function double(n)
    return leap.request('Probe', { op = 'double', n = n }).data
end

fiber.set_idle(function() end)
LL.post_on(leap.replypump(), 'kept')
print(double(1))
timers.Timer(5, 'wait')
print(fiber.now(), (select(2, LL.get_event_next())))

fiber.set_idle(LL.get_event_next)
local answer
fiber.launch('asker', function()
    answer = double(2)
end)
repeat
    fiber.yield()
until answer
print(answer)

fiber.set_idle(function()
    return double(3)
end)
fiber.launch('waiter', fiber.wait)
print(fiber.run())

fiber.set_idle(nil)
print(double(4))
leap.done()
--[[ stdout
2
5	kept
4
6
8
]]
