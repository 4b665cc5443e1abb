local fiber, timers = require 'fiber', require 'timers'
local timer = timers.Timer:new(10, function(event)
    print('fired', fiber.now(), type(event.reqid))
end)
timers.Timer(4, 'wait')
print(timer:timeUntilCall())
fiber.run()
print(timer:isRunning(), timer:cancel(), timer:timeUntilCall())
--[[ stdout
true	6
fired	10	number
false	false	false	0
]]
