local fiber, timers = require 'fiber', require 'timers'
timers.Timer(1, function()
    error('tick failed', 0)
end, true)
print(pcall(fiber.run))
print(fiber.run(), (pcall(timers.Timer, -1, print)))
--[[ stdout
false	tick failed
nil	false
]]
