local fiber = require 'fiber'
fiber.set_idle(function()
    error('bad hook', 0)
end)
print(pcall(fiber.wait))
--[[ stdout
false	bad hook
]]
