local fiber = require 'fiber'
print(fiber.yield())
local sleeper = fiber.launch('sleeper', fiber.wait)
print(fiber.yield())
fiber.wake(sleeper)
print(fiber.yield())
fiber.launch('last', function()
    print(fiber.yield(), coroutine.wrap(fiber.yield)())
end)
--[[ stdout
false
true
false
false	false
]]
