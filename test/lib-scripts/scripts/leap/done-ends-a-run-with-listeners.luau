local fiber, leap = require 'fiber', require 'leap'
fiber.launch('listener', LL.get_event_next)
fiber.set_idle(function()
    LL.get_event_next()
end)
task.delay(1, leap.done)
print(fiber.run())
--[[ stdout
done
]]
