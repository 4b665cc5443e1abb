local fiber = require 'fiber'
fiber.set_idle(function() end)
fiber.sleep(60)
print(fiber.now())
--[[ stdout
60
]]
