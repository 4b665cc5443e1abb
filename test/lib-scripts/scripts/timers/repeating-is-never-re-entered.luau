local fiber, timers = require 'fiber', require 'timers'
timers.Timer(1, function(event)
    print(event.i, fiber.now())
    fiber.sleep(2.5)
    return event.i == 2
end, true)
--[[ stdout
0	1
1	3.5
2	6
]]
