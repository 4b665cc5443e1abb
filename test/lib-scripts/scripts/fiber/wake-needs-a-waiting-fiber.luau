local fiber = require 'fiber'
local f = fiber.launch('bell', function() end)
print(pcall(fiber.wake, f))
fiber.run()
print(pcall(fiber.wake, f))
print(pcall(fiber.wake, 'main'))
--[[ stdout
false	wake-needs-a-waiting-fiber.luau:3: cannot wake fiber 'bell': it is ready, not waiting
false	wake-needs-a-waiting-fiber.luau:5: cannot wake fiber 'bell': it is dead, not waiting
false	wake-needs-a-waiting-fiber.luau:6: cannot wake fiber 'main': it is running, not waiting
]]
